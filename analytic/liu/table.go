package liu

import (
	"math"
	"time"
)

// A sheet has a table for each stage. Together they are a dynamic program that runs
// backward over the time held, with loads rounded to a grid in one direction.
type sheet []table

// A table gives the mean of 1 − exp(−M/scale), where M is the worst excess over the
// room from its stage on. With a scale of 0, that is the risk of any excess.
type table struct {
	room, step time.Duration
	// bias is added to a time before it is cut to whole steps.
	bias  time.Duration
	scale float64
	// loss has an entry for each multiple of step that fits the room.
	loss []float64
}

// A direction is a way to round.
type direction int

const (
	down direction = iota
	nearest
	up
)

func (d direction) bias(step time.Duration) time.Duration {
	return [...]time.Duration{down: 0, nearest: step / 2, up: step - 1}[d]
}

func (t *table) steps(d time.Duration) time.Duration { return (d + t.bias) / t.step }

// at returns the loss for a time held.
func (t *table) at(held time.Duration) float64 {
	i := t.steps(held)
	if i < time.Duration(len(t.loss)) {
		return t.loss[i]
	}
	last := t.loss[len(t.loss)-1]
	return last + (1-last)*t.excess(i*t.step-t.room)
}

// excess returns the loss from exceeding the room by d, which is above zero.
func (t *table) excess(d time.Duration) float64 {
	if t.scale == 0 {
		return 1
	}
	return -math.Expm1(-float64(d) / t.scale)
}

// fill computes t from the table of the next stage, which is nil after the last. It
// follows the error counts below counts, and takes the rest together.
func (t *table) fill(next *table, errors law, counts int, wcet time.Duration, round direction) {
	cells := int(t.room/t.step) + 1
	after := t.after(next, cells, int(min(t.steps(time.Duration(counts)*wcet), time.Duration(cells))))
	t.loss = make([]float64, cells)
	for k := range counts + 1 {
		p := errors.atLeast[k]
		if k < counts {
			p = errors.exactly[k]
		}
		from := after[min(t.steps(time.Duration(k)*wcet), time.Duration(len(after))):]
		beyond := after[len(after)-1]
		if k == counts && round == up {
			from, beyond = nil, 1
		}
		from = from[:min(len(from), cells)]
		addScaled(t.loss, from, p)
		for i := len(from); i < cells; i++ {
			t.loss[i] += p * beyond
		}
	}
}

// after returns the loss at the end of t's stage, for its cells and some beyond.
func (t *table) after(next *table, cells, beyond int) []float64 {
	if t.scale == 0 {
		beyond = 0
	}
	loss := make([]float64, cells+1+beyond)
	switch {
	case next == nil:
	case next.step == t.step:
		copy(loss[:cells], next.loss)
	default:
		for i := range cells {
			loss[i] = next.at(time.Duration(i) * t.step)
		}
	}
	share, each := t.excess(time.Duration(cells)*t.step-t.room), t.excess(t.step)
	for i := cells; i < len(loss); i++ {
		loss[i], share = loss[i-1]+(1-loss[i-1])*share, each
	}
	return loss
}
