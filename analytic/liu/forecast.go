package liu

import "math"

// A forecast is what the stages from some point on can do to the score of a state.
type forecast struct {
	// taken is the share of the score that their overloads take.
	taken estimate
	// returned is the most that they add to Δ: Algorithm 2 may hand back what it took
	// at an earlier point.
	returned float64
	// hopeless is a lower bound on the final loss.
	hopeless float64
	// stake is about how much of the score is lost to view if the state is pruned.
	stake float64
}

func (o *outlook) forecast(i int, s *state) forecast {
	var f forecast
	logCeiling := o.logCeiling(s.errors, s.load.least-s.held.most)
	logHope := min(logCeiling, o.logHope(i, s))
	f.taken.high = math.Exp(min(o.logRisk(i, s), 0))
	if c := o.chart; c != nil && i < len(c.low) {
		f.taken.high = min(f.taken.high, c.high[i].at(s.held.most))
		if o.by.traps {
			f.taken.value = c.typical[i].at(s.held.typical())
			logHope = min(logHope, logCeiling+math.Log1p(-min(c.taken[i].at(s.held.least), 1)))
		} else {
			// The bounds may be decades apart, so take their geometric mean.
			f.taken.low = min(c.low[i].at(s.held.least), f.taken.high)
			f.taken.value = math.Sqrt(f.taken.low) * math.Sqrt(f.taken.high)
		}
	}
	f.hopeless, f.stake = -math.Expm1(logHope), f.taken.width()
	if o.by.traps {
		f.returned = f.taken.high * math.Exp(logCeiling)
		f.stake = f.returned
	}
	f.stake = min(f.stake, 1-f.hopeless)
	return f
}

// final returns the loss of s at the end of the cycle.
//
// Its upper bound takes the lateness of the errors to come and the overloads as
// independent. Both grow with every error, so that is safe (Harris's inequality).
func (o *outlook) final(i int, s state, f forecast) estimate {
	s.suffer(-math.Expm1(o.ahead[i].calm))
	low := s.loss.low + (1-s.loss.low)*f.taken.low - f.returned
	value := s.loss.value + (1-s.loss.value)*f.taken.value
	high := s.loss.high + (1-s.loss.high)*f.taken.high
	return estimate{low, min(max(value, low), high), high}.within(f.hopeless, 1)
}
