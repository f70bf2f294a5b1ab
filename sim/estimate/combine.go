package estimate

import (
	"math"
	"slices"

	"github.com/upset/upset/sim/internal/crude"
	"github.com/upset/upset/sim/internal/rare"
)

// estimate returns what is known of a quantity so far.
func (r *run) estimate(q Quantity) (Estimate, bool) {
	s, outcomes := r.subjectOf(q), metricOutcomes[q.Metric]
	if s == nil {
		return r.plainEstimate(r.tally(), q, outcomes)
	}
	if outcomes &= s.possible; outcomes == 0 {
		e := Estimate{Status: Certain, Method: Crude, Trials: r.Trials}
		if r.Method == Importance {
			e.Method = Importance
		}
		return e, true
	}
	var seen []*part
	rest := outcomes
	for _, p := range s.partsOf(q) {
		if p.summary.Seen {
			seen, rest = append(seen, p), rest&^p.target.Outcomes
		}
	}
	plain, _ := r.plainEstimate(r.tallyFor(s), q, outcomes)
	if len(seen) == 0 {
		if q != s.failure && plain.Status == Unseen {
			// A way to fail is no likelier than failure as a whole.
			if whole, _ := r.estimate(s.failure); whole.Status != Unreliable {
				plain.High = min(plain.High, whole.High)
			}
		}
		return plain, true
	}
	var common Estimate
	if rest != 0 {
		common, _ = r.plainEstimate(r.tallyFor(s), q, rest)
	}
	e := r.combine(q == SystemFailure(), seen, common)
	if slices.ContainsFunc(s.partsOf(q), func(p *part) bool { return p.dropped }) {
		// Only the plain trials say anything of a part that was dropped.
		e.High = max(e.High, plain.High)
	}
	// Plain trials that saw the event several times are a second opinion.
	if plain.interval().Width() < 1 && plain.Low > 2*e.High {
		e.Status = Unreliable
	}
	return e, true
}

// tallyFor returns the plain trials to read a subject from. Those drawn for it
// come before the survey, which picked its method by the very counts in question.
func (r *run) tallyFor(s *subject) *crude.Tally {
	if s.plain != 0 && r.plain.Trials > 0 && r.goalOf[s.failure] != nil {
		return &r.plain
	}
	return r.tally()
}

const (
	// A part that failed its diagnostics spoils a sum unless it is a smaller share than this.
	harmlessShare = 1e-3
	// An estimate that failed them is still reported as negligible if it is this far below the limit.
	negligibleMargin = 1e-10
)

// combine joins independent estimates: those of importance sampling, and for a
// task that of its other outcomes. Nodes fail independently, so the system
// survives with the product of their chances; a task's outcomes add up.
func (r *run) combine(nodes bool, parts []*part, common Estimate) Estimate {
	value, stdError, trials := common.Value, common.StdError, int64(0)
	if common.Value > 0 {
		trials = common.Trials
	}
	for _, p := range parts {
		v, se := min(p.summary.Value, 1), p.summary.StdError
		if nodes {
			value, stdError = value+v*(1-value), math.Hypot(stdError*(1-v), se*(1-value))
		} else {
			value, stdError = value+v, math.Hypot(stdError, se)
		}
		trials += p.sums.Trials
	}
	if r.Trials > 0 {
		trials = min(trials, r.Trials) // each trial runs every part once
	}
	e := newEstimate(r.level.Normal(min(value, 1), stdError), Importance, trials)
	// The plain part's interval is not always a normal one.
	below, above := common.Value-common.Low, common.High-common.Value
	if common.Value > 0 {
		e.Low, e.High = max(0, min(e.Low, e.Value-below)), max(e.High, e.Value+above)
	}
	e.High = min(e.High, 1)

	var inverse float64
	for _, p := range parts {
		share := p.summary.Value / value
		inverse += share * share / p.summary.Effective
		e.LargestShare = max(e.LargestShare, share*p.summary.LargestShare)
		if !p.summary.Trusted && !(share < harmlessShare) {
			e.Status = Unreliable
		}
	}
	if common.Value > 0 {
		inverse += square(common.StdError / value)
	}
	if inverse > 0 {
		e.EffectiveSamples = 1 / inverse
	}
	if value < smallestValue || e.Status == Unreliable && e.High < rare.Negligible*negligibleMargin {
		return Estimate{High: rare.Negligible, Status: Negligible, Method: Importance, Trials: trials}
	}
	return e
}

// smallestValue is the least probability that a float64 holds with digits to spare.
const smallestValue = 1e-290

// partValue returns the probability of a part's target, as far as it is known.
func (r *run) partValue(s *subject, p *part) float64 {
	if p.summary.Seen || s.failure == SystemFailure() {
		return p.summary.Value
	}
	e, _ := r.plainEstimate(r.tallyFor(s), s.failure, p.target.Outcomes)
	return e.Value
}
