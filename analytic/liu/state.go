package liu

import "time"

// An estimate is a value with bounds that hold the truth.
type estimate struct{ low, value, high float64 }

func (e estimate) plus(o estimate) estimate {
	return estimate{e.low + o.low, e.value + o.value, e.high + o.high}
}

func (e estimate) times(x float64) estimate { return estimate{e.low * x, e.value * x, e.high * x} }

func (e estimate) width() float64 { return e.high - e.low }

// within narrows the estimate to other bounds that also hold.
func (e estimate) within(low, high float64) estimate {
	clamp := func(x float64) float64 { return min(max(x, low), high) }
	return estimate{clamp(e.low), clamp(e.value), clamp(e.high)}
}

// A span is the range of a load over the patterns of a state.
type span struct {
	least, most time.Duration
	mean        float64
	// cell is the load with each WCET rounded to the walk's grid. States with the
	// same cells are merged; no bound depends on it.
	cell int64
}

func (s span) plus(load time.Duration, cells int64) span {
	return span{s.least + load, s.most + load, s.mean + float64(load), s.cell + cells}
}

// join takes in another span, which has that share of the joint probability.
func (s *span) join(o *span, share float64) {
	s.least, s.most = min(s.least, o.least), max(s.most, o.most)
	s.mean += (o.mean - s.mean) * share
}

func (s span) typical() time.Duration { return min(max(time.Duration(s.mean), s.least), s.most) }

// A state stands for a set of patterns over the stages so far. Where its spans are
// single points, these patterns have the same future, and merging them is exact.
type state struct {
	probability float64
	// loss is the mean of one less the score, were no further error to come.
	loss estimate
	// errors counts the erroneous copies. It stays 0 under ζ, which has no use for it.
	errors int
	// load is the WCET of all erroneous copies: REC_LOAD of Algorithm 1.
	load span
	// held is the time that they are allowed: ERR_LOAD of Algorithm 2.
	held span
}

func (s *state) join(o *state) {
	total := s.probability + o.probability
	mine, theirs := s.probability/total, o.probability/total
	s.probability = total
	s.loss = s.loss.times(mine).plus(o.loss.times(theirs))
	s.load.join(&o.load, theirs)
	s.held.join(&o.held, theirs)
}

// suffer multiplies the score by 1 − loss.
func (s *state) suffer(loss float64) {
	s.loss = s.loss.times(1 - loss).plus(estimate{loss, loss, loss})
}

// check passes a checking point, which has that much room, or cells of the grid.
func (s *state) check(by score, room time.Duration, cells int64) {
	if s.held.most <= room {
		return
	}
	squeezed := estimate{
		by.squeezed(s.errors, s.load.least, room),
		by.squeezed(s.errors, s.load.typical(), room),
		by.squeezed(s.errors, s.load.most, room),
	}
	if s.held.least > room {
		s.loss = squeezed
	} else {
		// An unknown part of the patterns overloads the point. The bounds hold
		// wherever among them the loss so far may lie.
		s.loss.low = max(0, s.loss.low-(1-squeezed.low))
		s.loss.high = min(1, s.loss.high+squeezed.high)
		if s.held.typical() > room {
			s.loss.value = squeezed.value
		}
	}
	s.held = span{min(s.held.least, room), room, min(s.held.mean, float64(room)), min(s.held.cell, cells)}
}
