package chain

import (
	"context"
	"math"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/components/internal/trials"
	"github.com/upset/upset/sim/estimate"
)

const (
	// A chain whose swarm outlasts patientRounds is folded, but at most mostFolds times.
	patientRounds, mostFolds = 300, 64
	planningEvents           = 50_000_000
)

// Rare is a sampler by splitting, whose outputs are those of [Chain.Plain].
type Rare struct {
	*trials.Sampler
	// Slack bounds the relative error that folding brings, and is 0 if nothing is folded.
	Slack float64
	// Drift is the part of Slack that comes from taking a folded stay for exponential.
	Drift float64
	// Periodic is set if folding may have lost the phase of a discrete chain.
	Periodic bool
}

// Rare returns the sampler for a time, or for +Inf. It approximates only well within a relative precision.
func (c *Chain) Rare(ctx context.Context, until, precision float64) Rare {
	var (
		r     Rare
		folds [][]bool
	)
	excursions, brief := int(min(max(4/precision, 64), 1e5)), until*precision/100
	// The plan need not follow the seed, since any plan will do.
	d := trials.NewDraw(ctx, faults.NewStream(0, 0x93<<56, 0), planningEvents)
	level, folding := c, int64(0)
	for len(folds) < mostFolds && level.lingers(d, until) {
		keep, fewer, periodic := level.anchors(brief, until)
		if !fewer || !d.Spend(1) {
			break
		}
		before := d.Events()
		folded, longest := level.fold(d, keep, 64)
		folding += (d.Events() - before) * int64(excursions) / 64
		for i, s := range level.states {
			if !keep[i] {
				longest = max(longest, s.hold)
			}
		}
		r.Drift, r.Periodic = max(r.Drift, 4*longest/until), r.Periodic || periodic && level == c
		folds, level = append(folds, keep), folded
	}
	repeats := 1
	if len(folds) > 0 {
		// A trial spends about as much on the folded chain as on folding it.
		before := d.Events()
		level.newSwarm(until, nil).average(d, 4, make([]float64, len(c.states)))
		r.Slack, repeats = r.Drift+0.2/float64(excursions), 1+int(min(folding/(1+(d.Events()-before)/4), int64(excursions)))
	}
	r.Sampler = &trials.Sampler{Method: estimate.Importance, Width: len(c.states), New: func() trials.Trial {
		s := c.newSwarm(until, nil)
		return func(d *trials.Draw, out []float64) {
			level := c
			for _, keep := range folds {
				if level, _ = level.fold(d, keep, excursions); !d.Spend(1) {
					return
				}
			}
			if level != c {
				s = level.newSwarm(until, nil)
			}
			s.average(d, repeats, out)
		}
	}}
	return r
}

// lingers reports whether a swarm goes round loops for long.
func (c *Chain) lingers(d *trials.Draw, until float64) bool {
	s := c.newSwarm(until, nil)
	for range 4 {
		if s.start(d); !s.run(d, patientRounds+len(c.states)) {
			return true
		}
	}
	return false
}

// average runs so many swarms, and adds their mean to out, by the original chain's states.
func (s *swarm) average(d *trials.Draw, repeats int, out []float64) {
	clear(s.out)
	for i := 0; i < repeats && d.Spend(1); i++ {
		s.start(d)
		s.run(d, math.MaxInt)
	}
	for i, sum := range s.out {
		for _, p := range s.states[i].inner {
			out[p.State] += p.Weight * sum / float64(repeats)
		}
	}
	for i := 0; math.IsInf(s.ends[0], 1) && i < len(s.lead); i++ {
		out[s.lead[i].State] += s.lead[i].Weight
	}
}
