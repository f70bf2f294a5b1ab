package sim_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/upset/upset/sim"
)

// pair has the tasks a and b on one node, and c and d on another.
func pair(scheduler sim.Scheduler, edges ...sim.Edge) *sim.System {
	system := &sim.System{Horizon: 10, Edges: edges}
	for _, names := range []string{"ab", "cd"} {
		node := sim.Node{Scheduler: scheduler}
		for _, name := range names {
			node.Tasks = append(node.Tasks, sim.Task{Name: string(name), WCET: 1, Period: 10})
		}
		system.Nodes = append(system.Nodes, node)
	}
	return system
}

func edge(names string, message time.Duration) sim.Edge {
	id := func(name byte) sim.TaskID { return sim.TaskID{Node: int(name-'a') / 2, Task: int(name-'a') % 2} }
	return sim.Edge{From: id(names[0]), To: id(names[1]), Message: message}
}

func TestMessagesKeepTheirOrderUnlessItWouldDeadlock(t *testing.T) {
	for name, c := range map[string]struct {
		scheduler   sim.Scheduler
		given, want []sim.Edge
	}{
		"as listed":              {sim.EDF, []sim.Edge{edge("bd", 1), edge("ac", 1)}, []sim.Edge{edge("bd", 1), edge("ac", 1)}},
		"after what they need":   {sim.EDF, []sim.Edge{edge("cb", 1), edge("ac", 1)}, []sim.Edge{edge("ac", 1), edge("cb", 1)}},
		"after a static order's": {sim.Static, []sim.Edge{edge("db", 1), edge("ac", 1)}, []sim.Edge{edge("ac", 1), edge("db", 1)}},
	} {
		got, err := pair(c.scheduler, c.given...).Precedence()
		if got = slices.DeleteFunc(got, func(e sim.Edge) bool { return !e.OnBus() }); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
}

func TestBadGraphsAreNamed(t *testing.T) {
	slower := pair(sim.EDF, edge("ac", 0))
	slower.Nodes[1].Tasks[0].Period = 5
	for want, system := range map[string]*sim.System{
		`cycle: "a" after "a"; remove`:                     pair(sim.EDF, edge("aa", 0)),
		`cycle: "c" after "a" after "d" after "c"; remove`: pair(sim.EDF, edge("ac", 1), edge("cd", 0), edge("da", 0), edge("db", 0)),
		`"a" after "b" after "a"; a static node keeps`:     pair(sim.Static, edge("ba", 0)),
		`"c" comes after "a", but differs`:                 slower,
		"does not exist":                                   pair(sim.EDF, edge("ae", 0)),
		"between zero and 50 years":                        pair(sim.EDF, edge("ac", -1)),
	} {
		if err := system.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
