package crosscheck

import (
	"math"

	"github.com/upset/upset/results"
)

// bracket is a probability that lies in [low, high]. Its value is the best guess, or low
// where there is none.
type bracket struct {
	low, value, high float64
}

func exactly(p float64) bracket { return bracket{p, p, p} }

func atLeast(p float64) bracket { return bracket{p, p, 1} }

// bracketOf returns a formula's value with its error bound.
func bracketOf(row results.Row) bracket {
	return bracket{max(row.Value-row.ErrorBound, 0), row.Value, min(row.Value+row.ErrorBound, 1)}
}

// widestMission is the greatest ratio of its bounds at which a mission's failure is worth a row.
const widestMission = 1.1

func (b bracket) narrow() bool { return b.high <= widestMission*b.low }

// raised takes in another lower bound.
func (b bracket) raised(low float64) bracket {
	return bracket{max(b.low, low), max(b.value, low), max(b.high, low)}
}

// repeats says how a longer span is made of independent copies of an event: it fails at
// least as often as least copies do, and at most as often as most copies that are each
// times as likely.
type repeats struct {
	least, most, times float64
}

// of returns the failure of the span, given that of one copy.
func (r repeats) of(one bracket) bracket {
	high := 1.0
	if !math.IsInf(r.most, 1) {
		high = anyOf(r.most, r.times*one.high)
	}
	return bracket{anyOf(r.least, one.low), anyOf(r.least, one.value), high}
}

// anyOf returns 1 − (1 − p)^n.
func anyOf(n, p float64) float64 {
	switch n {
	case 0:
		return 0
	case 1:
		return min(p, 1)
	}
	return math.Abs(math.Expm1(n * math.Log1p(-min(p, 1))))
}
