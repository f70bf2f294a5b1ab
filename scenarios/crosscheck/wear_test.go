package crosscheck_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/crosscheck"
)

// wearing keeps a default core at the reference, where it lasts 30 years.
const wearing = `{lifetime: {}, nodes: [{name: cpu}], tasks: [{name: a, wcet: 10, period: 10}]}`

var systemMTTF = results.Key{Scope: results.System, Metric: "mttf"}

// wearReports returns those of run and analyze, having checked that they can be written.
func wearReports(t *testing.T, text string, options crosscheck.Options, sets ...string) (run, analysis *results.Report, err error) {
	t.Helper()
	s, err := scenarios.Read("test", strings.NewReader(text), sets...)
	if err != nil {
		return nil, nil, err
	}
	options.Seed = 1
	if run, err = crosscheck.Run(t.Context(), s, options); err != nil {
		return nil, nil, err
	}
	if analysis, err = crosscheck.Analyze(s); err != nil {
		t.Fatal(err)
	}
	for _, report := range []*results.Report{run, analysis} {
		var table, json bytes.Buffer
		if err := errors.Join(report.WriteTable(&table), report.WriteJSON(&json)); err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(table.String()) {
			if utf8.RuneCountInString(line) > 101 {
				t.Errorf("too wide: %s", line)
			}
		}
	}
	again, err := scenarios.Read("stored", bytes.NewReader(run.Scenario))
	if err != nil {
		t.Fatal(err)
	}
	if stored, err := crosscheck.Analyze(again); err != nil || !slices.Equal(stored.Rows, analysis.Rows) {
		t.Errorf("the stored scenario gives other rows: %s, %v", run.Scenario, err)
	}
	return run, analysis, nil
}

func mustWear(t *testing.T, text string, options crosscheck.Options, sets ...string) (run, analysis *results.Report) {
	t.Helper()
	run, analysis, err := wearReports(t, text, options, sets...)
	if err != nil {
		t.Fatal(err)
	}
	return run, analysis
}

func TestWearThreshold(t *testing.T) {
	for limit, want := range map[string][2]results.Standing{
		"25y": {results.Met, results.Met}, "35y": {results.NotMet, results.NotMet},
	} {
		run, analysis := mustWear(t, wearing, crosscheck.Options{}, "lifetime.mttf="+limit)
		if got := [2]results.Standing{run.MTTFRequirement.Standing, analysis.MTTFRequirement.Standing}; got != want || run.Passed() != (want[0] == results.Met) {
			t.Errorf("%s is %v, and the run passed: %v", limit, got, run.Passed())
		}
	}
	if run, _ := mustWear(t, wearing, crosscheck.Options{Only: []string{"task"}}, "lifetime.mttf=35y"); !run.Passed() {
		t.Error("the threshold counts though the system is not selected")
	}
	run, analysis := mustWear(t, wearing, crosscheck.Options{Trials: 3}, "lifetime.mttf=30y")
	if run.MTTFRequirement.Standing != results.NotShown || analysis.MTTFRequirement.Standing != results.Met {
		t.Errorf("at the limit: %+v and %+v", run.MTTFRequirement, analysis.MTTFRequirement)
	}
}

func TestWearClaims(t *testing.T) {
	run, _ := mustWear(t, wearing, crosscheck.Options{}, `claims=[{source: long, metric: mttf, value: 4e5}, {source: short, metric: mttf, value: 1e5},
{source: cool, scope: node, name: cpu, metric: peak_temperature, value: 60}, {source: right, scope: node, name: cpu, metric: energy, value: 0.03}]`)
	want := map[string]results.Verdict{"long": results.Optimistic, "short": results.Pessimistic, "cool": results.Optimistic, "right": results.Agrees}
	for _, row := range run.Rows {
		if verdict, ok := want[row.Source]; ok && row.Verdict == verdict {
			delete(want, row.Source)
		}
	}
	if len(want) > 0 {
		t.Errorf("these verdicts are missing: %v", want)
	}
}

