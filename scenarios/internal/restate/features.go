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

	// These five are restated by [Workloads].
	VaryingTimes = &Feature{"every job is taken to run for its wcet, and execution times vary", onTasks(func(t *sim.Task) bool {
		return t.ExecutionTimes != nil || t.BCET > 0
	})}
	Jitter     = &Feature{"every job is taken to be ready at its release, and some have jitter", onTasks(func(t *sim.Task) bool { return t.Jitter > 0 })}
	LateJobs   = &Feature{"late jobs are taken to be aborted, and some run on", onTasks(func(t *sim.Task) bool { return t.Late == sim.Continue })}
	BestEffort = &Feature{"every task is taken to be critical, and some are best-effort", onTasks(func(t *sim.Task) bool { return t.BestEffort })}
	Cores      = &Feature{"a node is taken to have one core, and one has more", onNodes(func(n *sim.Node) bool { return n.Cores > 1 })}

	// Windows bears on the system alone. A task's failure counts every job that fails, though
	// its mission does not: see [Subject.Tolerates].
	Windows = &Feature{"every job that fails is counted, and some task tolerates failures", func(s *sim.System, of Subject) bool {
		return of == Whole && onTasks(func(t *sim.Task) bool { return t.Tolerates.Failures > 0 && !t.BestEffort })(s, of)
	}}
)

// features lists them all. One that is added here is refused wherever it is not declared.
var features = []*Feature{Replicas, Bursts, Deaths, VaryingTimes, Jitter, LateJobs, BestEffort, Cores, Windows}

// onNodes returns the test of a feature that a node, or any task on it, may use.
func onNodes(uses func(*sim.Node) bool) func(*sim.System, Subject) bool {
	return func(s *sim.System, of Subject) bool {
		return slices.ContainsFunc(of.Nodes(s), func(n int) bool { return uses(&s.Nodes[n]) })
	}
}

func onTasks(uses func(*sim.Task) bool) func(*sim.System, Subject) bool {
	return onNodes(func(n *sim.Node) bool {
		for i := range n.Tasks {
			if uses(&n.Tasks[i]) {
				return true
			}
		}
		return false
	})
}

// AndWorkloads returns some features with those that [Workloads] restates.
func AndWorkloads(others ...*Feature) []*Feature {
	return append([]*Feature{VaryingTimes, Jitter, LateJobs, BestEffort, Cores}, others...)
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

// Tolerates reports whether the subject is a task that can fail without a violation.
func (of Subject) Tolerates(s *sim.System) bool {
	return of.Task >= 0 && s.Nodes[of.Node].Tasks[of.Task].Tolerates.Failures > 0
}

// votes reports whether the subject stands for a vote.
func (of Subject) votes(s *sim.System) bool {
	return slices.ContainsFunc(s.Votes, func(v sim.Vote) bool { return v.Replicas[0] == sim.TaskID(of) })
}
