package faults_test

import (
	"math"
	"testing"

	"github.com/upset/upset/faults"
)

// allowed is how many standard errors a count may be off.
const allowed = 4.5

func TestAKeyNamesOneStream(t *testing.T) {
	reused, seen := faults.NewStream(9, 9, 9), map[uint64]bool{}
	for key := range uint64(27) {
		seed, purpose, block := key/9, key/3%3, key%3
		fresh := faults.NewStream(seed, purpose, block)
		reused.Reset(seed, purpose, block)
		for range 100 {
			n := fresh.Uint64()
			if n != reused.Uint64() || seen[n] {
				t.Fatalf("stream (%d, %d, %d) does not repeat, or overlaps another", seed, purpose, block)
			}
			seen[n] = true
		}
	}
	if n := testing.AllocsPerRun(10, func() { reused.Reset(1, 2, 3) }); n != 0 {
		t.Errorf("Reset allocates %g times", n)
	}
}

func TestGapsAreExponential(t *testing.T) {
	const draws = 400_000
	stream := faults.NewStream(1, 0, 0)
	for _, c := range []struct {
		draw   func() float64
		limit  float64
		points []float64
	}{
		{stream.Gap, math.Inf(1), []float64{2e-4, 1.0 / 1024, 0.01, 1, 6}},
		{func() float64 { return stream.GapWithin(2) }, 2, []float64{0.1, 1, 2}},
		{func() float64 { return stream.GapWithin(1e-60) }, 1e-60, []float64{1e-62, 5e-61, 1e-60}},
	} {
		below := make([]float64, len(c.points))
		for range draws {
			gap := c.draw()
			for i, point := range c.points {
				if gap >= 0 && gap < point {
					below[i]++
				}
			}
		}
		for i, point := range c.points {
			p := math.Expm1(-point) / math.Expm1(-c.limit)
			if math.Abs(below[i]-p*draws) > allowed*math.Sqrt(p*(1-p)*draws) {
				t.Errorf("within %g, %g gaps are below %g; want about %.0f", c.limit, below[i], point, p*draws)
			}
		}
	}
}
