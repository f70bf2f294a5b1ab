// Package stats turns the sums that trials leave into estimates and intervals.
package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Interval is an estimate with its confidence limits.
type Interval struct {
	Value, Low, High, StdError float64
}

// Exactly returns the interval of a value that is known without error.
func Exactly(v float64) Interval { return Interval{Value: v, Low: v, High: v} }

// Width returns the longer side of the interval relative to its value, and +Inf
// for a bound on a value of zero.
func (i Interval) Width() float64 {
	if i.High == i.Low {
		return 0
	}
	return max(i.High-i.Value, i.Value-i.Low) / i.Value
}

// Level is a two-sided confidence level.
type Level struct {
	// Tail is the probability on each side, and Z the normal quantile for it.
	Tail, Z float64
}

// NewLevel returns the level for a confidence such as 0.95.
func NewLevel(confidence float64) Level {
	tail := (1 - confidence) / 2
	return Level{Tail: tail, Z: -distuv.UnitNormal.Quantile(tail)}
}

// Normal returns the interval of a mean of many terms that cannot be negative.
func (l Level) Normal(value, stdError float64) Interval {
	return Interval{Value: value, Low: max(0, value-l.Z*stdError), High: value + l.Z*stdError, StdError: stdError}
}

// Unseen returns the upper limit on the probability of an event that none of n
// trials showed.
func (l Level) Unseen(n float64) float64 { return -math.Expm1(math.Log(l.Tail) / n) }

// Binomial returns the Clopper–Pearson interval for k events in n trials. Neither
// need be whole. The limits hold for n up to 1e18 and a confidence up to 1 - 1e-12.
func (l Level) Binomial(k, n float64) Interval {
	p := k / n
	i := Interval{Value: p, High: 1, StdError: math.Sqrt(p * (1 - p) / n)}
	// The upper limit on the events is the lower limit on the other trials, mirrored.
	// Rounding must not leave p outside.
	if k > 0 {
		i.Low = min(logistic(beta{k, n - k + 1}.lowerQuantile(l)), p)
	}
	if k < n {
		i.High = max(logistic(-beta{n - k, k + 1}.lowerQuantile(l)), p)
	}
	return i
}

// Clustered returns the interval of a proportion p of units that come in
// independent trials, within which they are not independent. It is the binomial
// interval for as many independent units as would give the same variance, but no
// more than there were.
func (l Level) Clustered(p, variance, trials, units float64) Interval {
	p = min(max(p, 0), 1)
	n := trials
	if variance > 0 && p > 0 && p < 1 {
		n = min(max(p*(1-p)/variance, 1), units)
	}
	i := l.Binomial(p*n, n)
	return Interval{Value: p, Low: min(i.Low, p), High: max(i.High, p), StdError: math.Sqrt(variance)}
}
