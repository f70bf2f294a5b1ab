package estimate

import (
	"fmt"

	"github.com/upset/upset/sim/internal/rare"
)

// goal is a Goal in the course of a run.
type goal struct {
	Goal
	// preciseAt is the number of trials at which it first was precise.
	preciseAt int64
}

// extension is how many times as long an unsettled goal may run.
const extension = 4

// growth returns by what factor the trials behind e should grow: 1 or less if the goal is met.
func (g *goal) growth(e Estimate, precision float64) float64 {
	switch width := e.interval().Width(); {
	case e.Status == Certain || e.Status == Negligible || e.Status == Sampled && e.High < rare.Negligible:
		return 1
	case width > precision:
		return max(1.02*square(width/precision), 1.05)
	case e.Status == Unreliable:
		return 2
	}
	if g.preciseAt == 0 {
		g.preciseAt = e.Trials
	}
	if g.Settled == nil || g.Settled(e) {
		return 1
	}
	return min(1.5, extension*float64(g.preciseAt)/float64(e.Trials))
}

func square(x float64) float64 { return x * x }

// setGoals checks the goals of the options, or makes the default ones.
func (r *run) setGoals() error {
	places, goals := r.places(), r.Goals
	if goals == nil {
		goals = []Goal{{Quantity: SystemFailure()}}
		for n, node := range r.system.Nodes {
			for t := range node.Tasks {
				for _, m := range []Metric{Failure, DUE, SDC} {
					goals = append(goals, Goal{Quantity: Quantity{n, t, m}})
				}
			}
		}
	}
	r.goalOf = map[Quantity]*goal{}
	for _, g := range goals {
		inside, ok := places[g.Quantity]
		if !ok || r.goalOf[inside] != nil {
			return fmt.Errorf("goal %+v is no quantity of the system, or is given twice", g.Quantity)
		}
		g.Quantity = inside
		r.goalOf[inside] = &goal{Goal: g}
		r.goals = append(r.goals, r.goalOf[inside])
	}
	return nil
}
