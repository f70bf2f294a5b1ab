package sim

import "fmt"

// Vote joins tasks on different nodes as the replicas of one. When a period's jobs
// have all ended, those that delivered a result vote. With fewer than Quorum results,
// the period counts as a miss if some replica missed, and otherwise as due. With half
// or more of them wrong, it counts as sdc.
//
// The first replica's jobs stand for the vote's outcome, and the others' never fail.
// The voter takes no time and is free of faults.
type Vote struct {
	// Replicas must agree in period, offset and deadline.
	Replicas []TaskID
	// Quorum is the fewest results that make a vote. Zero means 1.
	Quorum int
}

func (s *System) validateVotes() error {
	voting := map[TaskID]bool{}
	for _, v := range s.Votes {
		if len(v.Replicas) == 0 {
			return &Error{Node: -1, Task: -1, Key: "replicas", Problem: "a vote has none"}
		}
		used := map[int]bool{}
		for _, id := range v.Replicas {
			if !s.has(id) {
				return &Error{Node: -1, Task: -1, Key: "replicas", Problem: fmt.Sprintf("the task %v does not exist", id)}
			}
			var problem string
			key := "replicas"
			switch first, t := s.task(v.Replicas[0]), s.task(id); {
			case voting[id] || used[id.Node]:
				problem = "each replica needs a node of its own, and takes part in one vote"
			case t.Period != first.Period || t.Offset != first.Offset || t.RelativeDeadline() != first.RelativeDeadline():
				problem = fmt.Sprintf("%q differs from %q in period, offset or deadline; give replicas the same", t.Name, first.Name)
			case !within(v.Quorum, 0, len(v.Replicas)):
				key, problem = "quorum", fmt.Sprintf("%d results cannot come from %d replicas; lower it, or add replicas", v.Quorum, len(v.Replicas))
			default:
				voting[id], used[id.Node] = true, true
				continue
			}
			return &Error{Node: id.Node, Task: id.Task, Key: key, Problem: problem}
		}
	}
	return nil
}
