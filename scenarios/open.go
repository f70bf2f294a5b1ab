package scenarios

import (
	"cmp"
	"io"
	"slices"

	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/sim"
)

// LoadOpen is [Load] for a scenario that leaves choices to a design strategy: its
// tasks' nodes, its nodes' levels, or proactive's executions, which reads as 1.
func LoadOpen(source string, sets ...string) (*Scenario, error) { return open.load(source, sets) }

// ReadOpen is [Read] for such a scenario.
func ReadOpen(name string, r io.Reader, sets ...string) (*Scenario, error) {
	return open.read(name, r, sets)
}

// CheckOpen checks the scenario as far as that does not depend on the choices that
// [LoadOpen] leaves open. An error is an [*Error] with a key but no position.
func (s *Scenario) CheckOpen() error {
	err := scenarioKeys.check(s)
	if err == nil {
		err = s.checkOpen()
	}
	if err != nil {
		return locate("", s.document(), err)
	}
	return nil
}

// checkOpen tries every task at every level of every node that it may run on. The
// rest it checks with all the tasks on one node, without kernels.
func (s *Scenario) checkOpen() error {
	if err := s.needTasks(); err != nil {
		return err
	}
	nodes, nodeNames, taskNames, err := s.rosters()
	if err != nil {
		return err
	}
	// The scenario's nodes come first, without tasks, so that an error in one has its index.
	all := len(nodes)
	whole := &sim.System{Horizon: s.Horizon, Nodes: make([]sim.Node, all+1)}
	for n := range nodes {
		whole.Nodes[n] = sim.Node{Scheduler: nodes[n].Scheduler, Cores: nodes[n].Cores}
	}
	ids, origins := make([][]sim.TaskID, len(s.Tasks)), make([]int, len(s.Tasks))
	for i := range s.Tasks {
		t := &s.Tasks[i]
		first, last := 0, len(nodes)-1
		if t.Node != "" {
			if first, err = nodeNames.find("node", t.Node); err != nil {
				return tree.Under("tasks", tree.InItem(i, tree.Under("node", err)))
			}
			last = first
		}
		for n := first; n <= last; n++ {
			for level := 1; level <= max(len(nodes[n].Levels), 1); level++ {
				if _, err := s.onNode(nodes, n, i, cmp.Or(nodes[n].Level, level)); err != nil {
					return err
				}
			}
		}
		ids[i], origins[i] = []sim.TaskID{{Node: all, Task: i}}, i
		task := sim.Task{Name: t.Name, WCET: cmp.Or(t.ownWCET(), t.BCET, 1), Period: t.Period, Offset: t.Offset, Deadline: t.Deadline}
		t.addWorkload(&task)
		whole.Nodes[all].Tasks = append(whole.Nodes[all].Tasks, task)
	}
	if whole.Edges, err = s.edges(taskNames, ids); err != nil {
		return err
	}
	if whole.Horizon == 0 {
		whole.Steady = true
		whole.Horizon, _ = whole.Hyperperiod()
	}
	if err := s.validate(whole); err != nil {
		return s.trace(err, append(make([][]int, all), origins))
	}
	return tree.Under("claims", checkClaims(s.Claims, nodeNames, taskNames))
}

// openProactive gives one execution to each proactive recovery that has no numbers.
func openProactive(root *tree.Value) {
	for _, holder := range slices.Concat([]*tree.Value{root}, root.Get("nodes").Elements(), root.Get("tasks").Elements()) {
		own := holder.Get("recovery")
		if own == nil {
			continue
		}
		if *own = *longRecovery(new(*own)); own.TextOf(kernelKey) == "proactive" && own.Get("executions") == nil && own.Get("votes") == nil {
			own.Put("executions", tree.Number("1"))
		}
	}
}
