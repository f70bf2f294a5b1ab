package design_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/design"
)

const paperSets = `generate:
  kind: uunifast
  tasks: 5
  utilization: 0.4
  periods: {min: 50, max: 1000, grain: 0.1}
  wcet: {grain: 0.1}
  each:
    requirement: [1e-3/h, 1e-5/h, 1e-7/h, 1e-9/h]
    outcomes: [adpcm-encode, adpcm-decode, bitcount, crc32, qsort, sha, stringsearch]
horizon: 1s
`

var paperMethods = []string{"preface", "reghenzani", "rtailor", "reghenzani-sdc", "rtailor-sdc", "tmr"}

func drawSet(t testing.TB, text string, i int, sets ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.ReadOpen("sets", strings.NewReader(text), sets...)
	if err == nil {
		s, err = s.Draw(1, i)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// screenAndRun holds Screen to Run, and returns the screening.
func screenAndRun(t *testing.T, s *scenarios.Scenario, strategy string) design.Screening {
	t.Helper()
	found, err := design.Screen(t.Context(), s, strategy)
	_, summary, runErr := design.Run(t.Context(), s, strategy)
	if found.Feasible != (runErr == nil) || !errors.Is(runErr, design.ErrInfeasible) && fmt.Sprint(err) != fmt.Sprint(runErr) {
		t.Fatalf("%s: Screen gives %v, %v, and Run %v", strategy, found, err, runErr)
	}
	for _, row := range found.Rows {
		var want float64
		switch {
		case row.Metric == "failure":
			for _, r := range summary.Predicted.Rows {
				if r.Key == row.Key && r.Source == row.Source {
					want = r.Value
				}
			}
		case row.Metric == "mission_failure":
			for _, r := range summary.Predicted.Rows {
				if r.Metric == row.Metric && r.Source == row.Source {
					want += r.Value * (1 - want)
				}
			}
		case row.Metric == "requirements_met" && s.Requirement == 0:
			want = 1
			for _, q := range summary.Predicted.Requirements {
				if q.Source == row.Source && q.Standing != results.Met {
					want = 0
				}
			}
		default:
			continue
		}
		if !(math.Abs(row.Value-want) <= 1e-9*want) {
			t.Errorf("%s: %s is %v, and Run has %v", strategy, row.Metric, row.Value, want)
		}
	}
	return found
}

func TestScreenAgreesWithRunUnderPrefacesMethods(t *testing.T) {
	outcomes := map[bool]int{}
	for i := range 72 {
		sets := []string{"faults.rate=" + []string{"1e-6/h", "1e-3/h", "0.1/h", "2/h"}[i%4]}
		sets = append(sets, [][]string{
			nil, {"generate.utilization=0.2"}, {"generate.each.requirement=null", "requirement=1e-6/h"},
			{"nodes.cpu.scheduler=rm"}, {"generate.each.deadline_ratio=[0.5, 1]"}, {"nodes=[{name: a}, {name: b}]"},
			{"nodes.cpu.scheduler=fp"}, {"nodes.cpu.scheduler=static", "generate.utilization=0.1"}, {"generate.each.deadline_ratio=2"},
		}[i/4%9]...)
		s := drawSet(t, paperSets, i, sets...)
		// An idle second node changes no figure, and takes Screen off its quick path.
		twin := drawSet(t, paperSets, i, sets...)
		if len(twin.Nodes) == 0 {
			twin.Nodes = []scenarios.Node{{Name: "cpu"}}
		}
		if len(twin.Nodes) == 1 {
			twin.Nodes = append(twin.Nodes, scenarios.Node{Name: "idle"})
			for j := range twin.Tasks {
				twin.Tasks[j].Node = "cpu"
			}
		}
		for _, method := range paperMethods {
			found := screenAndRun(t, s, method)
			outcomes[found.Feasible]++
			slow, _ := design.Screen(t.Context(), twin, method)
			if len(slow.Rows) != len(found.Rows) {
				t.Fatalf("set %d, %s: %v, and with an idle node %v", i, method, found, slow)
			}
			for j, row := range found.Rows {
				if row.Key != slow.Rows[j].Key || math.Abs(row.Value-slow.Rows[j].Value) > 1e-12*row.Value {
					t.Errorf("set %d, %s: %v, and with an idle node %v", i, method, row, slow.Rows[j])
				}
			}
		}
	}
	if outcomes[true] < 50 || outcomes[false] < 50 {
		t.Errorf("feasible or not: %v", outcomes)
	}
}

func TestScreenSettlesAFullNodeExactly(t *testing.T) {
	for wcet, fits := range map[string]bool{"1s": true, "1000000001ns": false} {
		s := drawSet(t, "tasks: [{name: a, period: 3s, requirement: 1e-3/h, wcet: "+wcet+"}]", 0)
		if screenAndRun(t, s, "tmr").Feasible != fits {
			t.Errorf("a wcet of %s should fit: %v", wcet, fits)
		}
	}
}

func TestScreenAgreesWithRunUnderEveryStrategy(t *testing.T) {
	const frames = `requirement: 1e-3/h
faults: {rate: 1/h}
generate: {kind: frame, tasks: 4, wcet: {min: 1, max: 20}, slack: 0}`
	for _, strategy := range design.Strategies() {
		for i, slack := range []string{"0.01", "3"} {
			screenAndRun(t, drawSet(t, frames, i, "generate.slack="+slack), strategy.Name)
		}
	}
	s, err := scenarios.LoadOpen("izosimov-fig3")
	if err != nil {
		t.Fatal(err)
	}
	if rows := screenAndRun(t, s, "hardening").Rows; len(rows) < 2 || rows[1].Metric != "cost" || rows[1].Value != 20 {
		t.Errorf("the figures are %v", rows)
	}
}

// BenchmarkPrefaceGrid draws and screens the paper's 140,000 sets on one core. Like a
// sweep, it draws each set again for each of the six methods.
func BenchmarkPrefaceGrid(b *testing.B) {
	for b.Loop() {
		for point := range 4 * 5 * 7 {
			s, err := scenarios.ReadOpen("grid", strings.NewReader(paperSets), fmt.Sprint("generate.tasks=", []int{5, 10, 25, 50}[point%4]),
				fmt.Sprint("generate.utilization=0.", 1+point/4%5), fmt.Sprintf("faults.rate=1e-%d/h", 1+point/20))
			for i := 0; i < 1000*len(paperMethods) && err == nil; i++ {
				var set *scenarios.Scenario
				if set, err = s.Draw(1, i%1000); err == nil {
					_, err = design.Screen(b.Context(), set, paperMethods[i/1000])
				}
			}
			if err != nil {
				b.Fatal(err)
			}
		}
	}
}

func ExampleScreen() {
	sets, _ := scenarios.ReadOpen("sets", strings.NewReader(`
faults: {rate: 1e-7/h, outcomes: qsort}
generate: {kind: uunifast, sets: 100, tasks: 10, utilization: 0.4, periods: {distribution: automotive}, each: {requirement: 1e-9/h}}`))
	for _, strategy := range []string{"preface", "tmr"} {
		feasible := 0
		for i := range sets.Sets() {
			set, _ := sets.Draw(1, i)
			if found, _ := design.Screen(context.Background(), set, strategy); found.Feasible {
				feasible++
			}
		}
		fmt.Println(strategy, feasible)
	}
	// Output:
	// preface 100
	// tmr 0
}