func TestWearAtTheEdges(t *testing.T) {
	for _, sets := range [][]string{
		{"nodes.cpu.thermal={ambient: -70C}"},
		{"nodes.cpu.thermal={resistance: 1e-6, capacitance: 1e-9}", "nodes.cpu.power={busy: 1e-9, idle: 0}", "tasks.a.power=1e6", "tasks.a.wcet=1ns"},
		{"nodes.cpu.thermal={resistance: 1e6, capacitance: 1e9}", "nodes.cpu.power={busy: 1e-9}", "tasks.a.wcet=1"},
		{"lifetime={slope: 0.5, calibration: {mttf: 1ns, temperature: 200K, cycles: 1}}", "tasks.a.wcet=1"},
		{"lifetime={slope: 20, calibration: {mttf: 1e15h, temperature: 499.999K, cycles: 1e30}}"},
		{"nodes.cpu.power={min_voltage: 0.1, max_voltage: 100}", "tasks.a.wcet=1"},
		{"tasks.a.period=50y", "tasks.a.wcet=20y"},
	} {
		run, _ := mustWear(t, wearing, crosscheck.Options{Precision: 0.05, Tolerance: 0.15}, sets...)
		if _, ok := run.Row(systemMTTF, "integration"); !ok || !run.Passed() {
			t.Errorf("%v gives %+v", sets, run)
		}
	}
}

func TestWearWithoutDamage(t *testing.T) {
	run, analysis := mustWear(t, wearing, crosscheck.Options{}, "lifetime={mttf: 1000y, mechanisms: [thermal-cycling]}")
	for _, report := range []*results.Report{run, analysis} {
		if slices.ContainsFunc(report.Rows, func(row results.Row) bool { return row.Metric == "mttf" }) || !report.Passed() || len(report.Warnings) != 1 {
			t.Errorf("a core without cycles gives %+v", report)
		}
	}
}

func TestWearOfAGraphIsOnlySimulated(t *testing.T) {
	run, analysis := mustWear(t, `{lifetime: {mttf: 1y}, nodes: [{name: x}, {name: y}, {name: spare}],
tasks: [{name: a, node: x, wcet: 2, period: 10}, {name: b, node: y, wcet: 2, period: 10, after: [a]}]}`, crosscheck.Options{})
	_, simulated := run.Row(systemMTTF, results.Simulation)
	_, integrated := run.Row(systemMTTF, "integration")
	_, spare := run.Row(results.Key{Scope: results.Node, Name: "spare", Metric: "mttf"}, "integration")
	if !simulated || integrated || !spare || run.MTTFRequirement.Standing != results.Met || analysis.MTTFRequirement.Standing != results.NotShown ||
		!strings.Contains(strings.Join(run.Warnings, "\n"), "integration is left out for the wear of x, y") {
		t.Errorf("the run gives %+v", run)
	}
}

func TestWearBadValues(t *testing.T) {
	const plain = `{nodes: [{name: cpu}], tasks: [{name: a, wcet: 10, period: 10}]}`
	for _, c := range []struct{ text, set, want string }{
		{plain, "tasks.a.power=2", "add lifetime: {}"},
		{plain, "nodes.cpu.power.busy=2", "add lifetime: {}"},
		{plain, "nodes.cpu.thermal.ambient=20C", "add lifetime: {}"},
		{plain, "claims=[{source: me, metric: mttf, value: 5}]", "add lifetime: {}"},
		{wearing, "claims=[{source: integration, metric: mttf, value: 5}]", "built-in source"},
		{wearing, "claims=[{source: me, name: cpu, metric: mttf, value: 5}]", "scope: node"},
		{wearing, "tasks.a.power=-1", "negative"},
		{wearing, "tasks.a.power=0", "out of range"},
		{wearing, "tasks.a.power=0.1", "when idle"},
		{wearing, "tasks.a.power=20", "stress-free"},
		{wearing, "nodes.cpu.power.idle=4", "busy node"},
		{wearing, "nodes.cpu.power.min_voltage=2", "max_voltage"},
		{wearing, "nodes.cpu.thermal.resistance=NaN", "not finite"},
		{wearing, "nodes.cpu.thermal.capacitance=1e400", "overflows"},
		{wearing, "nodes.cpu.thermal.ambient=45", "C or K"},
		{wearing, "nodes.cpu.thermal.ambient=45K", "out of range"},
		{wearing, "lifetime.calibration.temperature=345C", "stress-free"},
		{wearing, "lifetime.mttf=10", "no unit"},
		{wearing, "lifetime.slope=0", "out of range"},
		{wearing, "lifetime.mechanisms=[]", "nothing would wear"},
		{wearing, "lifetime.mechanisms=[tdb]", "tddb"},
	} {
		_, _, err := wearReports(t, c.text, crosscheck.Options{}, c.set)
		if _, ok := errors.AsType[*scenarios.Error](err); !ok || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s gives %v, want %q", c.set, err, c.want)
		}
	}
}
