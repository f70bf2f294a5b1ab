package stats

import (
	"math"
	"testing"
)

var level = NewLevel(0.95)

func near(got, want, share float64) bool { return math.Abs(got-want) <= share*math.Abs(want) }

func TestNormal(t *testing.T) {
	if got := level.Normal(10, 1); !near(got.Low, 8.040036, 1e-7) || !near(got.High, 11.959964, 1e-7) {
		t.Errorf("10 ± 1 gives %+v", got)
	}
	if got := NewLevel(0.99).Normal(1, 1); got.Low != 0 || !near(got.High, 3.575829, 1e-6) {
		t.Errorf("1 ± 1 gives %+v", got)
	}
}

func TestWidth(t *testing.T) {
	for interval, want := range map[Interval]float64{
		Exactly(0): 0, Exactly(3): 0, {Value: 4, Low: 3, High: 6}: 0.5, {Value: 4, Low: 1, High: 5}: 0.75, {High: 1e-9}: math.Inf(1),
	} {
		if got := interval.Width(); got != want {
			t.Errorf("%+v has width %g, want %g", interval, got, want)
		}
	}
}

func TestBinomialAgainstKnownLimits(t *testing.T) {
	for _, c := range []struct{ k, n, low, high float64 }{
		{0, 1, 0, 0.975},
		{1, 1, 0.025, 1},
		{0, 10, 0, 0.3084971},
		{1, 10, 0.002528579, 0.4450161},
		{5, 10, 0.1870860, 0.8129140},
		{9, 10, 0.5549839, 0.9974714},
		{50, 100, 0.3983211, 0.6016789},
		// Poisson limits, which are half the quantiles of χ² with 2k and 2k + 2 degrees of freedom.
		{0, 1e18, 0, 3.688879e-18},
		{0.5, 1e18, 4.910346e-22, 4.674202e-18},
		{1, 1e12, 2.531781e-14, 5.571643e-12},
		{10, 1e15, 4.795389e-15, 1.839036e-14},
		{100, 1e18, 8.136399e-17, 1.216268e-16},
	} {
		if got := level.Binomial(c.k, c.n); got.Value != c.k/c.n || !near(got.Low, c.low, 1e-6) || !near(got.High, c.high, 1e-6) {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}

func TestBinomialIsContinuousWhereItsFormChanges(t *testing.T) {
	const step = 1e-6
	for _, confidence := range []float64{0.5, 0.95, 0.999} {
		l := NewLevel(confidence)
		compare := func(k, n, k2, n2 float64) {
			a, b := l.Binomial(k, n), l.Binomial(k2, n2)
			if gap := max(math.Abs(a.Low-b.Low), math.Abs(a.High-b.High)) / (a.High - a.Low); !(gap < 0.005) {
				t.Errorf("at %g, from %g of %g to %g of %g, a limit jumps by %.2g of the width", confidence, k, n, k2, n2, gap)
			}
		}
		for _, n := range []float64{20_001, 1e5, 1e7, 1e7 + 1, 1e12, 1e18} {
			compare(1e4, n, 1e4+step, n)
			compare(0, n, step, n)
		}
		for _, k := range []float64{0.01, 0.5, 1, 7.3, 100, 1e4} {
			compare(k, 1e7, k, 1e7+1)
		}
		for _, n := range []float64{1, 9, 2e4, 1e9} {
			compare(n/2, n, n/2+step, n)
		}
	}
}

func TestBinomialLimitsRiseWithTheCount(t *testing.T) {
	for n := 1.0; n <= 1e18; n *= 10 {
		var last Interval
		for k := 1e-3; k <= n; k *= 1.7 {
			got := level.Binomial(k, n)
			if !(last.Low <= got.Low && got.Low < got.Value && got.Value < got.High && last.High <= got.High && got.High <= 1) {
				t.Errorf("%g of %g gives %+v, after %+v", k, n, got, last)
			}
			last = got
		}
	}
}

func TestBinomialCoversTheTruth(t *testing.T) {
	const n = 40
	for p := 0.005; p < 1; p += 0.01 {
		covered, chance := 0.0, math.Pow(1-p, n)
		for k := 0.0; k <= n; k++ {
			if i := level.Binomial(k, n); i.Low <= p && p <= i.High {
				covered += chance
			}
			chance *= (n - k) / (k + 1) * p / (1 - p)
		}
		if covered < 0.95 {
			t.Errorf("%g is covered with probability %g", p, covered)
		}
	}
}

func TestClusteredCountsTheIndependentUnits(t *testing.T) {
	const trials, units = 100, 1000
	for name, c := range map[string]struct{ p, variance, worth float64 }{
		"independent":            {0.2, 0.16 / units, units},
		"all or none of a trial": {0.2, 0.16 / trials, trials},
		"steadier than chance":   {0.2, 1e-9, units},
		"wilder than one unit":   {0.2, 1, 1},
		"no spread":              {0.2, 0, trials},
		"never":                  {0, 0, trials},
		"always":                 {1, 0, trials},
	} {
		got, want := level.Clustered(c.p, c.variance, trials, units), level.Binomial(c.p*c.worth, c.worth)
		if got.Value != c.p || got.StdError != math.Sqrt(c.variance) || !near(got.Low, want.Low, 1e-9) || !near(got.High, want.High, 1e-9) {
			t.Errorf("%s: got %+v, want the limits of %+v", name, got, want)
		}
	}
}
