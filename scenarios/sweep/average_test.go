package sweep

import (
	"testing"

	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios/crosscheck"
)

func TestBoundsDoNotShrinkWithTheNumberOfSets(t *testing.T) {
	means := newAverages(crosscheck.Options{Confidence: 0.95, Tolerance: 0.02})
	for range 100 {
		means.add([]results.Row{{
			Key: results.Key{Scope: results.System, Metric: "failure"}, Source: results.Simulation, Value: 2e-9,
			Sampling: &results.Sampling{Low: 1e-9, High: 1e-6, Status: results.Bounded, ProvedLow: new(1e-9), ProvedHigh: new(1e-6)},
		}})
	}
	if got := means.rows()[0]; !near(got.Low, 1e-9) || !near(got.High, 1e-6) || got.Status != results.Bounded || got.ProvedLow != nil {
		t.Errorf("got %+v", got.Sampling)
	}
}
