package engine

import (
	"slices"

	"github.com/upset/upset/sim"
)

// Features is a set of the things that a group may have beyond periodic tasks, their kernels and
// transient faults on one processor. The event loop serves them all. Each proof and each shortcut
// names those that it understands, and so stands aside for one that is added after it.
type Features uint

// The features.
const (
	Processors Features = 1 << iota // more than one
	Edges
	Votes
	Bursts
	Deaths // a node may die, or is dead
	Times  // execution times vary
	Jitter
	Continues // late jobs run on
	Windows   // some failures are tolerated
	BestEffort
	Cores // a node has more than one
)

// Within reports whether all the features are among those understood.
func (f Features) Within(understood Features) bool { return f&^understood == 0 }

// Features returns those of the group.
func (g *Group) Features() (f Features) {
	for feature, has := range map[Features]bool{
		Processors: len(g.Nodes) > 1,
		Edges:      g.Linked(),
		Votes:      g.Voting(),
		Bursts:     g.Bursts(),
		Deaths:     g.Mortal() || slices.Contains(g.dead, true),
		Times:      g.anyTask(func(t *sim.Task) bool { return t.ExecutionTimes != nil || t.BCET > 0 && t.BCET < t.WCET }),
		Jitter:     g.anyTask(func(t *sim.Task) bool { return t.Jitter > 0 }),
		Continues:  g.anyTask(func(t *sim.Task) bool { return t.Late == sim.Continue }),
		Windows:    g.anyTask(func(t *sim.Task) bool { return t.Tolerates.Failures > 0 }),
		BestEffort: g.anyTask(func(t *sim.Task) bool { return t.BestEffort }),
		Cores:      g.anyNode(func(n *sim.Node) bool { return n.Cores > 1 }),
	} {
		if has {
			f |= feature
		}
	}
	return f
}

// Linked reports whether some task waits for another.
func (g *Group) Linked() bool { return len(g.edges) > 0 }

// Voting reports whether some task is a replica.
func (g *Group) Voting() bool { return len(g.votes) > 0 }

// Bursts reports whether some node meets bursts.
func (g *Group) Bursts() bool {
	return g.anyNode(func(n *sim.Node) bool { return n.Bursts.Occur() })
}

// Mortal reports whether some node can die.
func (g *Group) Mortal() bool {
	return g.dead == nil && g.anyNode(func(n *sim.Node) bool { return n.PermanentRate > 0 })
}

func (g *Group) anyNode(test func(*sim.Node) bool) bool {
	return slices.ContainsFunc(g.Nodes, func(n int) bool { return test(&g.System.Nodes[n]) })
}

func (g *Group) anyTask(test func(*sim.Task) bool) bool {
	for i := range g.Tasks {
		if test(g.Task(i)) {
			return true
		}
	}
	return false
}
