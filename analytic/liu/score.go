package liu

import (
	"math"
	"time"
)

// A score is the chance that a pattern meets its deadlines: ζ, which is the zero
// value, or Δ. Its loss is one less the score, and is computed directly.
type score struct {
	// traps selects Δ.
	traps bool
	// latency is t_lat.
	latency time.Duration
}

// late is the loss of one erroneous copy that keeps its whole WCET: the share of
// it in which a fault is caught only at the end (Algorithm 3, line 10).
func (s score) late(wcet time.Duration) float64 {
	return min(1, float64(s.latency)/float64(wcet))
}

// lost reports whether a pattern scores 0 whatever follows, given that by a
// checking point it has that many errors, whose WCETs sum to at least load.
func (s score) lost(errors int, load, room time.Duration) bool {
	switch {
	case !s.traps:
		return load > room // Algorithm 1, line 11
	case errors == 0:
		return false
	default: // The latencies alone fill the room.
		return room == 0 || s.latency > (room-1)/time.Duration(errors)
	}
}

// squeezed is the loss at an overloaded checking point, of a pattern that is not
// lost. Algorithm 2, lines 22 to 25, gives every copy so far the same fraction of
// its WCET, (room − errors·t_lat)/load.
//
// The algorithm's other branch, which would squeeze only the newest copies, is
// never taken as printed: the left side of line 20 is negative under overload.
func (s score) squeezed(errors int, load, room time.Duration) float64 {
	if !s.traps {
		return 1
	}
	load = max(load, room+1)
	cut := load - room + time.Duration(errors)*s.latency
	return -math.Expm1(float64(errors) * math.Log1p(-float64(cut)/float64(load)))
}
