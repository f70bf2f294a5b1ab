package script_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/upset/upset/scenarios/internal/script"
	"github.com/upset/upset/sim"
)

func system() *sim.System {
	var tasks []sim.Task
	for _, name := range []string{"t2", "t2:3", "Bob's job", "brake"} {
		tasks = append(tasks, sim.Task{Name: name, WCET: 2 * time.Millisecond, Period: 10 * time.Millisecond})
	}
	tasks[0].BCET, tasks[0].Jitter = time.Millisecond, time.Millisecond
	return &sim.System{
		Horizon: 40 * time.Millisecond, Nodes: []sim.Node{{Name: "cpu", Tasks: tasks}, {Name: "duo", Cores: 2}},
		Votes: []sim.Vote{{Replicas: []sim.TaskID{{Task: 3}}}},
	}
}

func Example() {
	s := system()
	fault, err := script.NewParser(s, time.Millisecond).Parse("a DUE in t2's third job, first execution")
	fmt.Println(script.Format(s, []sim.Fault{fault}), err)
	// Output: [due:t2:3:1] <nil>
}

func TestEverySpellingReadsAsItsTerseForm(t *testing.T) {
	s := system()
	p := script.NewParser(s, time.Millisecond)
	for want, texts := range map[string][]string{
		"due:t2:1:1":           {"DUE:t2", "due in t2", "a DUE in t2's first execution"},
		"due:t2:3:1":           {"due:t2:3", "A due in t2’s 3rd job", "a DUE in job 3 of t2", "a DUE in the third job of t2", "due in t2, job 3"},
		"sdc:t2:3:2":           {"an SDC in t2's job 3, execution 2", "an SDC in the second execution of the third job of t2"},
		"due:t2:3:4:1":         {"a DUE in t2:3's fourth job"},
		"due:Bob's job:2:1":    {"a DUE in Bob's job's second job"},
		"due:brake@cpu:1:1":    {"due:brake"},
		"trap:t2:1:1":          {"a trap in t2"},
		"trap@400us:t2:3:2":    {"trap@0.4:t2:3:2", "a trap in t2's third job, second execution, after 0.4 ms"},
		"draw:t2:2:1:2":        {"an unlikely draw in t2's second job, first execution, second draw"},
		"death@12ms:cpu":       {"the death of cpu at 12ms", "cpu dies at 12"},
		"death@0ns:cpu":        {"death:cpu"},
		"burst@-5ms:cpu":       {"a burst on cpu at -5ms"},
		"time@1.5ms:t2:3":      {"time@1.5:t2:3", "t2's third job takes 1.5 ms", "job 3 of t2 takes 1.5"},
		"delay@400us:t2:1":     {"delay@0.4:t2", "t2's first job is 0.4ms late", "the first job of t2 is ready 400us late"},
		"burst-due@2ms:duo:2":  {"a DUE on core 2 of duo at 2ms", "a DUE on the second core of duo at 2"},
		"burst-sdc@2ms:duo:1":  {"an SDC on duo at 2ms"},
		"burst-trap@1.5ms:cpu": {"a trap on cpu at 1.5ms"},
	} {
		for _, text := range append(texts, want) {
			if f, err := p.Parse(text); err != nil || script.Format(s, []sim.Fault{f})[0] != want {
				t.Errorf("%q is %+v, %v; want %s", text, f, err, want)
			}
		}
	}
}

func TestABadFaultGetsItsMend(t *testing.T) {
	p := script.NewParser(system(), time.Millisecond)
	for text, want := range map[string]string{
		"":                            "as in due:t2:1:1",
		"due:brak:1":                  `did you mean "brake@cpu"`,
		"a DUE in t9's third job":     `unknown task "t9"`,
		"dew:t2":                      "unknown kind of fault",
		"due:t2:5":                    "holds 4 of its jobs",
		"due:t2:99999999999999999999": "past the horizon",
		"due:t2:0":                    "count from 1",
		"a DUE in t2's umpteenth job": "count from 1",
		"due@1ms:t2":                  "only a trap",
		"a DUE in t2, second draw":    "only a draw",
		"trap@3ms:t2":                 "runs for 2ms",
		"death@-1:cpu":                "only a burst",
		"death@1s:cpu":                "end at 40ms",
		"death:gpu":                   `did you mean "cpu"`,
		"time:t2":                     "needs a time",
		"time@3:t2":                   "take from 1ms to 2ms",
		"time@1:t2:1:2":               "whole job",
		"time@1:brake":                "takes its wcet",
		"delay@2:t2":                  "jitter of \"t2\" is 1ms",
		"delay@1:brake":               "has no jitter",
		"burst-due@1:duo:3":           "which has 2",
		"death@1:duo:2":               "leave the core out",
		"a DUE on cpu":                "needs a time",
	} {
		if _, err := p.Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
