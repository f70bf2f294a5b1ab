package steady

import (
	"bytes"
	"cmp"
	"context"
	"time"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
)

// On several cores a load that fits does not show that a backlog drains: a task's jobs run one
// at a time, so cores may idle while it grows.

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
		if until > sim.MaxTime || r.group.Jobs(0, until) > 40*maxLeadJobs {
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
		r.Settles = r.group.Jobs(0, 2*until) <= 40*maxLeadJobs
	}
	return nil
}
