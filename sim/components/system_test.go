package components_test

import (
	"context"
	"math"
	"testing"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/components"
	"github.com/upset/upset/sim/estimate"
)

type model interface {
	Run(context.Context, estimate.Options) (*components.Result, error)
}

var (
	failure = components.Overall(estimate.Failure)
	mttf    = components.Overall(components.MTTF)
)

func run(t *testing.T, m model, options estimate.Options) *components.Result {
	t.Helper()
	found, err := m.Run(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// holds checks that each quantity is estimated to 3%, and within 4.5 standard errors of its truth.
func holds(t *testing.T, m model, truths map[estimate.Quantity]float64) *components.Result {
	t.Helper()
	options := estimate.Options{Seed: 1, Precision: 0.03}
	for q := range truths {
		options.Goals = append(options.Goals, estimate.Goal{Quantity: q})
	}
	found := run(t, m, options)
	for q, truth := range truths {
		if e := found.Estimates[q]; e.Status != estimate.Sampled || e.Imprecise || !(math.Abs(e.Value-truth) <= 4.5*e.StdError) {
			t.Errorf("%v: got %+v, want %g", q, e, truth)
		}
	}
	return found
}

func voting(need int, c components.Component, hours float64) *components.System {
	return &components.System{Components: []components.Component{c}, Structure: components.Block{Need: need, Components: []int{0}}, MissionHours: hours}
}

func tmr(rate, repair faults.PerHour, hours float64) *components.System {
	return voting(2, components.Component{Count: 3, FailureRate: rate, RepairRate: repair}, hours)
}

func withVoter(s *components.System, rate faults.PerHour) *components.System {
	s.Components = append(s.Components, components.Component{Count: 1, FailureRate: rate})
	s.Structure = components.Block{Need: 2, Components: []int{1}, Blocks: []components.Block{s.Structure}}
	return s
}

func TestTMRAtAnyRarity(t *testing.T) {
	for _, rate := range []float64{0.5, 1e-9, 1e-17} {
		q := -math.Expm1(-rate)
		holds(t, tmr(faults.PerHour(rate), 0, 1), map[estimate.Quantity]float64{failure: 3*q*q*(1-q) + q*q*q, mttf: 5 / (6 * rate)})
	}
}

func TestTMRWithAVoter(t *testing.T) {
	s := withVoter(tmr(1e-4, 0, 100), 1e-6)
	s.TimesHours = []float64{100, 1e5}
	reliability := func(hours float64) float64 {
		unit := math.Exp(-1e-4 * hours)
		return (3*unit*unit*(1-unit) + unit*unit*unit) * math.Exp(-1e-6*hours)
	}
	found := holds(t, s, map[estimate.Quantity]float64{failure: 1 - reliability(100), components.Indexed(1, components.Reliability): reliability(1e5)})
	if c := found.Causes; len(c) != 2 || len(c[0].Failed) != 2 || c[1].Failed[0] != 1 || math.Abs(c[1].Share-1e-4/(1-reliability(100))) > 0.04 {
		t.Errorf("the causes are %+v", c)
	}
}

func TestStiffRepairOverMillionsOfCycles(t *testing.T) {
	const rate, repair, hours = 1e-7, 1.0, 1e13
	life := (5*rate + repair) / (6 * rate * rate)
	holds(t, tmr(rate, repair, hours), map[estimate.Quantity]float64{
		failure: -math.Expm1(-hours / life), mttf: life,
		components.Overall(components.Unavailability): 3 * rate * rate, components.Overall(components.SteadyUnavailability): 3 * rate * rate,
	})
}

// A repaired pair and a unit that is not repaired, in parallel, go through two stages.
func TestAUnitLostForGoodChangesTheStage(t *testing.T) {
	s := voting(1, components.Component{Count: 2, FailureRate: 1e-6, RepairRate: 1}, 1)
	s.Components, s.Structure.Components = append(s.Components, components.Component{Count: 1, FailureRate: 1e-12}), []int{0, 1}
	holds(t, s, map[estimate.Quantity]float64{mttf: 1e12 + 1/2e-12})
}

func TestWeibullUnits(t *testing.T) {
	for _, shape := range []float64{0.3, 2.5} {
		q := -math.Expm1(-math.Pow(1e-12, shape))
		holds(t, voting(1, components.Component{Count: 3, Shape: shape, ScaleHours: 1e12}, 1), map[estimate.Quantity]float64{failure: q * q * q})
	}
	// In the long run a repaired unit is known by its mean life alone.
	rate := 1 / (1e6 * math.Gamma(1+1/1.5))
	holds(t, withVoter(voting(2, components.Component{Count: 3, Shape: 1.5, ScaleHours: 1e6, RepairRate: 1}, 1), 1e-12),
		map[estimate.Quantity]float64{mttf: 1 / (6*rate*rate + 1e-12)})
}

func TestColdSparesWithCoverage(t *testing.T) {
	s := voting(1, components.Component{Count: 3, FailureRate: 1e-6}, 1)
	s.Structure.Spares = &components.Spares{Cold: true, Coverage: 1 - 1e-13}
	uncovered := 1 - s.Structure.Spares.Coverage
	found := holds(t, s, map[estimate.Quantity]float64{failure: 1e-18/6 + uncovered*1e-6, mttf: 3e6})
	if c := found.Causes; len(c) != 2 || c[0].Switch || !c[1].Switch {
		t.Errorf("the causes are %+v", c)
	}
}

func TestDiagnostics(t *testing.T) {
	for name, c := range map[string]struct {
		system   *components.System
		options  estimate.Options
		quantity estimate.Quantity
		want     func(estimate.Estimate, *components.Result) bool
	}{
		"what cannot fail is proved": {tmr(0, 1, 1), estimate.Options{}, failure, func(e estimate.Estimate, r *components.Result) bool {
			_, mortal := r.Estimates[mttf]
			return e.Status == estimate.Certain && e.High == 0 && !mortal
		}},
		"unseen has a limit": {tmr(1e-9, 0, 1), estimate.Options{Method: estimate.Crude, Trials: 5000}, failure, func(e estimate.Estimate, _ *components.Result) bool {
			return e.Status == estimate.Unseen && e.Trials == 5000 && e.High > 3.0/5000 && e.High < 4.0/5000
		}},
		"few trials are unreliable": {tmr(1e-9, 0, 1), estimate.Options{Trials: 20}, failure, func(e estimate.Estimate, _ *components.Result) bool {
			return e.Status == estimate.Unreliable && e.EffectiveSamples <= 20 && e.LargestShare >= 0.05
		}},
		"negligible": {tmr(1e-60, 0, 1), estimate.Options{}, failure, func(e estimate.Estimate, _ *components.Result) bool {
			return e.Status == estimate.Negligible && e.High == 1e-100
		}},
		"an endless trial is cut": {tmr(1e-9, 1, 1), estimate.Options{Method: estimate.Crude, Budget: 1e5, Workers: 1}, mttf, func(e estimate.Estimate, r *components.Result) bool {
			return e.Status == estimate.Unreliable && r.Starved
		}},
		"the budget ends a run": {tmr(1e-9, 0, 1), estimate.Options{Precision: 1e-5, Budget: 1e5}, failure, func(e estimate.Estimate, r *components.Result) bool {
			return e.Status == estimate.Sampled && e.Imprecise && r.Jobs < 1e6
		}},
	} {
		if found := run(t, c.system, c.options); !c.want(found.Estimates[c.quantity], found) {
			t.Errorf("%s: got %+v", name, found.Estimates[c.quantity])
		}
	}
}

func TestACancelledRunIsPartial(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	found, err := tmr(1e-6, 1, 100).Run(ctx, estimate.Options{Precision: 1e-4, Progress: func(estimate.Progress) { cancel() }})
	if err != nil || !found.Partial || found.Estimates[failure].Value == 0 || found.Estimates[mttf].Value == 0 {
		t.Errorf("got %+v, %v", found, err)
	}
}

func TestAnUnsettledGoalGetsFourTimesTheTrials(t *testing.T) {
	trials := func(settled bool) int64 {
		goal := estimate.Goal{Quantity: failure, Settled: func(estimate.Estimate) bool { return settled }}
		return run(t, tmr(1e-6, 0, 1), estimate.Options{Goals: []estimate.Goal{goal}}).Estimates[failure].Trials
	}
	if short, long := trials(true), trials(false); long != 4*short {
		t.Errorf("got %d and %d trials", short, long)
	}
}

func TestBadSystemsAreRefused(t *testing.T) {
	for name, spoil := range map[string]func(*components.System){
		"need":      func(s *components.System) { s.Structure.Need = 4 },
		"component": func(s *components.System) { s.Structure.Components = []int{1} },
		"count":     func(s *components.System) { s.Components[0].Count = 0 },
		"rate":      func(s *components.System) { s.Components[0].RepairRate = -1 },
		"shape":     func(s *components.System) { s.Components[0].Shape = 2 },
		"mission":   func(s *components.System) { s.MissionHours = math.NaN() },
		"coverage":  func(s *components.System) { s.Structure.Spares = &components.Spares{Coverage: 2} },
		"shared spare": func(s *components.System) {
			s.Structure.Blocks = []components.Block{{Need: 1, Components: []int{0}, Spares: &components.Spares{}}}
		},
	} {
		s := tmr(1, 0, 1)
		spoil(s)
		if _, err := s.Run(t.Context(), estimate.Options{}); err == nil {
			t.Errorf("a bad %s was accepted", name)
		}
	}
}
