package estimate_test

import (
	"math"
	"testing"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/estimate"
	"github.com/upset/upset/sim/internal/twin"
)

// enumeration walks every course that a system without traps can take, on the
// step-by-step twin, down to a least probability. A node is dead, or in a burst, for the
// whole horizon or not at all.
type enumeration struct {
	system *sim.System
	// taken holds the options of the course being walked. Choices past its end take
	// their likeliest option, and met holds the odds of all.
	taken []int
	met   [][]float64
	// factors holds what multiplies each node's rate on that course.
	factors []float64

	least float64
	// truth lacks at most lost, the probability of the courses not walked.
	truth map[estimate.Quantity]float64
	lost  float64
}

func enumerate(t *testing.T, system *sim.System, least float64) *enumeration {
	t.Helper()
	e := &enumeration{system: system, least: least, truth: map[estimate.Quantity]float64{}}
	e.walk(t, nil)
	return e
}

func (e *enumeration) walk(t *testing.T, taken []int) {
	e.taken, e.met, e.factors = taken, nil, nil
	var deaths []twin.Incident
	for n, node := range e.system.Nodes {
		if e.happens(float64(node.PermanentRate) * e.system.AgeHours) {
			deaths = append(deaths, twin.Incident{Node: n, Death: true})
		}
		if e.factors = append(e.factors, 1); e.happens(node.Bursts.Rate.Over(node.Bursts.Length)) {
			e.factors[n] = node.Bursts.Factor
		}
	}
	log, err := twin.Run(e.system, e, deaths...)
	if err != nil {
		t.Fatal(err)
	}
	met, p := e.met, 1.0
	course := append(append([]int{}, taken...), make([]int, len(met)-len(taken))...)
	for i, odds := range met {
		for option := 1; option < len(odds) && i >= len(taken); option++ {
			if branch := p * odds[option]; branch >= e.least {
				e.walk(t, append(course[:i:i], option))
			} else {
				e.lost += branch
			}
		}
		p *= odds[course[i]]
	}
	e.count(log, p)
}

func (e *enumeration) count(log []twin.Event, p float64) {
	failed := 0.0
	for _, event := range log {
		metric := estimate.Miss
		switch {
		case event.Replica || event.Kind != twin.Missed && event.Action == kernels.Deliver:
			continue
		case event.Action == kernels.GiveUp:
			metric = estimate.DUE
		case event.Action == kernels.DeliverWrong:
			metric = estimate.SDC
		}
		failed = 1
		for _, m := range []estimate.Metric{metric, estimate.Failure} {
			e.truth[estimate.Quantity{Node: event.Job.Node, Task: event.Job.Task, Metric: m}] += p / float64(e.system.Nodes[event.Job.Node].Tasks[event.Job.Task].Jobs(e.system.Horizon))
		}
	}
	e.truth[estimate.SystemFailure()] += p * failed
}

func (e *enumeration) choose(odds ...float64) int {
	if e.met = append(e.met, odds); len(e.met) <= len(e.taken) {
		return e.taken[len(e.met)-1]
	}
	return 0
}

func (e *enumeration) happens(hazard float64) bool {
	return hazard > 0 && e.choose(math.Exp(-hazard), -math.Expm1(-hazard)) == 1
}

func (e *enumeration) Fault(job twin.JobID, _ int, step kernels.Step) (faults.Class, time.Duration) {
	node := &e.system.Nodes[job.Node]
	task := &node.Tasks[job.Task]
	hits := e.factors[job.Node] * float64(node.Rate) * task.Versions()[step.Version].Hours() * task.Outcomes.Activation
	if f := task.Frequency; !step.FullSpeed {
		hits *= math.Pow(10, node.Sensitivity*(1-f)/(1-node.MinFrequency)) / f
	}
	due, sdc := -math.Expm1(-hits*task.Outcomes.DUE), -math.Expm1(-hits*task.Outcomes.SDC)
	return faults.Class(e.choose((1-due)*(1-sdc), (1-due)*sdc, due)), 0
}

func (e *enumeration) Chance(_ twin.JobID, _, _ int, p float64) bool {
	return (e.choose(max(p, 1-p), min(p, 1-p)) == 0) == (p > 0.5)
}
