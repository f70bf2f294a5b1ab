// Package prob combines probabilities without losing the digits of small ones.
package prob

import "math"

// Union is the event that at least one of several independent events occurs. The
// zero Union holds none.
type Union struct {
	logNone float64
}

// Add takes in n events, each of probability p.
func (u *Union) Add(p, n float64) {
	if n > 0 {
		u.logNone += n * math.Log1p(-min(p, 1))
	}
}

// P returns 1 − Π(1 − p).
func (u Union) P() float64 { return math.Abs(math.Expm1(u.logNone)) }

// Repeat returns 1 − (1 − p)^n.
func Repeat(p, n float64) float64 {
	var u Union
	u.Add(p, n)
	return u.P()
}
