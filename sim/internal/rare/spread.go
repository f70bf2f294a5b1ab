package rare

import (
	"math"
	"slices"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/internal/engine"
)

// Where a backlog drains slowly, an episode lasts for thousands of jobs, and its faults may lie
// anywhere in it. No one such pattern is likelier than those that a search finds, but there are far
// more of them. A policy that multiplies the fault rate draws them all alike.

// spread is that policy.
type spread struct {
	// factor multiplies the odds of every fault, and near those of the jobs from the job last on.
	factor, near float64
	last         int32
}

func (s *spread) odds(d *decision, _ int32, _ *memo, q *odds) {
	factor := s.factor
	if d.Job >= s.last {
		factor = s.near
	}
	wrong := d.p[1] + d.p[2] + d.p[3]
	if wrong == 0 {
		*q = d.p
		return
	}
	factor = max(1, min(factor, 0.5/wrong))
	q.scale(&d.p, &odds{1, factor, factor, factor})
}

func (*spread) timing(*decision) times { return times{bins: naturalTiming} }

const (
	// An episode is long if one fault can make it last for longEpisode jobs.
	longEpisode = 64
	maxSpreads  = 3
)

// spreads returns policies for episodes of the longest length that one fault causes, and of shorter ones, if that is long.
func (t *trainer) spreads(needed int32) (all []policy) {
	const tries = 16
	track, longest := t.node.track, 0.0
	p := t.node.newPlayer(t.engine, engine.Target{Task: engine.AnyTask})
	for i := 0; i < tries && t.below(t.limit*7/8)(); i++ {
		at := t.node.drawSite(t.node.natural, t.stream)
		from := t.engine.Work
		p.replay(pattern{{at.address(), engine.Fate{Option: faults.Class(at.option), When: 0.99}}})
		stretch := track.StretchOf(at.job)
		// A long stretch alone lets no fault meet a distant one.
		if jobs := float64(t.engine.Work - from); jobs > 2*float64(track.Start(stretch+1)-track.Start(stretch)) || track.Stretches() == 1 {
			longest = max(longest, jobs)
		}
	}
	perJob := track.Hazard() / float64(track.Len())
	for length := longest; length >= longEpisode && len(all) < maxSpreads; length /= 5 {
		s := &spread{factor: float64(max(1, needed-1)) / (length * perJob), last: int32(track.Len())}
		// A short window needs its last fault close by.
		if near := t.node.near; near > 0 && float64(track.Window[1]-near) < length/4 {
			s.last, s.near = near, 1/(float64(int32(track.Len())-near)*perJob)
		}
		all = append(all, s)
	}
	return all
}

// fallback returns the logarithm of the weight that the episodes of some patterns would typically have,
// against the estimate, if only the spread policies drew them. A way to fail that the learned
// parts have missed has about that weight, and shows only after some multiple of as many trials.
func (t *trainer) fallback(p *Proposal, starts []pattern) float64 {
	only := &Proposal{node: p.node}
	for _, part := range p.parts.items {
		if _, is := part.policy.(*spread); is {
			only.parts.add(part, part.share)
		}
	}
	var logs []float64
	s, more := t.node.newPlayer(t.engine, t.target), t.below(t.engine.Work+t.limit/32)
	for _, start := range starts {
		if only.parts.total() > 0 && (logs == nil || more()) && s.replay(start) {
			logs = append(logs, only.logWeight(s.site(), s.decisions, &t.starts, &t.probe.memo))
		}
	}
	if logs == nil {
		return math.Inf(-1)
	}
	slices.Sort(logs)
	return logs[len(logs)/2] + math.Log(p.parts.total()/only.parts.total()) - t.inWeights(p.logScale)
}
