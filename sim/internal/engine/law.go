package engine

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim"
)

// Law is the distribution of a time that each job draws: how long it takes, or how late it is ready.
//
// The fault-free schedule has every job at the Usual value, which is option 0 of the draw. Any other
// value is a departure from that schedule as a fault is, with the option Less, More or Far. It has a place
// on that option's side, from 1 at the extreme inward, so that a tail keeps its digits.
type Law struct {
	Least, Usual, Most time.Duration
	Odds               Odds
	// values holds those of a list in rising order, and is nil if the law is uniform.
	values []Cell
	// sides holds a list's values by option, the extreme first.
	sides [Options][]place
	// extremes holds the value at place 1 of each side.
	extremes [Options]time.Duration
}

// The options of a draw, besides 0. Far holds the longest values of a list, if they have less than
// farShare of all that is longer than usual. A sampler can then seek them out as it does a fault.
const (
	Less = faults.SDC
	Far  = faults.DUE
	More = faults.Trap

	farShare = 1e-3
)

// place is a value on one side of a law, with the share of that side that lies there or further out.
type place struct {
	at   time.Duration
	upTo float64
}

// Cell is the values of a law from Low to High, which have the probability P together.
type Cell struct {
	Low, High time.Duration
	P         float64
}

// timesOf returns the law of a task's execution times, or nil if they are all its WCET.
func timesOf(t *sim.Task) *Law {
	switch {
	case t.ExecutionTimes != nil:
		return listed(t.ExecutionTimes, t.UsualTime())
	case t.BCET > 0 && t.BCET < t.WCET:
		return uniform(t.BCET, t.UsualTime(), t.WCET)
	}
	return nil
}

// uniform gives each whole nanosecond from least to most the same probability.
func uniform(least, usual, most time.Duration) *Law {
	l, n := &Law{Least: least, Usual: usual, Most: most}, float64(most-least+1)
	l.Odds.P[0], l.Odds.P[Less], l.Odds.P[More] = 1/n, float64(usual-least)/n, float64(most-usual)/n
	l.Odds.Hazard = math.Log(n)
	l.extremes[Less], l.extremes[More] = least, most
	return l
}

func listed(d *sim.Distribution, usual time.Duration) *Law {
	var (
		all   []Cell
		total float64
	)
	for i, p := range d.Probabilities {
		if p > 0 {
			all = append(all, Cell{d.Times[i], d.Times[i], p})
			total += p
		}
	}
	slices.SortStableFunc(all, func(a, b Cell) int { return cmp.Compare(a.Low, b.Low) })
	l := &Law{Least: all[0].Low, Usual: usual, Most: all[len(all)-1].Low}
	l.values = join(all, func(t time.Duration) time.Duration { return t })
	var longer, tail float64
	for i := range l.values {
		l.values[i].P /= total
		if l.values[i].Low > usual {
			longer += l.values[i].P
		}
	}
	l.extremes[Less], l.extremes[Far], l.extremes[More] = l.Least, l.Most, l.Most
	for _, v := range slices.Backward(l.values) {
		tail += v.P
		if tail >= farShare*longer {
			l.extremes[More] = v.Low
			break
		}
	}
	add := func(v Cell, option faults.Class) {
		if fate := l.Fate(v.Low); fate.Option == option {
			l.Odds.P[option] += v.P
			l.sides[option] = append(l.sides[option], place{fate.At, l.Odds.P[option]})
		}
	}
	for i, v := range l.values {
		add(v, 0)
		add(v, Less)
		add(l.values[len(l.values)-1-i], More)
		add(l.values[len(l.values)-1-i], Far)
	}
	for option, side := range l.sides {
		for i := range side {
			side[i].upTo /= l.Odds.P[option]
		}
	}
	l.Odds.Hazard = -math.Log(l.Odds.P[0])
	if other := l.Unusual(); other < 0.5 {
		l.Odds.Hazard = -math.Log1p(-other)
	}
	return l
}

// join merges the neighbours to which a function gives the same number.
func join(cells []Cell, number func(time.Duration) time.Duration) (joined []Cell) {
	for _, c := range cells {
		last := len(joined) - 1
		if last < 0 || number(joined[last].Low) != number(c.Low) {
			joined = append(joined, c)
			continue
		}
		joined[last].High = c.High
		joined[last].P += c.P
	}
	return joined
}

// Unusual returns the probability of any value but the usual one.
func (l *Law) Unusual() float64 { return l.Odds.P[Less] + l.Odds.P[Far] + l.Odds.P[More] }

// Count returns the number of the law's values.
func (l *Law) Count() int64 {
	if l.values != nil {
		return int64(len(l.values))
	}
	return int64(l.Most-l.Least) + 1
}

// Cells divides the values into at most n cells of one width, in rising order.
func (l *Law) Cells(n int64) (cells []Cell) {
	width := (l.Most-l.Least)/time.Duration(n) + 1
	if l.values != nil {
		return join(l.values, func(t time.Duration) time.Duration { return (t - l.Least) / width })
	}
	for low := l.Least; low <= l.Most; low += width {
		high := min(low+width-1, l.Most)
		cells = append(cells, Cell{low, high, float64(high-low+1) / float64(l.Count())})
	}
	return cells
}

// Values returns a cell for each value.
func (l *Law) Values() []Cell {
	if l.values != nil {
		return l.values
	}
	return l.Cells(l.Count())
}

// Fate returns that of a draw which gives a value from Least to Most.
func (l *Law) Fate(value time.Duration) Fate {
	switch {
	case value < l.Usual:
		return Fate{Option: Less, At: value - l.Least + 1}
	case value > l.extremes[More]:
		return Fate{Option: Far, At: l.Most - value + 1}
	case value > l.Usual:
		return Fate{Option: More, At: l.extremes[More] - value + 1}
	}
	return Fate{}
}

// Value returns what a draw gives.
func (l *Law) Value(fate Fate) time.Duration {
	at := fate.At
	if at == 0 && fate.Option != 0 {
		at = l.place(fate.Option, fate.When)
	}
	switch fate.Option {
	case Less:
		return l.Least + at - 1
	case More, Far:
		return l.extremes[fate.Option] - at + 1
	}
	return l.Usual
}

// length returns the last place of a side.
func (l *Law) length(option faults.Class) time.Duration {
	switch side := l.sides[option]; {
	case len(side) > 0:
		return side[len(side)-1].at
	case option == Less:
		return l.Usual - l.Least
	}
	return l.Most - l.Usual
}

// place returns the one at a quantile of a side.
func (l *Law) place(option faults.Class, quantile float64) time.Duration {
	if side := l.sides[option]; len(side) > 0 {
		return side[sort.Search(len(side)-1, func(i int) bool { return side[i].upTo > quantile })].at
	}
	return min(1+time.Duration(quantile*float64(l.length(option))), l.length(option))
}

// quantile returns the share of a side that lies within so many places of its extreme.
func (l *Law) quantile(option faults.Class, within time.Duration) float64 {
	side := l.sides[option]
	if len(side) == 0 {
		return float64(max(0, min(within, l.length(option)))) / float64(l.length(option))
	}
	if n := sort.Search(len(side), func(i int) bool { return side[i].at > within }); n > 0 {
		return side[n-1].upTo
	}
	return 0
}

func (l *Law) mean() (mean float64) {
	for _, c := range l.values {
		mean += c.P * float64(c.Low)
	}
	return cmp.Or(mean, float64(l.Least+l.Most)/2)
}
