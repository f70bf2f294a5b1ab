package html_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/upset/upset/results"
	"github.com/upset/upset/results/html"
)

func TestResponseTimesAreDrawnForTheTasksNearestToMissing(t *testing.T) {
	r := &results.Report{Name: "many", Scenario: []byte("{}"), Options: &results.Options{}}
	for i := range 12 {
		name, longest := fmt.Sprint("t", i), float64(i+1)/20
		r.Responses = append(r.Responses, results.Responses{
			Task: name, DeadlineSeconds: 1, GreatestSeconds: longest, Exceedance: []results.Exceedance{{Seconds: 0.01, Probability: 0.1}, {Seconds: longest}},
		})
	}
	r.Responses[1] = results.Responses{Task: "t1", DeadlineSeconds: 1, Aborted: 1}
	for task, p := range map[string]float64{"t0": 1e-22, "t1": 1} {
		r.Rows = append(r.Rows, results.Row{
			Key: results.Key{Scope: results.Task, Name: task, Metric: "miss"}, Source: results.Simulation, Value: p,
			Sampling: &results.Sampling{Low: 0.99 * p, High: p, Status: results.Sampled},
		})
	}
	var page strings.Builder
	if err := html.FromReport(r, nil).Write(&page); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]bool{"9 of 12 tasks": true, "miss probability": true, "t0, ": true, "t1, ": true, "t4, ": false, "t11, ": true} {
		if strings.Contains(page.String(), text) != want {
			t.Errorf("the page has %q: %v", text, !want)
		}
	}
}
