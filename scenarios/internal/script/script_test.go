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
	return &sim.System{
		Horizon: 40 * time.Millisecond, Nodes: []sim.Node{{Name: "cpu", Tasks: tasks}},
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
		"a DUE on cpu":                "needs a time",
	} {
		if _, err := p.Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
