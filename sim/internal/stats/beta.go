package stats

import "math"

// beta is the beta distribution with shapes a and b, taken over the log-odds
// t = ln(x/(1-x)) of its variable x. On that scale both x and 1-x keep their digits,
// and the density x^a (1-x)^b / B(a, b) is log-concave for any shapes.
//
// It stands in for gonum's InvRegIncBeta, which drifts as a shape grows and can be
// wrong by orders of magnitude in a tail of 1e-5 or less.
type beta struct{ a, b float64 }

// largeShape is the size of the smaller shape above which an expansion gives the
// quantile. There it is within 1e-5 standard deviations, for tails down to 5e-13.
const largeShape = 1e4

// lowerQuantile returns the log-odds below which lies the level's tail.
func (d beta) lowerQuantile(l Level) float64 {
	if min(d.a, d.b) > largeShape {
		return d.cornishFisher(-l.Z)
	}
	// The logarithm of the distribution function is concave. So from the mode, Newton's
	// method passes the root at most once, and then closes on it from below.
	const mostSteps, tolerance = 100, 1e-11
	t := math.Log(d.a) - math.Log(d.b)
	target := math.Log(l.Tail) + logBeta(d.a, d.b)
	for range mostSteps {
		slope := d.reverseHazard(t)
		excess := d.a*logLogistic(t) + d.b*logLogistic(-t) - math.Log(slope) - target
		step := excess / slope
		t -= step
		if math.Abs(step) <= tolerance*max(1, math.Abs(t)) {
			break
		}
	}
	return t
}

// reverseHazard returns the density at t over the probability below t, for t up to
// about the mode. It is the continued fraction of DiDonato and Morris (1992), summed by
// Lentz's method. It takes x and 1-x apart, and so holds however large a shape is.
func (d beta) reverseHazard(t float64) float64 {
	const mostTerms, tolerance = 10_000, 1e-15
	a, b := d.a, d.b
	x, y := logistic(t), logistic(-t)
	gap := a*y - b*x + 1
	value := a * gap / (a + 1)
	forward, backward := value, 0.0
	for m := 1.0; m <= mostTerms; m++ {
		// The whole numbers are summed first, so that they do not swallow a tiny a.
		span := a + (2*m - 1)
		shared := m * (b - m) * x / span
		numerator := shared * (a + (m - 1)) / span * (a + b + (m - 1)) * x
		denominator := m + shared + (a+m)/(span+2)*(gap+m*(1+y))
		forward = denominator + numerator/forward
		backward = 1 / (denominator + numerator*backward)
		value *= forward * backward
		if math.Abs(forward*backward-1) <= tolerance {
			break
		}
	}
	return value
}

// cornishFisher returns the quantile that matches the normal quantile z, from four
// cumulants. The log-odds is the difference of the logarithms of two gamma variables,
// so its cumulants are sums of polygamma functions, here by their asymptotic series.
func (d beta) cornishFisher(z float64) float64 {
	u, v := 1/d.a, 1/d.b
	mean := math.Log(d.a/d.b) - (u-v)/2 - (u*u-v*v)/12
	variance := u + v + (u*u+v*v)/2
	deviation := math.Sqrt(variance)
	skewness := (v*v*(1+v) - u*u*(1+u)) / (variance * deviation)
	kurtosis := 2 * (u*u*u + v*v*v) / (variance * variance)
	w := z + skewness*(z*z-1)/6 + kurtosis*z*(z*z-3)/24 - skewness*skewness*z*(2*z*z-5)/36
	return mean + w*deviation
}

// logistic turns log-odds into a probability.
func logistic(t float64) float64 { return 1 / (1 + math.Exp(-t)) }

// logLogistic is the logarithm of logistic, which it gives where that underflows too.
func logLogistic(t float64) float64 { return min(t, 0) - math.Log1p(math.Exp(-math.Abs(t))) }

// logBeta returns ln B(a, b). For a large shape, the two large log-gammas are
// subtracted within Stirling's series, since their difference would have no digits left.
func logBeta(a, b float64) float64 {
	const stirlingFrom = 100 // the first term left out is then below 1e-13
	small, large := min(a, b), max(a, b)
	if large < stirlingFrom {
		return logGamma(a) + logGamma(b) - logGamma(a+b)
	}
	remainder := func(x float64) float64 { return (1 - 1/(30*x*x)) / (12 * x) }
	sum := small + large
	rise := (large-0.5)*math.Log1p(small/large) + small*(math.Log(sum)-1) + remainder(sum) - remainder(large)
	return logGamma(small) - rise
}

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}
