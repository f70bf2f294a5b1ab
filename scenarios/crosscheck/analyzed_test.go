package crosscheck_test

import (
	"math"
	"slices"
	"testing"

	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios/crosscheck"
)

var systemMission = results.Key{Scope: results.System, Metric: "mission_failure"}

func analyzed(t *testing.T, text string, sets ...string) *results.Report {
	t.Helper()
	report, err := crosscheck.Analyze(read(t, text, sets...))
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func standingFrom(report *results.Report, source string) results.Standing {
	i := slices.IndexFunc(report.Requirements, func(q results.Requirement) bool { return q.Source == source })
	if i < 0 {
		return ""
	}
	return report.Requirements[i].Standing
}

const hopeful = "claims=[{source: mine, value: 1e-30}]"

// In each of these, one hyperperiod from an empty start fails far less often than those that follow.
func TestWorkThatCarriesOverIsNeverMet(t *testing.T) {
	const head = "requirement: 1e-9/h\nfaults: {rate: 1e-3/h}\nrecovery: {kernel: reexecute, retries: 1}\nnodes: [{name: cpu, scheduler: rm}]\ntasks: "
	for name, c := range map[string]struct{ tasks, faultFree string }{
		"overload": {"[{name: a, wcet: 4, period: 10}, {name: b, wcet: 12.2, period: 20, deadline: 60}]", "no"},
		"backlog":  {"[{name: a, wcet: 4, period: 10}, {name: b, wcet: 11, period: 20, deadline: 32}]", "yes"},
		"offset":   {"[{name: a, wcet: 1.5, period: 10, offset: 8}, {name: b, wcet: 2, period: 20, deadline: 2.8, recovery: none, failure_probability: 0}]", "yes"},
		"wrap":     {"[{name: a, wcet: 4, period: 10, deadline: 4, offset: 8}, {name: b, wcet: 3, period: 20, deadline: 3}]", "no"},
		"drift":    {"[{name: a, wcet: 1, period: 9.9999, offset: 8}, {name: b, wcet: 1.5, period: 10, deadline: 3.3}]", "yes"},
	} {
		for _, horizon := range []string{"horizon=null", "horizon=20"} {
			report := analyzed(t, head+c.tasks, hopeful, horizon)
			compounded := slices.ContainsFunc(report.Rows, func(row results.Row) bool { return row.Key == systemMission })
			if compounded || standingFrom(report, "exact") == results.Met || standingFrom(report, "mine") != results.NotShown {
				t.Errorf("%s, %s: the requirements are %+v, and a mission row is %v", name, horizon, report.Requirements, compounded)
			}
			if got := report.Schedulability[0].Schedulable; got != c.faultFree || !warns(report, "mission_failure is left out for the system") {
				t.Errorf("%s, %s: schedulable is %s, with the warnings %q", name, horizon, got, report.Warnings)
			}
		}
	}
}

func TestACertainMissIsNotMet(t *testing.T) {
	report := analyzed(t, `
requirement: 1e-9/h
tasks:
- {name: send, wcet: 4, period: 10, deadline: 4, offset: 8}
- {name: read, wcet: 3, period: 10, deadline: 3}
`)
	if got := standingFrom(report, "exact"); got != results.NotMet {
		t.Errorf("got %+v", report.Requirements)
	}
}

func TestAFormulaThatOverlooksAnOverloadIsNotMet(t *testing.T) {
	report := analyzed(t, `
requirement: 1e-9/h
faults: {rate: 1e-6/h}
recovery: {kernel: shared-budget, retries: 2}
tasks: [{name: a, wcet: 6, period: 10}, {name: b, wcet: 6, period: 10}]
`)
	if got := standingFrom(report, "sfp"); got != results.NotShown {
		t.Errorf("got %+v", report.Requirements)
	}
}

func TestALateStartCountsTheJobsReleased(t *testing.T) {
	const lateStart = `
requirement: 1e-9/h
faults: {rate: 1e-8/h}
nodes: [{name: cpu, scheduler: rm}]
tasks:
- {name: sense, wcet: 0.5, period: 10}
- {name: control, wcet: 4, period: 10, offset: 2s}
`
	for set, want := range map[string]float64{
		"horizon=null": 4.49777776763e-09,
		"horizon=2010": 4.49777776763e-09,
		"mission=1s":   100 * 0.5e-8 / 3.6e6, // control has not started, but a later hour breaks the limit
	} {
		report := analyzed(t, lateStart, set)
		row, _ := report.Row(systemMission, "exact")
		if math.Abs(row.Value/want-1) > 1e-10 || standingFrom(report, "exact") != results.NotMet {
			t.Errorf("%s: got %g, want %g; the requirements are %+v", set, row.Value, want, report.Requirements)
		}
	}
}

func TestPublishedFormulasCountALateTask(t *testing.T) {
	for kernel, source := range map[string]string{"shared-budget": "sfp", "shared-slack": "rsys", "tem": "tem"} {
		text := "faults: {rate: 1/h}\nrecovery: " + kernel + "\ntasks: [{name: a, wcet: 3, period: 10}]"
		early, late := analyzed(t, text), analyzed(t, text, "tasks.a.offset=0.5h")
		for metric, share := range map[string]float64{"failure": 1, "mission_failure": 0.5} {
			key := results.Key{Scope: results.System, Metric: metric}
			want, _ := early.Row(key, source)
			if got, _ := late.Row(key, source); !(math.Abs(got.Value/want.Value/share-1) < 1e-3) {
				t.Errorf("%s %s: got %g, want %g of %g", source, metric, got.Value, share, want.Value)
			}
		}
	}
}

func TestTheWorstHourIsJudged(t *testing.T) {
	const hourly = "requirement: 1e-9/h\ntasks: [{name: check, wcet: 1s, period: 1h, failure_probability: 1e-9}]"
	for set, want := range map[string]results.Standing{
		"tasks.check.period=1h":                             results.Met, // it equals its limit
		"tasks.check.period=59.9min":                        results.NotMet,
		"tasks.check.failure_probability=1.000000000001e-9": results.NotMet,
	} {
		if got := standingFrom(analyzed(t, hourly, set), "exact"); got != want {
			t.Errorf("%s: got %s, want %s", set, got, want)
		}
	}
	rare := analyzed(t, hourly, "tasks.check.period=2h", "tasks.check.failure_probability=1.5e-9")
	if got := standingFrom(rare, "exact"); got != results.NotMet {
		t.Errorf("every other hour breaks the limit, and it is %s", got)
	}
}

// Recoveries can cause misses here, but no job spans a multiple of the hyperperiod.
func TestIndependentHyperperiodsAreCompounded(t *testing.T) {
	report := analyzed(t, `
requirement: 1e-9/h
faults: {rate: 1e-3/h}
recovery: {kernel: reexecute, retries: 2}
tasks: [{name: a, wcet: 3, period: 7}, {name: b, wcet: 6, period: 14}]
`, hopeful)
	row, _ := report.Row(systemMission, "mine")
	const whole = 257142 // hyperperiods in an hour, and a part of one
	if math.Abs(row.Value/(whole*1e-30)-1) > 1e-9 || math.Abs(row.ErrorBound/1e-30-1) > 1e-6 || standingFrom(report, "mine") != results.Met {
		t.Errorf("got %+v, and %+v", row, report.Requirements)
	}
}

func TestBurstsAndDeathsAreNotCompounded(t *testing.T) {
	const simplex = "mission: 1000h\nrequirement: 1e-6/h\nfaults: {rate: 1e-9/h}\ntasks: [{name: a, wcet: 1, period: 10}]"
	for set, want := range map[string][2]results.Standing{
		"faults.bursts={rate: 1/h, length: 1s, factor: 2}": {results.NotShown, ""},
		"faults.permanent=0.9e-6/h":                        {results.NotShown, results.Met},
		"faults.permanent=1.1e-6/h":                        {results.NotShown, results.NotMet},
	} {
		report := analyzed(t, simplex, hopeful, set)
		if got := [2]results.Standing{standingFrom(report, "mine"), standingFrom(report, "degraded")}; got != want {
			t.Errorf("%s: got %+v", set, report.Requirements)
		}
		if _, given := report.Row(systemMission, "mine"); given {
			t.Errorf("%s: the claim is compounded", set)
		}
	}
}
