package restate

import (
	"slices"

	"github.com/upset/upset/sim"
)

// Feature is something that a system may use, and that [System] does not restate in full.
// Whatever works from the restatement declares the features that it accepts, and stands
// aside for any other. As an error, a feature is the reason for that.
type Feature struct {
	reason string
	// bears reports whether the system uses the feature where it can affect the subject.
	bears func(*sim.System, Subject) bool
}

func (f *Feature) Error() string { return f.reason }

// The features.
var (
	Replicas = &Feature{"no published formula knows replicas", func(s *sim.System, of Subject) bool {
		return len(s.Votes) > 0 && (of == Whole || of.votes(s))
	}}
	Bursts = &Feature{"faults that come in bursts are not independent", onNodes(func(n *sim.Node) bool { return n.Bursts.Occur() })}
	Deaths = &Feature{"a node that dies stays dead, so horizons do not fail independently", onNodes(func(n *sim.Node) bool { return n.PermanentRate > 0 })}
)

// features lists them all. One that is added here is refused wherever it is not declared.
var features = []*Feature{Replicas, Bursts, Deaths}

// onNodes returns the test of a feature that a node, or any task on it, may use.
func onNodes(uses func(*sim.Node) bool) func(*sim.System, Subject) bool {
	return func(s *sim.System, of Subject) bool {
		return slices.ContainsFunc(of.Nodes(s), func(n int) bool { return uses(&s.Nodes[n]) })
	}
}

// Objection returns the first [*Feature] that bears on the subject and is not accepted, or nil.
func Objection(s *sim.System, of Subject, accepted ...*Feature) error {
	for _, f := range features {
		if !slices.Contains(accepted, f) && f.bears(s, of) {
			return f
		}
	}
	return nil
}

// Subject is what a figure is about: a task, a node if Task is -1, or [Whole].
type Subject sim.TaskID

// Whole is the system as a subject.
var Whole = Subject{Node: -1, Task: -1}

// Nodes returns those that can affect the subject: its own, unless edges or a vote join it to others.
func (of Subject) Nodes(s *sim.System) []int {
	if of != Whole && len(s.Edges) == 0 && !of.votes(s) {
		return []int{of.Node}
	}
	all := make([]int, len(s.Nodes))
	for n := range all {
		all[n] = n
	}
	return all
}

// votes reports whether the subject stands for a vote.
func (of Subject) votes(s *sim.System) bool {
	return slices.ContainsFunc(s.Votes, func(v sim.Vote) bool { return v.Replicas[0] == sim.TaskID(of) })
}
