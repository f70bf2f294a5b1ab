package scenarios

import (
	"strings"
	"testing"
)

const twoTasks = `faults: {rate: 1/h, outcomes: artk68-ft}
recovery: {kernel: reexecute, retries: 2, overhead: 1}
tasks:
- {name: t1, wcet: 1, period: 10, deadline: 9}
- {name: a.b, wcet: 2, period: 20, recovery: {retries: 3}}
`

// Each case gives sets, and the edits of the file's text that do the same.
func TestSetsEditTheFile(t *testing.T) {
	const recovery = "{kernel: reexecute, retries: 2, overhead: 1}"
	for _, c := range []struct{ sets, edits []string }{
		{[]string{"faults.rate=1e-4/h"}, []string{"1/h", "1e-4/h"}},
		{[]string{"faults.rate=2/h", " faults.rate = 3 FIT"}, []string{"1/h", "3 FIT"}},
		{[]string{"faults={rate: 0}"}, []string{"1/h, outcomes: artk68-ft", "0"}},
		{[]string{"faults.outcomes.sdc=0.1"}, []string{"artk68-ft", "{activation: 0.17, trap: 0.77, due: 0.05, sdc: 0.1}"}},
		{[]string{"tasks.t1.wcet=3"}, []string{"wcet: 1", "wcet: 3"}},
		{[]string{"tasks[0].wcet=3"}, []string{"wcet: 1", "wcet: 3"}},
		{[]string{"tasks.1.wcet=3"}, []string{"wcet: 2", "wcet: 3"}},
		{[]string{"tasks[a.b].wcet=3"}, []string{"wcet: 2", "wcet: 3"}},
		{[]string{"tasks.*.wcet=3", "tasks.t1.wcet=4"}, []string{"wcet: 1", "wcet: 4", "wcet: 2", "wcet: 3"}},
		{[]string{"tasks.*.deadline=null"}, []string{", deadline: 9", ""}},
		{[]string{"tasks.*.outcomes.sdc=null", "nodes.cpu.scheduler=null"}, nil},
		{[]string{"tasks.t1=null"}, []string{"- {name: t1, wcet: 1, period: 10, deadline: 9}\n", ""}},
		{[]string{"tasks.t1.recovery.retries=0"}, []string{"deadline: 9", "deadline: 9, recovery: {retries: 0}"}},
		{[]string{"recovery.retries=null"}, []string{"retries: 2, ", ""}},
		{[]string{"nodes.cpu.scheduler=rm"}, []string{"tasks:", "nodes: [{name: cpu, scheduler: rm}]\ntasks:"}},
		{[]string{"nodes.*.faults.rate=0"}, []string{"tasks:", "nodes: [{name: cpu, faults: {rate: 0}}]\ntasks:"}},
		{[]string{"recovery.kernel=shared-budget", "tasks.*.period=9", "tasks[1].recovery=null"},
			[]string{"reexecute", "shared-budget", "10,", "9,", "20, recovery: {retries: 3}", "9"}},
		{[]string{"recovery.kernel=tem"}, []string{recovery, "tem", "{retries: 3}", "tem"}},
		{[]string{"recovery=tem", "recovery.coverage=0.5", "recovery.coverage.due=0"},
			[]string{recovery, "{kernel: tem, coverage: {trap: 0.5, due: 0, sdc: 0.5}}", "{retries: 3}", "{}"}},
	} {
		got := mustRead(t, twoTasks, c.sets...)
		got.Warnings = nil
		equal(t, got, mustRead(t, strings.NewReplacer(c.edits...).Replace(twoTasks)))
	}
}

