package liu

import (
	"fmt"
	"math"
	"time"

	"github.com/upset/upset/analytic"
)

// Result holds the formula's probabilities over the horizon.
//
// The thesis's terms are for one planning cycle of one node. Over several, PEF and
// PError keep their meanings, and PError is split between PDET and PEDM in
// proportion to the expected number of cycles that each recovers.
type Result struct {
	// Failure is 1 − P_success, the probability that some job fails.
	Failure float64
	// ErrorBound bounds the distance from Failure to the formula's exact value. It
	// says nothing of how far the formula is from the truth.
	ErrorBound float64

	// PEF is P_EF, the probability that no copy is erroneous (equation 9).
	PEF float64
	// PDET is P_DET, the probability that errors occur, are found by comparison or
	// timer, and are masked in time (equation 19).
	PDET float64
	// PEDM is P_EDM, the same for errors found by a trap (equation 21).
	PEDM float64
	// PError is P_error = P_DET + P_EDM.
	PError float64
}

const (
	// totalWork is the steps that the walks of one system share, and leastWork
	// what each is given even so.
	totalWork, leastWork = 10_000_000, 20_000
	// rounding is the relative error allowed for floating-point arithmetic.
	rounding = 1e-10
	// A result is withheld if its error bound exceeds both the share vaguest of it
	// and immaterial.
	vaguest, immaterial = 0.5, 1e-100
)

// Evaluate returns the formula `tem` for a valid system. Nodes are independent,
// and so are a node's planning cycles: the formula is applied to one cycle, as in
// section 5.1, and to the instances of any part of a cycle that ends the horizon.
//
// Shares that sum to less than one lower P_x, Undetected is the part of the SDC
// share that goes to P_ND, and a slowed task has its own C and rate. The thesis
// has no limit on copies, so MaxCopies is ignored.
//
// The error wraps [analytic.ErrNotApplicable] if no task uses the tem kernel. Any
// other error says which assumption of the thesis the system breaks, or that it
// is too large.
func Evaluate(system analytic.System) (Result, error) {
	return evaluate(system, totalWork)
}

func evaluate(system analytic.System, work int) (Result, error) {
	parts, err := split(system)
	if err != nil {
		return Result{}, err
	}
	var sum total
	for i, p := range parts {
		c, err := newCycle(p.tasks, p.length)
		if err != nil {
			return Result{}, fmt.Errorf("node %q: %w", p.name, err)
		}
		share := max(work/(len(parts)-i), leastWork)
		one, left := solve(c, p.masking, p.latency, share)
		work -= share - left
		sum.add(one, float64(p.repeats))
	}
	r := sum.result()
	if r.ErrorBound > max(vaguest*r.Failure, immaterial) {
		return Result{}, fmt.Errorf("too many recovery patterns matter: the work allowed only places the value between %.2g and %.2g; "+
			"a shorter horizon, fewer tasks or a lower fault rate would help", sum.failure().low, sum.failure().high)
	}
	return r, nil
}

// terms is the outcome of Algorithm 3 for one planning cycle.
type terms struct {
	failure estimate
	// errors is −log P_EF.
	errors   float64
	det, edm float64
}

// solve is Algorithm 3, turned round. A pattern with errors fails if they go
// unmasked, or are masked and score 0. It also returns the work left.
func solve(c *cycle, m masking, latency time.Duration, work int) (terms, int) {
	erroneous := -math.Expm1(-c.errors)
	unmasked := m.never * erroneous
	t := terms{errors: c.errors, failure: estimate{unmasked, unmasked, unmasked}}
	add := func(masked float64, by score, share int) (recovered float64) {
		if masked < tiniest || len(c.stages) == 0 {
			return 0
		}
		loss, left := meanLoss(c, by, t.failure.times(1/masked), share)
		work -= share - left
		loss = loss.within(0, erroneous)
		t.failure = t.failure.plus(loss.times(masked))
		return masked * (erroneous - loss.value)
	}
	forTraps := work
	if m.det > 0 {
		forTraps -= work / 5
	}
	t.edm = add(m.edm, score{traps: true, latency: latency}, forTraps)
	t.det = add(m.det, score{}, work)
	t.failure = t.failure.within(0, 1)
	return t, work
}
