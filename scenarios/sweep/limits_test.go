package sweep

import (
	"math"
	"testing"
)

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-7*want }

// The values are from mpmath, by summing binomial terms.
func TestClopperPearsonFarOut(t *testing.T) {
	for _, c := range []struct{ k, n, tail, low, high float64 }{
		{5, 100_000, 5e-7, 1.466335762e-6, 2.626050056e-4},
		{1, 30, 5e-13, 1.666666667e-14, 0.6604932991},
		{200, 400, 5e-13, 0.3262105519, 0.6737894481},
		{3, 1_000_000, 5e-13, 1.442303017e-10, 3.748464969e-5},
	} {
		if low, high := clopperPearson(c.k, c.n, c.tail); !near(low, c.low) || !near(high, c.high) {
			t.Errorf("%+v: got %v to %v", c, low, high)
		}
	}
}

// The values are from mpmath, by quadrature of the density.
func TestStudentQuantileFarOut(t *testing.T) {
	for _, c := range []struct{ freedom, tail, want float64 }{
		{1, 5e-13, 6.366197724e11}, {2, 5e-7, 999.99925}, {9, 0.025, 2.262157163},
		{29, 5e-7, 6.170056101}, {999, 5e-13, 7.224049168}, {999_999, 5e-13, 7.130599268},
	} {
		if got := studentQuantile(c.freedom, c.tail); !near(got, c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
