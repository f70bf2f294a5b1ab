package scenarios

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
)

const hardened = `nodes:
- name: A
  clock: 200MHz
  level: 2
  levels:
  - {cost: 1, tasks: {x: {wcet: 3, failure_probability: 0.25}, y: {wcet: 4}, z: {}}}
  - {cost: 2, slowdown: 1.1, error_rate: 1e-12}
- {name: B, scheduler: static}
tasks:
- {name: z, node: A, wcet: 1, period: 100, after: [{task: y, message: 2}, x]}
- {name: x, node: A, wcet: 10, period: 100}
- {name: y, node: B, wcet: 5, period: 100, after: x}
`

func TestLevelsSetTimesAndProbabilities(t *testing.T) {
	x := mustResolve(t, mustRead(t, hardened)).Nodes[0].Tasks[1]
	equal(t, x.WCET, 11*time.Millisecond)
	if want := -math.Expm1(-2.2e6 * 1e-12); math.Abs(x.FailureProbability/want-1) > 1e-9 {
		t.Errorf("2.2 million cycles fail with %g, want %g", x.FailureProbability, want)
	}
	tasks := mustResolve(t, mustRead(t, hardened, "nodes.A.level=1", "tasks.x.wcet=null")).Nodes[0].Tasks
	equal(t, []time.Duration{tasks[0].WCET, tasks[1].WCET}, []time.Duration{time.Millisecond, 3 * time.Millisecond})
	equal(t, tasks[1].FailureProbability, 0.25)
}

func TestEdgesGoInOrderOfTheirSenders(t *testing.T) {
	z, x, y := sim.TaskID{}, sim.TaskID{Task: 1}, sim.TaskID{Node: 1}
	equal(t, mustResolve(t, mustRead(t, hardened)).Edges, []sim.Edge{{From: x, To: z}, {From: x, To: y}, {From: y, To: z, Message: 2 * time.Millisecond}})
}

func TestLevelsAndGraphsReadBack(t *testing.T) {
	if err := roundTrip(mustRead(t, hardened)); err != nil {
		t.Error(err)
	}
}

func TestBadLevelsAndGraphs(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{"after: x}", "after: w}", `12:51: tasks.y.after[0]: unknown task "w"`},
		{"after: x}", "after: [x, x]}", `"x" is listed twice`},
		{"after: x}", "after: z}", `there is a cycle: "`},
		{"wcet: 5, period: 100", "wcet: 5, period: 50", "differs from it in period or offset"},
		{"level: 2", "level: 3", "4:10: nodes.A.level: the node has 2 levels"},
		{"  clock: 200MHz\n", "", "error_rate: a rate per cycle needs the node's clock"},
		{"200MHz", "200", "has no unit"},
		{"z: {}", "zz: {}", `unknown task "zz"; did you mean "z"?`},
		{"wcet: 5, ", "", `task "y" has no wcet, and node "B" no table`},
	} {
		for _, how := range []reading{complete, open} {
			_, err := how.read("f", strings.NewReader(strings.Replace(hardened, c.from, c.to, 1)), nil)
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s: got %v, want %s", c.to, err, c.want)
			}
		}
	}
}

func TestOpenScenarios(t *testing.T) {
	for set, want := range map[string]string{
		"nodes.A.level=null": "none is chosen", "tasks.y.node=null": "the task names none", "recovery=proactive": "needs executions or votes",
	} {
		if _, err := Read("f", strings.NewReader(hardened), set); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", set, err, want)
		}
		s, err := ReadOpen("f", strings.NewReader(hardened), set)
		if err != nil || s.CheckOpen() != nil {
			t.Fatalf("%s: %v", set, err)
		}
		if s.Recovery != nil {
			equal[kernels.Kernel](t, s.Recovery, kernels.Proactive{Executions: 1, Votes: 1})
		}
	}
	// Once its node and that node's level are open, y may need any entry.
	_, err := ReadOpen("f", strings.NewReader(strings.Replace(hardened, " y: {wcet: 4},", "", 1)), "nodes.A.level=null", "tasks.y.node=null")
	if err == nil || !strings.Contains(err.Error(), `level 1 of node "A" has no entry with a wcet for task "y"`) {
		t.Errorf("a missing entry: %v", err)
	}
}
