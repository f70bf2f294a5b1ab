package crosscheck

import (
	"math"
	"testing"
	"time"

	"github.com/upset/upset/sim/estimate"
)

func TestAThinnedCurveIsShortAndNeverBelowTheWhole(t *testing.T) {
	for _, n := range []int{1, mostSteps, mostSteps + 1, 3000} {
		curve := make([]estimate.Exceedance, n)
		for i := range n - 1 {
			curve[i].Probability = math.Exp(-float64(i+1) / 200)
		}
		for i := range curve {
			curve[i].Time = time.Duration(1000 + i*i)
		}
		kept := thinned(curve)
		if len(kept) > mostSteps || len(kept) < min(n, mostSteps/2) || kept[len(kept)-1].Seconds != curve[n-1].Time.Seconds() {
			t.Fatalf("%d entries become %v", n, kept)
		}
		level := 1.0
		for _, e := range curve {
			if kept[0].Seconds <= e.Time.Seconds() {
				level, kept = kept[0].Probability, kept[1:]
			}
			if level < e.Probability {
				t.Fatalf("of %d entries, %v lies above the staircase", n, e)
			}
		}
	}
}
