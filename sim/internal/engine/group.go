package engine

import (
	"slices"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim"
)

// Group is some of a system's nodes that affect each other, and no others: through
// edges, votes or the bus. A node that none of them touches is a group of its own.
type Group struct {
	System *sim.System
	// Nodes indexes the system's, in rising order. A track calls them its processors.
	Nodes []int
	// Tasks holds those of the nodes, in order. A track numbers its tasks likewise.
	Tasks []sim.TaskID
	// edges is in the order of [sim.System.Precedence].
	edges []sim.Edge
	votes []sim.Vote
	// dead, if set, says which processors are dead throughout. The others then never die.
	dead []bool
}

// Task returns one of the group's tasks.
func (g *Group) Task(i int) *sim.Task { return &g.System.Nodes[g.Tasks[i].Node].Tasks[g.Tasks[i].Task] }

// Jobs counts the releases in [from, until), in floating point, where no sum overflows.
func (g *Group) Jobs(from, until time.Duration) (n float64) {
	for i := range g.Tasks {
		n += float64(g.Task(i).Jobs(until) - g.Task(i).Jobs(from))
	}
	return n
}

// Edges returns those among the group's tasks.
func (g *Group) Edges() []sim.Edge { return g.edges }

// Spared returns the group in which no further node dies, and no burst begins.
func (g *Group) Spared() *Group {
	system, spared := *g.System, *g
	system.Nodes, spared.System = slices.Clone(system.Nodes), &system
	for n := range system.Nodes {
		system.Nodes[n].PermanentRate, system.Nodes[n].Bursts = 0, faults.Bursts{}
	}
	return &spared
}

// Messages returns the edges that cross the bus.
func (g *Group) Messages() []sim.Edge {
	return slices.DeleteFunc(slices.Clone(g.edges), func(e sim.Edge) bool { return !e.OnBus() })
}

// Votes returns those among the group's tasks.
func (g *Group) Votes() []sim.Vote { return g.votes }

// DeathRate returns that of a processor.
func (g *Group) DeathRate(processor int) faults.PerHour {
	if g.dead != nil {
		return 0
	}
	return g.System.Nodes[g.Nodes[processor]].PermanentRate
}

// WithDead returns the group in which the marked processors are dead throughout, and no other dies.
func (g *Group) WithDead(dead []bool) *Group {
	variant := *g
	variant.dead = dead
	return &variant
}

// Only returns the group with just some of its tasks, in their order. It must be neither linked nor voting.
func (g *Group) Only(tasks []int) *Group {
	part := *g
	part.Tasks = nil
	for _, i := range tasks {
		part.Tasks = append(part.Tasks, g.Tasks[i])
	}
	return &part
}

// Groups divides a valid system.
func Groups(system *sim.System) ([]*Group, error) {
	edges, err := system.Precedence()
	if err != nil {
		return nil, err
	}
	leader := make([]int, len(system.Nodes))
	for n := range leader {
		leader[n] = n
	}
	join := func(a, b int) {
		low, high := min(leader[a], leader[b]), max(leader[a], leader[b])
		for n := 0; n < len(leader) && low != high; n++ {
			if leader[n] == high {
				leader[n] = low
			}
		}
	}
	firstSent := slices.IndexFunc(edges, sim.Edge.OnBus)
	for _, e := range edges {
		join(e.From.Node, e.To.Node)
		if e.OnBus() {
			join(e.From.Node, edges[firstSent].From.Node)
		}
	}
	for _, v := range system.Votes {
		for _, id := range v.Replicas {
			join(id.Node, v.Replicas[0].Node)
		}
	}
	var groups []*Group
	groupOf := make([]*Group, len(leader))
	for n, node := range system.Nodes {
		groupOf[n] = groupOf[leader[n]]
		if leader[n] == n {
			groupOf[n] = &Group{System: system}
			groups = append(groups, groupOf[n])
		}
		groupOf[n].Nodes = append(groupOf[n].Nodes, n)
		for t := range node.Tasks {
			groupOf[n].Tasks = append(groupOf[n].Tasks, sim.TaskID{Node: n, Task: t})
		}
	}
	for _, e := range edges {
		groupOf[e.From.Node].edges = append(groupOf[e.From.Node].edges, e)
	}
	for _, v := range system.Votes {
		groupOf[v.Replicas[0].Node].votes = append(groupOf[v.Replicas[0].Node].votes, v)
	}
	return groups, nil
}
