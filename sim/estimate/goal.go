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
	goals := r.Goals
	if goals == nil {
		goals = []Goal{{Quantity: SystemFailure()}}
		r.eachTask(func(node, task int) {
			for _, m := range []Metric{Failure, DUE, SDC} {
				goals = append(goals, Goal{Quantity: Quantity{node, task, m}})
			}
		})
	}
	r.goalOf = map[Quantity]*goal{}
	for _, g := range goals {
		if !r.measures(g.Quantity) || r.goalOf[g.Quantity] != nil {
			return fmt.Errorf("goal %+v is no quantity of the system, or is given twice", g.Quantity)
		}
		r.goalOf[g.Quantity] = &goal{Goal: g}
		r.goals = append(r.goals, r.goalOf[g.Quantity])
	}
	return nil
}

func (r *run) measures(q Quantity) bool {
	if q.Node < 0 || q.Node >= len(r.nodes) {
		return q == SystemFailure()
	}
	if q.Task < 0 || q.Task >= len(r.nodes[q.Node].known) {
		return q == Quantity{q.Node, -1, Utilization}
	}
	_, isClass := metricClasses[q.Metric]
	return isClass || metricOutcomes[q.Metric] != 0
}
