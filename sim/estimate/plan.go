package estimate

import (
	"math"
	"slices"
)

// plan sets the trials that each part is to have after the next round, and
// returns false if no goal needs more, or can be met within the limit.
func (b *batch) plan() (more bool) {
	left := float64(b.limit - b.jobs)
	for _, s := range b.subjects {
		for _, metric := range []Metric{DUE, SDC, Miss, Failure} {
			q := Quantity{s.failure.Node, s.failure.Task, metric}
			g, most := b.goalOf[q], math.Inf(1)
			if g == nil {
				g, most = &goal{}, courtesyTrials
			}
			if s.failure == SystemFailure() && metric != Failure {
				continue
			}
			parts := slices.DeleteFunc(s.partsOf(q), func(p *part) bool { return p.proposal == nil })
			e, _ := b.run.estimate(q)
			growth := g.growth(e, b.Precision)
			if growth <= 1 {
				continue
			}
			trials := allot(parts, e, growth)
			if (b.goalOf[q] != nil || worthMending(parts)) && markCostly(parts, trials) {
				more = true
			} else {
				more = grow(parts, trials, most, &left) || more
			}
		}
	}
	return more
}

// allot returns the trials for each part that shrink the variance of their sum by
// the given factor at the least work (Neyman's allocation). A part that cannot
// be trusted, and matters, is at least doubled.
func allot(parts []*part, e Estimate, growth float64) []float64 {
	trials := make([]float64, len(parts))
	spread := func(p *part) float64 { return p.summary.StdError / e.Value * math.Sqrt(float64(p.sums.Trials)) }
	cost := func(p *part) float64 { return math.Sqrt(float64(p.sums.Work+1) / float64(p.sums.Trials)) }
	var variance, total float64
	for _, p := range parts {
		variance, total = variance+square(p.summary.StdError/e.Value), total+spread(p)*cost(p)
	}
	// Where plain trials hold nearly all of the variance, more of these will not help.
	helps := variance > 0.05*square(e.StdError/e.Value)
	for i, p := range parts {
		if helps {
			trials[i] = spread(p) / cost(p) * total * growth / variance
		}
		if p.summary.Seen && !p.summary.Trusted && e.Status == Unreliable {
			trials[i] = max(trials[i], 2*float64(p.sums.Trials))
		}
	}
	return trials
}

// worthMending reports whether a quantity that is no goal is to be retrained all
// the same: once, if a few outliers spoil a proposal that is otherwise good.
func worthMending(parts []*part) bool {
	return len(parts) == 1 && parts[0].retrained == 0 && !parts[0].summary.Trusted && parts[0].summary.Effective >= 50
}

// markCostly marks the parts to retrain, and reports whether there are any.
func markCostly(parts []*part, trials []float64) (some bool) {
	for i, p := range parts {
		probes, drawn := trials[i]*float64(p.proposal.Probes()), float64(p.sums.Trials)
		// Each time, the proposal must be worse for it to be worth another try.
		poor := drawn*float64(p.proposal.Probes()) > math.Ldexp(poorVariance, int(p.retrained))*p.summary.Effective
		if p.retrained < maxRetrainings && (poor && probes > costlyProbes && trials[i] > 4*drawn || !p.summary.Trusted && trials[i] > drawn) {
			p.costly, some = true, true
		}
	}
	return some
}

// grow moves the parts towards the given trials, unless those are more than most,
// or clearly cost more than the work left.
func grow(parts []*part, trials []float64, most float64, left *float64) (grew bool) {
	work := func(p *part, trials float64) float64 {
		return max(0, trials-float64(p.wanted)) * float64(p.sums.Work) / float64(p.sums.Trials)
	}
	var needed float64
	for i, p := range parts {
		if needed += work(p, trials[i]); trials[i] > most || needed > 2**left {
			return false
		}
	}
	for i, p := range parts {
		if next := min(trials[i], maxRoundGrowth*float64(p.sums.Trials)); next > float64(p.wanted) {
			*left -= work(p, next)
			p.wanted, grew = int64(math.Ceil(next)), true
		}
	}
	return grew
}
