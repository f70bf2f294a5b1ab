package html_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/upset/upset/results"
	"github.com/upset/upset/results/html"
)

func TestAPageSaysWhatIsProved(t *testing.T) {
	sampled := results.Sampling{Low: 1.9e-9, High: 2.1e-9, Method: "crude", Status: results.Sampled}
	beside := sampled
	beside.ProvedLow, beside.ProvedHigh = new(1e-9), new(4e-9)
	wide := results.Sampling{Low: 1e-9, High: 1, Method: "enumeration", Status: results.Bounded, ProvedLow: new(1e-9), ProvedHigh: new(1.0)}
	for sampling, wants := range map[*results.Sampling][]string{
		&sampled: {"The simulated points are only sampled.", "in 1 s of steady running"},
		&beside:  {"that is sampled; proved: 1.0e-9 to 4.0e-9 †", "Shaded bands are proved bounds."},
		&wide:    {"Failure probability 1.0e-9 to 1 †", "A bar without a marker shows bounds", "† marks what is proved"},
	} {
		report := &results.Report{
			Name: "valve", Scenario: json.RawMessage(`{}`), HorizonSeconds: 1, Steady: true, Options: &results.Options{Confidence: 0.95},
			Rows: []results.Row{{Key: results.Key{Scope: results.System, Metric: "failure"}, Source: results.Simulation, Value: 2e-9, Sampling: sampling}},
		}
		var text strings.Builder
		if err := html.FromReport(report, nil).Write(&text); err != nil {
			t.Fatal(err)
		}
		for _, want := range wants {
			if !strings.Contains(text.String(), want) {
				t.Errorf("the page of %+v lacks %q", sampling, want)
			}
		}
	}
}
