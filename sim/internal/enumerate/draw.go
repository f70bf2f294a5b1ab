package enumerate

import (
	"math"
	"sort"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim/internal/engine"
)

// This file follows the times that jobs draw. A law of few values is followed exactly. Any other is
// cut into cells, and a job that falls in one takes its shortest time or its longest, as Times says.
// That bounds the schedule. The odds of a fault depend on the time too, and are bounded apart, by Lean.

const (
	// exactValues is the most values of a law that are each followed.
	exactValues = 32
	// trackCells is the number of cells of a longer law, and aloneCells that for a job on its own.
	trackCells, aloneCells = 16, 256
)

// Lean says which odds of a fault a job has whose time is known only to lie in a cell.
type Lean uint8

// The leans. A pass with the least odds has a true lower bound, and one with the greatest a true upper bound.
const (
	Greatest Lean = iota
	Least
)

// Coarse reports whether some task of a track has more execution times than are followed exactly.
func Coarse(track *engine.Track) bool {
	for i := range track.Tasks {
		if coarse(track.Tasks[i].Times) {
			return true
		}
	}
	return false
}

func coarse(law *engine.Law) bool { return law != nil && law.Count() > exactValues }

func (s *sweep) cellsOf(law *engine.Law) []engine.Cell {
	if s.cells[law] == nil && coarse(law) {
		s.cells[law] = law.Cells(s.fineness)
	} else if s.cells[law] == nil {
		s.cells[law] = law.Values()
	}
	return s.cells[law]
}

// holding returns the index of the cell that holds one of the law's values.
func holding(cells []engine.Cell, value int64) int {
	return sort.Search(len(cells)-1, func(i int) bool { return int64(cells[i].High) >= value })
}

// draw is Decide for a job's time or delay. Its options are the law's cells.
func (s *sweep) draw(c *engine.Choice, law *engine.Law) engine.Fate {
	delay := c.Cause() == engine.Delay
	if delay && s.Timeless {
		return engine.Fate{}
	}
	if coarse(law) && (delay || s.Times == Dropped) {
		// Only the usual value is followed. The first branch to come here drops the others.
		if len(s.taken) >= len(s.script) {
			s.abandon(s.p * law.Unusual())
		}
		s.p *= law.Odds.P[0]
		return engine.Fate{}
	}
	cells := s.cellsOf(law)
	taken := holding(cells, int64(law.Usual))
	if i := len(s.taken); i < len(s.script) {
		taken = s.script[i]
	} else {
		for other, cell := range cells {
			if other != taken && s.Work >= s.Limit {
				s.abandon(s.p * cell.P)
			} else if other != taken {
				s.leave(other, s.p*cell.P)
			}
		}
	}
	s.taken = append(s.taken, taken)
	s.p *= cells[taken].P
	if s.Times == Earliest {
		return law.Fate(cells[taken].Low)
	}
	return law.Fate(cells[taken].High)
}

// oddsOf returns those of a choice, or bounds on them if they depend on a time that is known only to lie in a cell.
//
// The probability of a class is (1 − e^(−aL))·e^(−bL) for an execution of length L. The first factor
// changes by no more than L does, and b is at most the hazard of a nanosecond.
func (s *sweep) oddsOf(c *engine.Choice) [engine.Options]float64 {
	odds, task := c.Odds.P, &s.track.Tasks[c.Task]
	if c.Cause() != engine.Transient || !coarse(task.Times) || s.Times == Dropped {
		return odds
	}
	cells, step := s.cellsOf(task.Times), kernels.Step{Version: c.Version, FullSpeed: c.FullSpeed}
	cell, length := cells[holding(cells, int64(c.Size))], float64(c.Timing.Length)
	shortest, longest := float64(task.Length(step, cell.Low))/length, float64(task.Length(step, cell.High))/length
	hit, spared := longest, math.Exp(c.Odds.Hazard*(1-shortest))
	if s.Lean == Least {
		hit, spared = shortest, math.Exp(c.Odds.Hazard*(1-longest))
	}
	for option := range faults.Class(engine.Options) {
		switch {
		case c.Odds.Hazard > sureHazard && s.Lean == Greatest:
			odds[option] = 1
		case c.Odds.Hazard > sureHazard:
			odds[option] = 0
		case option == faults.Benign:
			odds[option] = min(odds[option]*spared, 1)
		default:
			odds[option] = min(odds[option]*spared*hit, 1)
		}
	}
	return odds
}

// sureHazard is one beyond which the odds of the lesser classes may have underflowed.
const sureHazard = 600
