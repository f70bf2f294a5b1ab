package results_test

import (
	"strings"
	"testing"

	"github.com/upset/upset/results"
)

// workload returns a made-up report of a tolerant task and a best-effort one.
func workload() *results.Report {
	r := pump()
	r.Workload = &results.Workload{BestEffort: []string{"log"}, Tolerances: []results.Tolerance{{Task: "dose", Failures: 1, Window: 3}}}
	for _, metric := range []string{"violation", "worst_job"} {
		key := results.Key{Scope: results.Task, Name: "dose", Metric: metric}
		simulated := results.Row{Key: key, Source: results.Simulation, Value: 2e-9, Sampling: &results.Sampling{Low: 1.99e-9, High: 2.01e-9, Status: results.Sampled}}
		formula := results.Row{Key: key, Source: "bound", Value: 3e-9, Note: "times are rounded up"}
		formula.Check = results.Judge(formula, simulated, r.Options.Tolerance)
		r.Rows = append(r.Rows, simulated, formula)
	}
	r.Responses = []results.Responses{
		{
			Task: "dose", DeadlineSeconds: 0.02, Jobs: 5000, MeanSeconds: 0.00412345, GreatestSeconds: 0.008,
			Quantiles: []results.Quantile{{Share: 0.5, Seconds: 0.004}, {Share: 0.99, Seconds: 0.008}},
		},
		{Task: "log", DeadlineSeconds: 0.04, Jobs: 2500, Aborted: 1},
	}
	return r
}

func TestTableOfAWorkload(t *testing.T) { golden(t, "workload.txt", written(t, workload().WriteTable)) }

func TestEveryFormatShowsAWorkloadsRowsAndNotes(t *testing.T) {
	r := workload()
	for _, text := range []string{written(t, r.WriteJSON), written(t, r.WriteCSV), written(t, r.WriteMarkdown), written(t, r.WriteLaTeX)} {
		for _, want := range []string{"violation", "worst", "times are rounded up"} {
			if !strings.Contains(text, want) {
				t.Errorf("no %q in:\n%s", want, text)
			}
		}
	}
}

func TestResponseTimesAreTabledOnlyForAWorkload(t *testing.T) {
	r := workload()
	if text := written(t, r.WriteMarkdown); !strings.Contains(text, "4.123 ms") {
		t.Error(text)
	}
	r.Workload = nil
	if text := written(t, r.WriteTable) + written(t, r.WriteMarkdown); strings.Contains(text, "times seen") {
		t.Error(text)
	}
}

func TestAPatternNamesItsVariations(t *testing.T) {
	got := results.NewPattern("b", "miss", []results.FaultCount{
		{Node: "cpu", Class: "overrun", Count: 31}, {Task: "a", Class: "late release", Count: 2}, {Task: "a", Class: "due", Count: 1},
	}, 1).Description
	if want := "b misses after 31 overruns across the tasks of cpu, two late releases and one DUE in a"; got != want {
		t.Error(got)
	}
}
