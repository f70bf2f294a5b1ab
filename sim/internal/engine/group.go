package engine

import (
	"slices"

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
		if join(e.From.Node, e.To.Node); e.OnBus() {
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
		if groupOf[n] = groupOf[leader[n]]; leader[n] == n {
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
