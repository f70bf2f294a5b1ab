// Package components simulates systems of components that fail and are repaired, and
// Markov chains, in floating-point hours. It uses plain Monte Carlo where that is
// cheap, and importance sampling or splitting where it is not. The same model, options
// and seed give the same result on any number of workers.
//
// The options' budget, and a result's Jobs, count events.
package components

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/upset/upset/sim/components/internal/trials"
	"github.com/upset/upset/sim/estimate"
)

// The metrics, beside [estimate.Failure].
const (
	// Reliability is the probability of no failure by a time.
	Reliability estimate.Metric = "reliability"
	// MTTF is the mean time until a system is first down, or a chain is absorbed.
	MTTF estimate.Metric = "mttf"
	// Unavailability is the probability of being down at the mission's end, and
	// SteadyUnavailability that in the long run.
	Unavailability       estimate.Metric = "unavailability"
	SteadyUnavailability estimate.Metric = "steady_unavailability"
	// Probability is that of being in a state at the mission's end, Absorption that of
	// ever ending in it, and Sojourn the mean time spent in it before absorption.
	Probability estimate.Metric = "probability"
	Absorption  estimate.Metric = "absorption"
	Sojourn     estimate.Metric = "sojourn"
)

// Overall returns the quantity for a metric of the whole model.
func Overall(metric estimate.Metric) estimate.Quantity { return Indexed(-1, metric) }

// Indexed returns the quantity for the Failure or Reliability at the model's i-th time,
// or for the Probability, Absorption or Sojourn of a chain's i-th state.
func Indexed(i int, metric estimate.Metric) estimate.Quantity {
	return estimate.Quantity{Node: i, Task: -1, Metric: metric}
}

// Result is the outcome of a run. Starved is set if some trial was too long for the
// budget, which leaves its estimates unreliable.
type Result struct {
	estimate.Result
	// Causes holds the likeliest causes of a system's failure in its mission, likeliest first.
	Causes []Cause
}

// Cause is a way to fail.
type Cause struct {
	// Failed holds the index of a component for each of its units that has to fail, in rising order.
	Failed []int
	// Switch is set if a switch to a spare has to fail too.
	Switch bool
	// Share is the part of the failure probability that it accounts for, to about two points.
	Share float64
}

// plan collects what to estimate, and what is proved.
type plan struct {
	rows   []trials.Row
	proved map[estimate.Quantity]estimate.Estimate
	// same maps a quantity to another that equals it.
	same map[estimate.Quantity]estimate.Quantity
}

func newPlan() *plan {
	return &plan{proved: map[estimate.Quantity]estimate.Estimate{}, same: map[estimate.Quantity]estimate.Quantity{}}
}

func (p *plan) prove(q estimate.Quantity, v float64) {
	p.proved[q] = estimate.Estimate{Value: v, Low: v, High: v, Status: estimate.Certain, Method: estimate.Crude}
}

func (p *plan) run(ctx context.Context, options estimate.Options) *Result {
	// A quantity takes on the goals of those that equal it.
	options.Goals = slices.Clone(options.Goals)
	for i, goal := range options.Goals {
		if other, ok := p.same[goal.Quantity]; ok {
			options.Goals[i].Quantity = other
		}
	}
	found := trials.Run(ctx, p.rows, options)
	maps.Copy(found.Estimates, p.proved)
	for q, other := range p.same {
		found.Estimates[q] = found.Estimates[other]
	}
	return &Result{Result: *found}
}

// moments returns the mission and the other times, in rising order and each once.
func moments(mission float64, times []float64) ([]float64, error) {
	all := append(slices.Clone(times), mission)
	if slices.ContainsFunc(all, func(t float64) bool { return !positive(t) }) {
		return nil, errors.New("the mission and the times must be finite and above zero")
	}
	slices.Sort(all)
	return slices.Compact(all), nil
}

// timed has each time's rows equal those of its moment, and returns the quantity for a moment's metric.
func (p *plan) timed(mission float64, times, all []float64) func(moment int, metric estimate.Metric) estimate.Quantity {
	quantity := func(moment int, metric estimate.Metric) estimate.Quantity {
		return Indexed(slices.Index(times, all[moment]), metric)
	}
	p.equate(Overall(estimate.Failure), quantity(slices.Index(all, mission), estimate.Failure))
	for i, t := range times {
		for _, metric := range []estimate.Metric{estimate.Failure, Reliability} {
			p.equate(Indexed(i, metric), quantity(slices.Index(all, t), metric))
		}
	}
	return quantity
}

func (p *plan) equate(q, other estimate.Quantity) {
	if known, ok := p.same[other]; ok {
		other = known
	}
	if q != other {
		p.same[q] = other
	}
}

func positive(v float64) bool { return v > 0 && !math.IsInf(v, 1) }
