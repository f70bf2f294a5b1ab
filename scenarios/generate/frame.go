package generate

import (
	"cmp"
	"math"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim"
)

// connect draws each edge from an earlier task to a later one independently.
func (s *Spec) connect(random *faults.Stream, tasks []Task) {
	for to := range tasks {
		for from := range to {
			// Both are always drawn, so that a higher probability only adds edges.
			if u, message := random.Float64(), s.Messages.uniform(random); u < s.EdgeProbability {
				tasks[to].After = append(tasks[to].After, Edge{from, message})
			}
		}
	}
}

// enclose gives the tasks their common period, rounded up to the grain.
func (s *Spec) enclose(tasks []Task) error {
	length := float64(s.Period)
	if s.Slack != nil {
		length = scheduleLength(tasks) * (1 + *s.Slack)
	} else if s.Period == 0 {
		for _, t := range tasks {
			length += float64(t.WCET)
		}
		length /= s.Utilization
	}
	if length > float64(sim.MaxTime) {
		return bad("wcet", "the period comes to more than 50 years; shorten the tasks")
	}
	grain := max(s.WCET.Grain, 1)
	// A product of decimals may come out a hair above a whole number.
	period := cmp.Or(s.Period, grain*time.Duration(math.Ceil(length/float64(grain)*(1-0x1p-50))))
	for i := range tasks {
		tasks[i].Period = period
	}
	return nil
}

// scheduleLength returns when the last task ends, if each node runs its tasks in order
// and the bus carries the messages in the order of their senders. Tasks that have no
// node share one.
func scheduleLength(tasks []Task) (length float64) {
	type message struct {
		to   int
		time time.Duration
	}
	sent := make([][]message, len(tasks))
	for to, t := range tasks {
		for _, e := range t.After {
			if tasks[e.From].Node != t.Node {
				sent[e.From] = append(sent[e.From], message{to, e.Message})
			}
		}
	}
	ready, free, bus := make([]float64, len(tasks)), map[int]float64{}, 0.0
	for i, t := range tasks {
		end := max(ready[i], free[t.Node]) + float64(t.WCET)
		free[t.Node], length = end, max(length, end)
		for _, m := range sent[i] {
			arrival := end
			if m.time > 0 {
				bus = max(bus, end) + float64(m.time)
				arrival = bus
			}
			ready[m.to] = max(ready[m.to], arrival)
		}
	}
	return length
}
