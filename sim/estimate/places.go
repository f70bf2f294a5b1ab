package estimate

// Inside a run, a quantity's Node indexes the groups of nodes that affect each
// other, and its Task that group's tasks. For the Utilization of a group's node p,
// Task is −1 − p. This file translates.

// places lists every quantity of the system, as the caller names it, with its name inside the run.
func (r *run) places() map[Quantity]Quantity {
	places := map[Quantity]Quantity{SystemFailure(): SystemFailure()}
	for g, node := range r.nodes {
		for p, n := range node.group.Nodes {
			places[Quantity{n, -1, Utilization}] = Quantity{g, -1 - p, Utilization}
		}
		for t, id := range node.group.Tasks {
			for _, m := range []Metric{Failure, DUE, SDC, Miss, ExecutionsBenign, ExecutionsDUE, ExecutionsSDC} {
				places[Quantity{id.Node, id.Task, m}] = Quantity{g, t, m}
			}
		}
	}
	return places
}

// outside renames, in place, the tasks of patterns for the caller.
func (r *run) outside(patterns []Pattern) []Pattern {
	for i := range patterns {
		p := &patterns[i]
		nodes, tasks := r.nodes[p.Node].group.Nodes, r.nodes[p.Node].group.Tasks
		p.Node, p.Task = tasks[p.Task].Node, tasks[p.Task].Task
		for j := range p.Faults {
			if f := &p.Faults[j]; f.Lasting != "" {
				f.Node, f.Task = nodes[f.Task], -1
			} else {
				f.Node, f.Task = tasks[f.Task].Node, tasks[f.Task].Task
			}
		}
	}
	return patterns
}
