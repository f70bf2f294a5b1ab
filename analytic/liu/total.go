package liu

import "math"

// A total combines independent planning cycles.
type total struct {
	// hazard is −log P_success, and errors is −log P_EF.
	hazard estimate
	errors float64
	// gain is log(P_success/P_EF), summed apart since the difference would cancel.
	gain float64
	// det and edm are the expected numbers of cycles recovered, given success.
	det, edm float64
}

func (t *total) add(one terms, repeats float64) {
	t.hazard = t.hazard.plus(estimate{
		-math.Log1p(-one.failure.low), -math.Log1p(-one.failure.value), -math.Log1p(-one.failure.high),
	}.times(repeats))
	t.errors += repeats * one.errors
	if recovered := one.det + one.edm; recovered > 0 {
		free := math.Exp(-one.errors)
		t.gain += repeats * math.Log1p(recovered/free)
		t.det += repeats * one.det / (free + recovered)
		t.edm += repeats * one.edm / (free + recovered)
	}
}

func (t *total) failure() estimate {
	return estimate{-math.Expm1(-t.hazard.low), -math.Expm1(-t.hazard.value), -math.Expm1(-t.hazard.high)}
}

func (t *total) result() Result {
	f := t.failure()
	r := Result{Failure: f.value, PEF: math.Exp(-t.errors)}
	if t.errors > 0 {
		r.ErrorBound = max(f.high-f.value, f.value-f.low) + rounding*f.value + tiniest
	}
	if t.gain > 0 {
		recovered := math.Exp(-t.hazard.value) * -math.Expm1(-t.gain)
		r.PDET = recovered * (t.det / (t.det + t.edm))
		r.PEDM = recovered * (t.edm / (t.det + t.edm))
		r.PError = r.PDET + r.PEDM
	}
	return r
}