func TestSetWarnings(t *testing.T) {
	const idle = " has no effect, since every task overrides it"
	for _, c := range []struct {
		example string
		sets    []string
		want    string
	}{
		{"brake-controller", []string{"recovery.kernel=tem"}, "--set recovery.kernel=tem drops the file's keys that this kernel does not take: retries"},
		{"brake-controller", []string{"recovery.retries=1", "recovery.retries=3", "faults.rate=0", "tasks.sense.recovery=none"}, ""},
		{"brake-controller", []string{"recovery.retries=1", "tasks.*.recovery.retries=3"}, "--set recovery.retries=1" + idle},
		{"brake-controller", []string{"faults.rate=0", "nodes.ecu.faults.rate=1/h"}, "--set faults.rate=0" + idle},
		{"brake-controller", []string{"faults.rate=null", "nodes.ecu.faults.rate=1/h"}, "--set faults.rate=null" + idle},
		{"izosimov-a2", []string{"faults.rate=1/h"}, "--set faults.rate=1/h" + idle},
		{"izosimov-a2", []string{"recovery.retries=2"}, "--set recovery.retries=2" + idle},
		{"izosimov-a2", []string{"nodes.*.recovery.retries=2"}, ""},
		{"preface-tmr", []string{"recovery=tem"}, "--set recovery=tem" + idle},
		{"preface-tmr", []string{"faults.outcomes=sha"}, "--set faults.outcomes=sha" + idle},
		{"preface-tmr", []string{"faults.outcomes=sha", "tasks.sort.outcomes=null"}, ""},
	} {
		s, err := Load(c.example, c.sets...)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(s.Warnings, "\n"); !strings.HasPrefix(got, c.want) || len(s.Warnings) != min(len(c.want), 1) {
			t.Errorf("%s %q: got %q, want %q", c.example, c.sets, got, c.want)
		}
	}
}

// badSets pairs a set with the start of its message, after the set itself.
var badSets = [][2]string{
	{"", "this is not key=value"},
	{"faults.rate", "this is not key=value"},
	{"tasks[0.wcet=1", "this is not key=value"},
	{"faults..rate=0", "this is not key=value"},
	{"faults.rate=", "the value is missing"},
	{"faults={", "invalid YAML"},
	{"faults.rate=1", "faults.rate: the rate 1 has no unit"},
	{"faults.rat=1/h", `faults.rat: unknown key; did you mean "rate"?`},
	{"fault.rate=null", `fault: unknown key; did you mean "faults"?`},
	{"faults.rate.x=1", `faults.rate: this is one value, with no "x" in it`},
	{"faults.outcomes.sdc=0.9", "faults.outcomes: the shares of trap, due and sdc sum to 1.72"},
	{"tasks.t2.wcet=1", `tasks: no item is named "t2"; did you mean "t1"?`},
	{"tasks[2].wcet=1", `tasks: the list has no item "2"; use an index from 0 to 1`},
	{"tasks.*.wcet=0", "tasks.t1.wcet: the time is zero"},
	{"tasks.t1.wcet=null", "tasks.t1.wcet: the key is missing"},
	{"tasks.*=null", "tasks: there are none"},
	{"claims[0].value=1", "claims: there is no list here"},
	{"recovery.votes=1", "recovery.votes: the kernel reexecute does not take this key"},
	{"recovery.kernel=proactive", "recovery.executions: proactive needs executions or votes"},
	{"recovery.kernel=shared-slack", `tasks[1].period: tasks "t1" and "a.b" share their recoveries`},
	{"nodes.cpu.scheduler=fp", "tasks.t1.priority: the fp scheduler needs a priority"},
}

func TestBadSets(t *testing.T) {
	for _, c := range badSets {
		_, err := Read("f.yaml", strings.NewReader(twoTasks), "name=before", c[0], "name=after")
		refused(t, err, "--set "+c[0]+": "+c[1])
	}
}

func TestSetsAndABadFile(t *testing.T) {
	_, err := Read("f.yaml", strings.NewReader(task("wcet: 0, period: 0")), "tasks.t1.wcet=1")
	refused(t, err, "f.yaml:2:31: tasks.t1.period")
	mustRead(t, task("wcet: 0, period: 0"), "tasks.t1.wcet=1", "tasks.t1.period=1")
}
