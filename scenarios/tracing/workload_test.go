package tracing_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/upset/upset/results/gantt"
	"github.com/upset/upset/scenarios/tracing"
)

const twoModes = "execution_times: [{time: 1, probability: 0.99}, {time: 3, probability: 0.01}]"

func TestEachKeyOfAWorkloadShows(t *testing.T) {
	var overruns []string
	for job := range 30 {
		overruns = append(overruns, fmt.Sprint("time@3:a:", job+1))
	}
	for name, c := range map[string]struct {
		scenario     string
		faults, want []string
	}{
		"a late job": {
			"horizon: 2\ntasks: [{name: a, period: 2, late: continue, " + twoModes + "}]", []string{"time@3:a"},
			[]string{"misses its deadline at 2 ms and ends at 3 ms, after an overrun in that job.", "%L", "runs on", "ends 1 ms past its deadline", "execution: late"},
		},
		"dozens of overruns": {
			"horizon: 120\ntasks: [{name: a, period: 4, " + twoModes + "}, {name: b, wcet: 31, period: 120}]\nnodes: [{name: cpu, scheduler: rm}]", overruns,
			[]string{"Job 1 of b misses its deadline at 120 ms, after 30 overruns in a."},
		},
		"jitter": {
			"tasks: [{name: a, wcet: 2, period: 4, jitter: 3}]", []string{"delay@2.5:a"},
			[]string{"after a late release in that job.", ":[=", "not ready until 2.5 ms", `"name":"ready"`},
		},
		"a tolerated failure": {
			"horizon: 12\ntasks: [{name: a, wcet: 1, period: 4, tolerates: {failures: 1, window: 2}}]", []string{"due:a:1", "due:a:3"},
			[]string{"That does not fail the system: a tolerates 1 failure in 2 jobs.", "none is the system's", "x DUE", "(tolerated)"},
		},
		"a violation": {
			"horizon: 12\ntasks: [{name: a, wcet: 1, period: 4, tolerates: {failures: 1, window: 3}}]", []string{"due:a:1", "due:a:3"},
			[]string{"Job 3 of a gives no result", "That is a violation", "x DUE", "X DUE"},
		},
		"best effort": {
			"horizon: 8\ntasks: [{name: a, wcet: 1, period: 4, critical: false}, {name: b, wcet: 1, period: 4}]", []string{"due:a:1", "due:b:2"},
			[]string{"Job 2 of b gives no result", "1 is the system's", "(the task is best-effort)"},
		},
		"cores": {
			"horizon: 8\nnodes: [{name: cpu, scheduler: rm, cores: 2}]\ntasks: [{name: a, wcet: 1, period: 4, offset: 1}, {name: b, wcet: 3, period: 8}, {name: c, wcet: 4, period: 9}]",
			[]string{"burst-due@1.5:cpu:2"},
			[]string{"Job 1 of b gives no result", "rm on 2 cores", "preempted by a job 1", "continues on core 2", `"name":"core 2"`},
		},
	} {
		chart, warnings, err := tracing.Run(t.Context(), read(t, c.scenario), tracing.Options{Faults: c.faults})
		if err != nil || len(warnings) > 0 {
			t.Fatalf("%s: %v, %v", name, warnings, err)
		}
		var text strings.Builder
		for _, write := range []func(*gantt.Chart, io.Writer) error{(*gantt.Chart).WriteText, (*gantt.Chart).WriteLog, (*gantt.Chart).WriteSVG, (*gantt.Chart).WritePerfetto} {
			if err := write(chart, &text); err != nil {
				t.Fatal(err)
			}
		}
		for _, want := range c.want {
			if !strings.Contains(text.String(), want) {
				t.Errorf("%s lacks %q:\n%.3000s", name, want, text.String())
			}
		}
	}
}

func TestUniformTimesAreNoNews(t *testing.T) {
	s := read(t, "horizon: 10s\ntasks: [{name: a, bcet: 1, wcet: 2, jitter: 1, period: 4}]")
	chart, _, err := tracing.Run(t.Context(), s, tracing.Options{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range chart.Events {
		if e.Notable {
			t.Errorf("%+v is notable", e)
		}
	}
	if chart.Summary != "No fault strikes, and every job ends correct." {
		t.Error(chart.Summary)
	}
}
