package lifetime

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/estimate"
	"github.com/upset/upset/sim/internal/parallel"
	"github.com/upset/upset/sim/internal/stats"
)

// MTTF is the mean time, in hours, to the permanent failure of a node or of the system.
const MTTF estimate.Metric = "mttf"

const (
	blockTrials = 4096
	// Below leastTrials a mean of skewed lifetimes is too far from normal for its interval.
	leastTrials = 100
	// purpose keeps these random streams apart from those of package estimate.
	purpose = 0x80 << 56
)

// Sample estimates the [MTTF] of each node that wears, and that of the system if every
// node was replayed and some node wears. The result is the same on any number of workers.
//
// Sampling is always plain, and reports no progress. Nil goals mean the system's MTTF,
// and the budget caps the lifetimes drawn. One block of trials runs even if ctx has ended.
func (s *Steady) Sample(ctx context.Context, options estimate.Options) (*estimate.Result, error) {
	options, err := options.WithDefaults()
	if err != nil {
		return nil, err
	}
	if options.Goals == nil {
		options.Goals = []estimate.Goal{{Quantity: quantity(-1)}}
	}
	r := &sampling{Steady: s, Options: options, level: stats.NewLevel(options.Confidence), preciseAt: make([]int64, len(options.Goals))}
	var draws int64
	for _, n := range s.Nodes {
		draws += int64(len(n.scales))
	}
	if draws == 0 {
		return &estimate.Result{}, nil
	}
	r.limit = cmp.Or(options.Trials, max(options.Budget/draws, blockTrials))

	r.draw(0, &r.total)
	more := r.goesOn()
	if more {
		parallel.Ordered(ctx, options.Workers, (r.limit-1)/blockTrials,
			func(_ int, block int64, t *tally) { r.draw(block+1, t) },
			func(_ int64, t *tally) bool {
				r.total.merge(t)
				more = r.goesOn()
				return more
			})
	}
	return r.result(more), nil
}

func quantity(node int) estimate.Quantity {
	return estimate.Quantity{Node: node, Task: -1, Metric: MTTF}
}

type sampling struct {
	*Steady
	estimate.Options
	level stats.Level
	// limit is the most trials to run.
	limit int64
	total tally
	// preciseAt holds the trials at which each goal first reached the precision.
	preciseAt []int64
}

// tally sums lifetimes and their squares: the system's first, then each node's.
type tally struct {
	trials  int64
	moments []struct{ sum, squares float64 }
}

func (t *tally) add(place int, hours float64) {
	t.moments[place].sum += hours
	t.moments[place].squares += hours * hours
}

func (t *tally) merge(other *tally) {
	t.trials += other.trials
	for i, m := range other.moments {
		t.moments[i].sum += m.sum
		t.moments[i].squares += m.squares
	}
}

// draw overwrites t with a block of trials.
func (r *sampling) draw(block int64, t *tally) {
	t.trials = min(blockTrials, r.limit-block*blockTrials)
	t.moments = slices.Grow(t.moments[:0], len(r.Nodes)+1)[:len(r.Nodes)+1]
	clear(t.moments)
	stream := faults.NewStream(r.Seed, purpose, uint64(block))
	for range t.trials {
		system := math.Inf(1)
		for n, node := range r.Nodes {
			core := math.Inf(1)
			for _, scale := range node.scales {
				core = min(core, scale*math.Pow(stream.Gap(), 1/r.slope))
			}
			t.add(n+1, core)
			system = min(system, core)
		}
		t.add(0, system)
	}
}

// estimate returns that of a quantity, if it has one.
func (r *sampling) estimate(q estimate.Quantity) (estimate.Estimate, bool) {
	if q != quantity(q.Node) || q.Node < -1 || q.Node >= len(r.Nodes) ||
		q.Node < 0 && slices.ContainsFunc(r.Nodes, func(n Node) bool { return n.Err != nil }) ||
		q.Node >= 0 && len(r.Nodes[q.Node].scales) == 0 {
		return estimate.Estimate{}, false
	}
	m := r.total.moments[q.Node+1]
	mean, variance := stats.Mean(m.sum, m.squares, float64(r.total.trials))
	i := r.level.Normal(mean, math.Sqrt(variance))
	e := estimate.Estimate{
		Value: i.Value, Low: i.Low, High: i.High, StdError: i.StdError,
		Status: estimate.Sampled, Method: estimate.Crude, Trials: r.total.trials,
	}
	if e.Trials < leastTrials {
		e.Status = estimate.Unreliable
	}
	return e, true
}

// shortfall returns the factor by which an estimate's trials must grow to reach the precision.
func (r *sampling) shortfall(e estimate.Estimate) float64 {
	width := (e.High - e.Value) / e.Value / r.Precision
	return width * width
}

// goesOn reports whether to run another block.
func (r *sampling) goesOn() (more bool) {
	n := r.total.trials
	if n >= r.limit || r.Trials > 0 {
		return n < r.limit
	}
	for i, goal := range r.Goals {
		e, ok := r.estimate(goal.Quantity)
		if !ok {
			continue
		}
		if factor := r.shortfall(e); factor > 1 {
			more = more || factor*float64(n) <= float64(r.limit)
			continue
		}
		r.preciseAt[i] = cmp.Or(r.preciseAt[i], n)
		more = more || n < 4*r.preciseAt[i] && goal.Settled != nil && !goal.Settled(e)
	}
	return more
}

func (r *sampling) result(partial bool) *estimate.Result {
	found := &estimate.Result{Estimates: map[estimate.Quantity]estimate.Estimate{}, Partial: partial}
	for n := -1; n < len(r.Nodes); n++ {
		if e, ok := r.estimate(quantity(n)); ok {
			e.Imprecise = r.shortfall(e) > 1 && slices.ContainsFunc(r.Goals, func(g estimate.Goal) bool { return g.Quantity == quantity(n) })
			found.Estimates[quantity(n)] = e
		}
	}
	return found
}
