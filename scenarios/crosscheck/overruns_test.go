package crosscheck_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios/crosscheck"
)

const firstCounterexample = `
nodes: [{name: cpu, scheduler: rm}]
tasks:
- {name: high, period: 4, execution_times: [{time: 1, probability: 0.9}, {time: 2.5, probability: 0.1}]}
- {name: low, period: 4.4, wcet: 3}
`

var lowWorstJob = results.Key{Scope: results.Task, Name: "low", Metric: "worst_job"}

func TestTheBoundsOnDeadlineFailureAreRows(t *testing.T) {
	report := analyzed(t, firstCounterexample)
	for source, want := range map[string]float64{"synchronous": 0.1, "carry-in": 1, "inflation": 0.19} {
		if row, ok := report.Row(lowWorstJob, source); !ok || math.Abs(row.Value-want) > 1e-12 || row.Note != "" {
			t.Errorf("%s: got %+v", source, row)
		}
	}
	for set, note := range map[string]string{"tasks[0].late=continue": "aborted", "tasks[1].bcet=2": "rounded up"} {
		if row, _ := analyzed(t, firstCounterexample, set).Row(lowWorstJob, "synchronous"); !strings.Contains(row.Note, note) {
			t.Errorf("%s: got %+v", set, row)
		}
	}
	for set, reason := range map[string]string{"faults.rate=1/h": "know no faults", "nodes[0].cores=2": "one core", "tasks[0].jitter=1": "no jitter"} {
		report := analyzed(t, firstCounterexample, set)
		if _, given := report.Row(lowWorstJob, "carry-in"); given || !warns(report, "synchronous, carry-in and inflation are left out", reason) {
			t.Errorf("%s: the warnings are %q", set, report.Warnings)
		}
	}
	if report := analyzed(t, roomy); warns(report, "synchronous") {
		t.Errorf("without execution times, the warnings are %q", report.Warnings)
	}
}

const roomyAndVaried = `
faults: {rate: 30/s, sensitivity: 0.3, outcomes: {trap: 0.2, due: 0.4, sdc: 0.2}, latency: 0.5}
recovery: {kernel: reexecute, retries: 1}
nodes: [{name: cpu, scheduler: dm, frequencies: [0.5, 1]}]
tasks:
- {name: a, period: 400, execution_times: [{time: 2, probability: 0.7}, {time: 20, probability: 0.3}]}
- {name: b, period: 400, execution_times: [{time: 3, probability: 0.5}, {time: 9, probability: 0.5}], frequency: 0.5}
`

func TestExactHoldsUnderWorkloadsWhereNoJobCanMiss(t *testing.T) {
	for _, set := range []string{
		"recovery={kernel: tem, max_copies: 3}", "recovery={kernel: proactive, executions: 3, votes: 3}", "recovery={kernel: duplex}",
		"tasks[0].failure_probability=0.3", "tasks[0].jitter=50", "tasks[0].late=continue", "nodes[0].cores=2",
	} {
		report, err := crosscheck.Run(t.Context(), read(t, roomyAndVaried, set, "mission=400ms"), crosscheck.Options{Method: "crude", Trials: 40_000, Seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		for _, key := range []results.Key{{Scope: results.System, Metric: "failure"}, {Scope: results.Task, Name: "a", Metric: "failure"}} {
			simulated, _ := report.Row(key, results.Simulation)
			if exact, ok := report.Row(key, "exact"); !ok || math.Abs(exact.Value-simulated.Value) > 4*simulated.StdError {
				t.Errorf("%s, %s: exact is %g, and the simulation %g", set, key.Subject(), exact.Value, simulated.Value)
			}
		}
	}
}

func TestExactLeavesBestEffortTasksOutOfTheSystem(t *testing.T) {
	report := analyzed(t, roomyAndVaried, "tasks[0].critical=false")
	system, _ := report.Row(results.Key{Scope: results.System, Metric: "failure"}, "exact")
	critical, _ := report.Row(results.Key{Scope: results.Task, Name: "b", Metric: "failure"}, "exact")
	if system.Value == 0 || math.Abs(system.Value-critical.Value) > 1e-12 {
		t.Errorf("the system fails with %g, and its one critical job with %g", system.Value, critical.Value)
	}
}

// In the plain model these tasks meet their deadlines, and so any requirement.
const tight = `
requirement: 1e-9/h
nodes: [{name: cpu, scheduler: rm}]
tasks:
- {name: a, wcet: 2, period: 10, deadline: 4}
- {name: b, wcet: 3, period: 20, offset: 2, deadline: 3.5}
`

func TestAWorkloadThatCanMissIsNeverMet(t *testing.T) {
	if got := standingFrom(analyzed(t, tight), "exact"); got != results.Met {
		t.Fatalf("plain: got %q", got)
	}
	// A shorter first job lets the long one start just before the urgent one is released.
	const anomaly = `
requirement: 1e-9/h
nodes: [{name: cpu, scheduler: static}]
tasks:
- {name: urgent, wcet: 1, period: 20, offset: 2, deadline: 2}
- {name: first, wcet: 2, bcet: 1, period: 20}
- {name: long, wcet: 5, period: 20}
`
	const runsOn = `
requirement: 1e-9/h
nodes: [{name: cpu, scheduler: fp}]
faults: {rate: 1/h}
tasks:
- {name: a, wcet: 2, period: 10, deadline: 2, priority: 1, late: continue, recovery: {kernel: reexecute, retries: 1}}
- {name: b, wcet: 3, period: 10, deadline: 5.5, priority: 2, failure_probability: 0, requirement: 1e-9/h}
`
	for name, report := range map[string]*results.Report{
		"jitter":  analyzed(t, tight, hopeful, "tasks[0].jitter=1"),
		"anomaly": analyzed(t, anomaly, hopeful),
		"late":    analyzed(t, runsOn, hopeful),
		"windows": analyzed(t, tight, hopeful, "faults.rate=1/s", "tasks[0].tolerates={failures: 1, window: 3}"),
	} {
		if slices.ContainsFunc(report.Requirements, func(q results.Requirement) bool { return q.Standing == results.Met }) {
			t.Errorf("%s: got %+v", name, report.Requirements)
		}
	}
}

func TestToleratedFailuresOnlyBoundARequirement(t *testing.T) {
	const tolerant = "faults: {rate: 1e-3/h}\ntasks: [{name: a, wcet: 1, period: 10, tolerates: {failures: 1, window: 3}}]"
	for limit, want := range map[string]results.Standing{"1e-3/h": results.Met, "1e-6/h": results.NotShown} {
		report := analyzed(t, tolerant, "tasks[0].requirement="+limit)
		_, ofSystem := report.Row(results.Key{Scope: results.System, Metric: "failure"}, "exact")
		_, ofMission := report.Row(results.Key{Scope: results.Task, Name: "a", Metric: "mission_failure"}, "exact")
		if got := standingFrom(report, "exact"); got != want || ofSystem || ofMission {
			t.Errorf("%s: got %q, with the rows %+v", limit, got, report.Rows)
		}
	}
}
