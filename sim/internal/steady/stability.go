package steady

import (
	"bytes"
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
)

// On several cores, and in a graph, a load that fits does not show that a backlog drains. Jobs
// wait for each other there, so processors may idle while it grows.

// graphMargin returns the rate at which a graph's backlog is sure to drain, given the mean load of each processor and the
// bus. Where work comes back to one that it has left, they can starve each other in turn (Lu and Kumar, 1991).
// All that holds then is that one of them is busy.
func (r *Regime) graphMargin(loads map[int]float64) float64 {
	queues := false
	for i := range r.group.Tasks {
		queues = queues || r.lifetime(i) > r.group.Task(i).Period
	}
	if !queues || r.Framed || !r.reenters() {
		return 1
	}
	margin := 1.0
	for _, n := range slices.Sorted(maps.Keys(loads)) {
		margin -= loads[n]
	}
	return margin
}

// bus stands for it among the nodes.
const bus = -1

// reenters reports whether the edges between the processors and the bus make a cycle.
func (r *Regime) reenters() bool {
	flow := simple.NewDirectedGraph()
	link := func(from, to int) {
		if from != to {
			flow.SetEdge(flow.NewEdge(simple.Node(from), simple.Node(to)))
		}
	}
	for _, e := range r.group.Edges() {
		if e.OnBus() {
			link(e.From.Node, bus)
			link(bus, e.To.Node)
		} else {
			link(e.From.Node, e.To.Node)
		}
	}
	_, cycles := topo.Sort(flow)
	return cycles != nil
}

// coresMargin returns the least rate at which a task whose jobs can queue up is sure to catch up, given each
// task's mean load. While such a task waits, all the cores serve more urgent ones. Under EDF it becomes the most urgent itself.
func (r *Regime) coresMargin(loads []float64) float64 {
	margin := 1.0
	for i, id := range r.group.Tasks {
		node, task := &r.group.System.Nodes[id.Node], r.group.Task(i)
		if node.Cores <= 1 || r.Limits[i].Miss == 0 || task.Late != sim.Continue && task.RelativeDeadline() <= task.Period {
			continue
		}
		var (
			ahead int
			load  float64
		)
		for j, other := range r.group.Tasks {
			if j != i && other.Node == id.Node && r.outranks(j, i) {
				ahead++
				load += loads[j]
			}
		}
		if ahead < node.Cores {
			load = 0
		}
		margin = min(margin, 1-loads[i]-load/float64(node.Cores))
	}
	return margin
}

// outranks reports whether one task's jobs may keep those of another, on its node, waiting for ever.
func (r *Regime) outranks(a, b int) bool {
	node := &r.group.System.Nodes[r.group.Tasks[a].Node]
	if low := r.group.Task(b).BestEffort; low != r.group.Task(a).BestEffort {
		return low
	}
	return cmp.Or(node.Scheduler, sim.EDF) != sim.EDF && node.Urgency(r.group.Tasks[a].Task, 0) <= node.Urgency(r.group.Tasks[b].Task, 0)
}

// awaitRepetition lengthens the lead-in until the fault-free schedule is seen to repeat after it. If it
// does not within reach, the group does not settle. A hyperperiod too long to look at stands for no other anyway.
func (r *Regime) awaitRepetition(ctx context.Context) error {
	for r.Hyperperiod > 0 {
		begin := roundUp(r.Periodic+r.Memory, r.Hyperperiod)
		until := begin + r.Hyperperiod + r.period + 1
		if until > sim.MaxTime || r.group.Jobs(0, until) > 60*maxLeadJobs {
			break
		}
		track, err := engine.NewTrack(ctx, r.group, engine.Span{Until: until})
		if err != nil {
			return err
		}
		e := engine.New(ctx, track)
		e.Rewind(engine.FaultFree{}, engine.ObserverFunc(func(*engine.End) bool { return true }))
		keyAt := func(at time.Duration) []byte {
			e.RunTo(track.FirstFrom(at))
			return e.AppendKey(nil, track)
		}
		if first := keyAt(begin); bytes.Equal(first, keyAt(begin+r.Hyperperiod)) {
			return e.Err()
		}
		r.Settles = false
		if r.group.Jobs(0, 2*begin) > 5*maxLeadJobs {
			break
		}
		r.Memory = 2 * begin
		r.Settles = r.group.Jobs(0, 2*until) <= 60*maxLeadJobs
	}
	return nil
}
