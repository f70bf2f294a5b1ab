package faults

import (
	"math"
	"time"
)

// Exposure is the expected number of faults of each class in one execution.
type Exposure struct {
	Trap, DUE, SDC float64
}

// Exposure returns what an execution of the given length meets at the given rate.
func (o Outcomes) Exposure(rate PerHour, length time.Duration) Exposure {
	active := min(rate.Over(length), math.MaxFloat64/4) * o.Activation
	return Exposure{Trap: active * o.Trap, DUE: active * o.DUE, SDC: active * o.SDC}
}

// Total returns the expected number of faults that are not benign.
func (x Exposure) Total() float64 { return x.Trap + x.DUE + x.SDC }

// Odds returns the probability that the execution is of each class.
func (x Exposure) Odds() [Classes]float64 {
	return [Classes]float64{
		Trap:   -math.Expm1(-x.Trap),
		DUE:    -math.Expm1(-x.DUE) * math.Exp(-x.Trap),
		SDC:    -math.Expm1(-x.SDC) * math.Exp(-x.Trap-x.DUE),
		Benign: math.Exp(-x.Total()),
	}
}

// FirstTrap returns the fraction of the execution that has passed when its first
// trap strikes, at the given quantile of that time.
func (x Exposure) FirstTrap(quantile float64) float64 {
	return min(1, -math.Log1p(quantile*math.Expm1(-x.Trap))/x.Trap)
}
