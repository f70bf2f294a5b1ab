package lifetime

import "github.com/upset/upset/sim"

// Check returns a [*sim.Error] for the first part of a workload that the model does not
// cover. It follows one schedule, on one core of each node, and takes that to repeat for ever.
func Check(system *sim.System) error {
	for n := range system.Nodes {
		node := &system.Nodes[n]
		if node.Cores > 1 {
			return &sim.Error{Node: n, Task: -1, Key: "cores", Problem: "the lifetime model heats each core by the jobs that it runs, " +
				"and global scheduling does not say which those are; give each core a node of its own, or remove lifetime"}
		}
		for i := range node.Tasks {
			if key, reason := uncovered(&node.Tasks[i]); key != "" {
				return &sim.Error{Node: n, Task: i, Key: key, Problem: "the lifetime model " + reason + "; remove this key, or lifetime"}
			}
		}
	}
	return nil
}

func uncovered(t *sim.Task) (key, reason string) {
	const repeats = "follows one schedule that repeats, "
	switch {
	case t.ExecutionTimes != nil:
		return "execution_times", repeats + "in which every job takes its wcet"
	case t.BCET > 0 && t.BCET < t.WCET:
		return "bcet", repeats + "in which every job takes its wcet"
	case t.Jitter > 0:
		return "jitter", repeats + "in which every job is ready at its release"
	case t.Late == sim.Continue:
		return "late", repeats + "and late jobs that run on may pile up for ever"
	case t.BestEffort:
		return "critical", "ranks jobs by the node's scheduler alone, and has no best-effort tasks"
	}
	return "", ""
}
