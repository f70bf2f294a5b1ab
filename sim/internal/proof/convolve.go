package proof

import (
	"math"
	"time"
)

// Chernoff's bound lets a fraction of a fault count, so where two or three cause a miss it is many
// decades too high. This file sums the jobs' demands outright instead, on a grid, rounding each up.

const (
	// gridCells is the number of cells between the least work and the time that there is.
	gridCells = 400
	// A cell whose probability is below forgotten counts as too much work, which keeps the sums short.
	forgotten = 1e-150
	// maxConvolutionSteps bounds the work on one processor.
	maxConvolutionSteps = 40_000_000
)

// excess is a distribution of work beyond the least, in cells: those that are not empty, and the probability of too much.
type excess struct {
	cells []cell
	over  float64
}

type cell struct {
	at int
	p  float64
}

// convolver counts its steps.
type convolver struct{ spent int }

// sum returns the distribution of the sum of two.
func (c *convolver) sum(a, b excess) excess {
	var dense [gridCells + 1]float64
	// The probabilities are upper bounds, and may add up to a little more than one.
	total := func(e excess) float64 {
		for _, x := range e.cells {
			e.over += x.p
		}
		return e.over
	}
	s := excess{over: a.over*total(b) + b.over*total(a)}
	for _, x := range a.cells {
		for _, y := range b.cells {
			if at := x.at + y.at; at <= gridCells {
				dense[at] += x.p * y.p
			} else {
				s.over += x.p * y.p
			}
		}
	}
	c.spent += len(a.cells)*len(b.cells) + gridCells/4
	for at := range dense {
		if p := dense[at]; p >= forgotten {
			s.cells = append(s.cells, cell{at, p})
		} else {
			s.over += p
		}
	}
	return s
}

// overrun bounds the probability that the jobs which some tasks release in a time s want at least s − extra. It returns 1 once its steps are spent.
func (c *convolver) overrun(s, extra time.Duration, tasks []loaded) float64 {
	room := s - extra - 1
	for _, t := range tasks {
		room = max(room-times(t.released(s), t.least()), -1)
	}
	if room < 0 {
		return 1
	}
	width, whole := room/gridCells+1, excess{cells: []cell{{0, 1}}}
	// Starting part of the way along the grid makes it end where the room does.
	whole.cells[0].at = gridCells - int(room/width)
	for _, t := range tasks {
		var job excess
		for _, d := range t.Alone.Demands {
			at := int(min((min(d.Time, t.Worst)-t.least()+width-1)/width, gridCells+1))
			if last := len(job.cells) - 1; last >= 0 && job.cells[last].at == at {
				job.cells[last].p += d.P
			} else if d.P > 0 {
				job.cells = append(job.cells, cell{at, d.P})
			}
		}
		for n := t.released(s); n > 0; n /= 2 {
			if c.spent > maxConvolutionSteps {
				return 1
			}
			if n%2 == 1 {
				whole = c.sum(whole, job)
			}
			if n > 1 {
				job = c.sum(job, job)
			}
		}
	}
	// Each job's probabilities are off by a few ulps, and so is each sum.
	const rounding = 1e-6
	return math.Min(whole.over*(1+rounding)+tiny, 1)
}

// least returns the shortest demand of a task's job.
func (t loaded) least() time.Duration { return min(t.Alone.Demands[0].Time, t.Worst) }
