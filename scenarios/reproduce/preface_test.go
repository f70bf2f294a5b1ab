package reproduce

import (
	"strings"
	"testing"
)

func TestPrefacesDataAreWhole(t *testing.T) {
	for text, want := range map[string]int{prefaceFig5Data: 5 * 4 * 6 * 7, prefaceFig6Data: 2 * 2 * 7} {
		if data, err := readPrefaceData(text); err != nil || len(data) != want {
			t.Errorf("%d points, want %d: %v", len(data), want, err)
		}
	}
}

// checkPrefacePart wants so many rows, each held to the paper and within its tolerance.
func checkPrefacePart(t *testing.T, outcome Outcome, err error, rows int) {
	t.Helper()
	if err != nil || outcome.Standing != Reproduced || len(outcome.Rows) != rows {
		t.Fatalf("%d rows, %s: %v; these miss: %v", len(outcome.Rows), outcome.Standing, err, misses(outcome.Rows))
	}
	for _, row := range outcome.Rows {
		if !row.held() {
			t.Errorf("%s is not held to the paper", row.Label)
		}
		// Twice the interval makes about four standard errors.
		if e := row.Simulated; e != nil && (row.Reproduced < 2*e.Low-e.Value || row.Reproduced > 2*e.High-e.Value) {
			t.Errorf("%s is %v, and simulated %v", row.Label, row.Reproduced, *e)
		}
	}
}

func TestPrefaceFigure5InPart(t *testing.T) {
	part := prefaceFig5{grid: prefaceGrid{"0.1, 0.5", "5, 50", "1e-3/h"}, sampled: prefaceGrid{"0.1", "5", "1e-3/h"}, sample: 2}
	outcome, err := part.run(t.Context(), &lab{Options: Options{Seed: 1}, dir: t.TempDir()})
	checkPrefacePart(t, outcome, err, 24)
	if !strings.Contains(outcome.Finding, "Of 6 simulated designs") || !strings.Contains(outcome.Finding, "are met in 0,") {
		t.Error(outcome.Finding)
	}
}

func TestPrefaceFigure6InPart(t *testing.T) {
	part := prefaceFig6{grid: prefaceGrid{"0.4", "25", "1e-3/h, 1e-1/h"}, sample: 4}
	outcome, err := part.run(t.Context(), &lab{Options: Options{Seed: 1}, dir: t.TempDir()})
	checkPrefacePart(t, outcome, err, 2)
}
