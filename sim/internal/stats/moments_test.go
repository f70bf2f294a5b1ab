package stats

import "testing"

func TestMomentsGiveTheMeanOfAnyCombination(t *testing.T) {
	trials := []Vector{{1, 2, 3}, {0, 5, 1}, {4, 0, 2}, {7, 1, 1}, {}, {}}
	n := float64(len(trials))
	var first, second Moments
	for i := range 2 {
		first.Add(trials[i])
		second.Add(trials[i+2])
	}
	first.Merge(&second)
	for _, w := range []Vector{{1, 0, 0}, {0, 1, 1}, {1, 0, 1}, {2, -3, 0.5}} {
		var mean, variance float64
		for _, v := range trials {
			mean += v.Dot(w) / n
		}
		for _, v := range trials {
			variance += (v.Dot(w) - mean) * (v.Dot(w) - mean) / (n - 1) / n
		}
		if gotMean, gotVariance := first.Mean(w, n); !near(gotMean, mean, 1e-12) || !near(gotVariance, variance, 1e-12) {
			t.Errorf("%g: got %g and %g, want %g and %g", w, gotMean, gotVariance, mean, variance)
		}
	}
}

func TestVarianceIsNeverNegativeOrUndefined(t *testing.T) {
	for _, c := range []struct{ sum, squares, n float64 }{{3, 9, 1}, {3, 3 - 1e-15, 3}} {
		if mean, variance := Mean(c.sum, c.squares, c.n); mean != c.sum/c.n || variance != 0 {
			t.Errorf("%+v: got %g and %g", c, mean, variance)
		}
	}
}
