package scenarios_test

import (
	"bytes"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/crosscheck"
)

const generated = `faults: {rate: 1e-3/h}
generate:
  kind: uunifast
  tasks: 4
  utilization: 0.5
  periods: {distribution: automotive}
  each: {requirement: [1e-3/h, 1e-9/h], outcomes: [qsort, sha], deadline_ratio: 0.9}
claims:
- {source: mine, value: generate.utilization * faults.rate * horizon}
`

func readText(t *testing.T, text string, sets ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Read("f.yaml", strings.NewReader(text), sets...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestASetDependsOnlyOnItsSeedAndNumber(t *testing.T) {
	drawn, err := readText(t, generated).Draw(7, 3)
	if err != nil {
		t.Fatal(err)
	}
	same := readText(t, generated, "generate.seed=7", "generate.set=3", "faults.rate=1/h", "recovery=tem", "generate.sets=9")
	if !reflect.DeepEqual(drawn.Tasks, same.Tasks) || drawn.Generate != nil || len(same.Warnings) > 0 {
		t.Errorf("drawn %v, read %v, with warnings %v", drawn.Tasks, same.Tasks, same.Warnings)
	}
	for _, set := range []string{"generate.seed=7", "generate.set=3"} {
		if reflect.DeepEqual(drawn.Tasks, readText(t, generated, set).Tasks) {
			t.Errorf("%s alone gives the same set", set)
		}
	}
}

func TestEachTaskDrawsItsKeysIndependently(t *testing.T) {
	const n = 4000
	s, both := readText(t, generated, fmt.Sprint("generate.tasks=", n), "horizon=1"), 0.0
	for _, task := range s.Tasks {
		if task.Requirement == 1e-9 && task.Outcomes.DUE == 0.296 {
			both++
		}
		if task.Deadline != task.Period/10*9 {
			t.Fatalf("%+v", task)
		}
	}
	if math.Abs(both-n/4) > 4.5*math.Sqrt(n*3.0/16) {
		t.Errorf("%v of %d tasks have both", both, n)
	}
}

func TestAResultHoldsTheTasksThatWereRun(t *testing.T) {
	s := readText(t, generated, "nodes=[{name: a, scheduler: fp}, {name: b}]")
	first, err := crosscheck.Analyze(s)
	if err != nil {
		t.Fatal(err)
	}
	again := readText(t, string(first.Scenario))
	second, err := crosscheck.Analyze(again)
	if err != nil || bytes.Contains(first.Scenario, []byte("generate")) || !reflect.DeepEqual(again.Tasks, s.Tasks) || !reflect.DeepEqual(first.Rows, second.Rows) {
		t.Errorf("%v, from %s", err, first.Scenario)
	}
}

func TestAGraphWithoutSlackJustFits(t *testing.T) {
	const graph = `nodes: [{name: a, scheduler: static}, {name: b, scheduler: static}, {name: c, scheduler: static}]
generate: {kind: graph, tasks: 9, wcet: {min: 1, max: 9}, slack: 0, edge_probability: 0.3, messages: {min: 0, max: 3, grain: 1}}`
	for i := range 40 {
		s := readText(t, graph, fmt.Sprint("generate.set=", i))
		for _, fits := range []bool{true, false} {
			report, err := crosscheck.Run(t.Context(), s, crosscheck.Options{Trials: 2, Workers: 1})
			if err != nil || (report.Rows[0].Value == 0) != fits {
				t.Fatalf("set %d should fit: %v; got %v, %v", i, fits, report.Rows[0].Value, err)
			}
			for j := range s.Tasks {
				s.Tasks[j].Period--
			}
		}
	}
}

func TestGeneratorErrors(t *testing.T) {
	for change, want := range map[[2]string]string{
		{"uunifast", "uunifst"}:                       `f.yaml:3:9: generate.kind: unknown kind "uunifst"; did you mean "uunifast"?`,
		{"0.5", "1.5"}:                                "f.yaml:5:16: generate.utilization: above 1",
		{"automotive", "uniform"}:                     "generate.periods: give min and max",
		{"uunifast", "frame"}:                         "generate.periods: the kind frame has no use for this",
		{"tasks: 4", "tasks: 4\n  wcet: {grain: 1s}"}: "generate.wcet: 4 tasks of one grain each",
		{"deadline_ratio", "frequency"}:               "generate: in the generated task t1: node \"cpu\" does not run at 0.9",
		{"claims", "tasks"}:                           "f.yaml:8:1: tasks: generate stands in place of tasks",
		{"claims", "design: tmr\nsweep"}:              "f.yaml:9:1: sweep: this file describes a sweep; run it with `upset sweep",
	} {
		_, err := scenarios.Read("f.yaml", strings.NewReader(strings.Replace(generated, change[0], change[1], 1)))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", change, err, want)
		}
	}
}
