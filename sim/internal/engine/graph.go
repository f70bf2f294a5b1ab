package engine

import (
	"cmp"
	"slices"
	"time"

	"github.com/upset/upset/sim"
)

// Graph is what the jobs of a track wait on. Its vertices are the track's tasks,
// and then the messages in the order of the bus.
type Graph struct {
	Vertices []Vertex
	// Linked is set if any vertex waits for another.
	Linked bool
	// Preemptive is set for each processor that is.
	Preemptive []bool
	// instances counts the jobs and the messages of the horizon.
	instances int32
	// period holds each job's number among those of its task.
	period []int32
	// byDeadline holds the jobs, earliest deadline first.
	byDeadline []int32
}

// Vertex is a task or a message. Each of its instances waits for those of the same
// period of the vertices that list it as Next.
type Vertex struct {
	Next []int32
	// Waits counts the vertices that list it.
	Waits int32
	// Message is the time on the bus, and zero for a task.
	Message time.Duration
	// first is the index of its first instance, and jobs holds a task's.
	first int32
	jobs  []int32
}

func (t *Track) newGraph(group *Group) *Graph {
	g := &Graph{Vertices: make([]Vertex, len(t.Tasks)), period: make([]int32, t.Len()), byDeadline: make([]int32, t.Len())}
	for _, n := range group.Nodes {
		g.Preemptive = append(g.Preemptive, group.System.Nodes[n].Scheduler.Preemptive())
	}
	for j, job := range t.Jobs[:t.Len()] {
		v := &g.Vertices[job.Task]
		g.period[j], g.byDeadline[j], v.jobs = int32(len(v.jobs)), int32(j), append(v.jobs, int32(j))
	}
	slices.SortStableFunc(g.byDeadline, func(a, b int32) int { return cmp.Compare(t.deadline(a), t.deadline(b)) })

	vertexOf := map[sim.TaskID]int32{}
	for i, id := range group.Tasks {
		vertexOf[id], g.Vertices[i].first = int32(i), g.instances
		g.instances += int32(t.Tasks[i].Jobs)
	}
	lastSent := map[[2]time.Duration]int32{}
	for _, e := range group.edges {
		from := vertexOf[e.From]
		if e.OnBus() {
			sender, message := &group.System.Nodes[e.From.Node].Tasks[e.From.Task], int32(len(g.Vertices))
			g.Vertices = append(g.Vertices, Vertex{Message: e.Message, first: g.instances})
			g.instances += int32(t.Tasks[from].Jobs)
			g.link(from, message)
			frame := [2]time.Duration{sender.Period, sender.Offset}
			if before, ok := lastSent[frame]; ok {
				g.link(before, message)
			}
			from, lastSent[frame] = message, message
		}
		g.link(from, vertexOf[e.To])
	}
	return g
}

func (g *Graph) link(from, to int32) {
	g.Vertices[from].Next = append(g.Vertices[from].Next, to)
	g.Vertices[to].Waits++
	g.Linked = true
}

func (t *Track) deadline(job int32) time.Duration {
	return t.Jobs[job].Release + t.Tasks[t.Jobs[job].Task].Deadline
}
