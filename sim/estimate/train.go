package estimate

import (
	"cmp"
	"slices"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/proof"
	"github.com/upset/upset/sim/internal/rare"
)

// restart forgets the part's trials, and asks for the given number, or for the least.
// Its blocks go on counting, so that no stream is used twice.
func (p *part) restart(trials int64) {
	p.sums, p.wanted = rare.Sums{}, cmp.Or(trials, int64(max(leastTrials, leastProbes/p.proposal.Probes())))
}

// retrain fits better proposals to the costly parts, and starts their trials afresh.
func (b *batch) retrain() error {
	parts := slices.DeleteFunc(slices.Clone(b.parts), func(p *part) bool { return !p.costly })
	limit := min(maxTrainingJobs, (b.limit-b.jobs)/int64(3*len(parts)+1))
	return b.each(len(parts), func(i int) (int64, error) {
		p := parts[i]
		p.costly, p.retrained = false, p.retrained+1
		better, work, err := p.proposal.Retrain(b.ctx, &p.sums, faults.NewStream(b.Seed, trainStream+p.id, p.retrained), limit)
		if err == nil {
			p.proposal = better
			p.restart(0)
		}
		return work, err
	})
}

// rareNode returns the node on which to sample a part, and its target there.
func (b *batch) rareNode(p *part) (*rare.Node, rare.Target, error) {
	n := &b.nodes[p.node]
	apart := n.track.MeanStretch() > aloneAbove || n.track.Hazard() > aloneHazard
	if p.target.Task == rare.AnyTask && apart && !slices.ContainsFunc(n.known, func(t proof.Task) bool { return !t.Isolated }) {
		if track, err := n.track.Apart(b.ctx); err != nil {
			return nil, p.target, err
		} else if track != nil {
			node, err := rare.NewNode(b.ctx, track, n.known)
			return node, p.target, err
		}
	}
	if n.rare == nil {
		var err error
		if n.rare, err = rare.NewNode(b.ctx, n.track, n.known); err != nil {
			return nil, p.target, err
		}
	}
	if p.target.Task == rare.AnyTask || !n.known[p.target.Task].Isolated || !apart {
		return n.rare, p.target, nil
	}
	alone, err := n.rare.Alone(b.ctx, p.target.Task)
	p.alone = true
	return alone, rare.Target{Outcomes: p.target.Outcomes}, err
}

// train gives the parts their proposals, and drops the parts that get none: those
// that no pattern was found to hit, and those that the budget cannot pay for.
func (b *batch) train() error {
	type job struct {
		part      *part
		node      *rare.Node
		target    rare.Target
		exhausted bool
	}
	var jobs []job
	left := float64(b.limit - b.jobs)
	for _, p := range b.parts {
		node, target, err := b.rareNode(p)
		if err != nil {
			return err
		}
		if least := node.ProbeWork() * leastProbes; least <= left || b.Trials > 0 {
			jobs, left = append(jobs, job{part: p, node: node, target: target}), left-least
		}
	}
	limit := min(maxTrainingJobs, (b.limit-b.jobs)/int64(3*len(jobs)+1))
	fit := func(misses bool) error {
		return b.each(len(jobs), func(i int) (work int64, err error) {
			if j := &jobs[i]; misses == (j.target.Outcomes == engine.Miss.Set()) {
				stream := faults.NewStream(b.Seed, trainStream+j.part.id, 0)
				j.part.proposal, work, err = j.node.Train(b.ctx, j.target, b.rival(j.part), stream, limit)
				j.exhausted = work >= limit/2
			}
			return work, err
		})
	}
	// Misses come last: they are the dearest to search for, and often dwarfed by the rest.
	err := fit(false)
	if err == nil {
		err = fit(true)
	}
	b.starved = b.starved || len(jobs) < len(b.parts) || slices.ContainsFunc(jobs, func(j job) bool { return j.exhausted && j.part.proposal == nil })
	for _, p := range b.parts {
		searched := slices.ContainsFunc(jobs, func(j job) bool { return j.part == p && !j.exhausted })
		p.dropped = p.steered && p.proposal == nil && (!searched || b.rival(p) == 0)
	}
	b.parts = slices.DeleteFunc(b.parts, func(p *part) bool { return p.proposal == nil })
	return err
}

// rival returns, for a task's misses that are no goal themselves, about how often
// the task fails in other ways. On a small node it returns 0, since a full search is cheap.
func (r *run) rival(p *part) float64 {
	q := Quantity{p.node, int(p.target.Task), Miss}
	if p.target.Outcomes != engine.Miss.Set() || r.goalOf[q] != nil || r.nodes[p.node].track.Len() <= smallNodeJobs {
		return 0
	}
	s, sum := r.subjectOf(q), 0.0
	for _, other := range s.parts {
		if other == p {
			continue
		}
		if other.proposal != nil {
			sum += other.proposal.Guess()
		} else {
			sum += r.partValue(s, other)
		}
	}
	return sum
}
