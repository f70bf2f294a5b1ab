package faults

import "time"

// Bursts are intermittent faults. They begin as a Poisson process, and while any
// lasts, the node's fault rate is Factor times its own. The zero value is none.
type Bursts struct {
	// Rate is that at which bursts begin.
	Rate   PerHour
	Length time.Duration
	Factor float64
}

// Occur reports whether there are bursts that raise the rate.
func (b Bursts) Occur() bool { return b.Rate > 0 && b.Length > 0 && b.Factor > 1 }
