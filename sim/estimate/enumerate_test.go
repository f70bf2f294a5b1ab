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
// step-by-step twin, down to a least probability.
type enumeration struct {
	system *sim.System
	// taken holds the options of the course being walked. Choices past its end take
	// their likeliest option, and met holds the odds of all.
	taken []int
	met   [][]float64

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
	e.taken, e.met = taken, nil
	log, err := twin.Run(e.system, e)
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
		case event.Kind == twin.Ended && event.Action == kernels.GiveUp:
			metric = estimate.DUE
		case event.Kind == twin.Ended && event.Action == kernels.DeliverWrong:
			metric = estimate.SDC
		case event.Kind != twin.Missed:
			continue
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

func (e *enumeration) Fault(job twin.JobID, _ int, step kernels.Step) (faults.Class, time.Duration) {
	node := &e.system.Nodes[job.Node]
	task := &node.Tasks[job.Task]
	hits := float64(node.Rate) * task.Versions()[step.Version].Hours() * task.Outcomes.Activation
	if f := task.Frequency; !step.FullSpeed {
		hits *= math.Pow(10, node.Sensitivity*(1-f)/(1-node.MinFrequency)) / f
	}
	due, sdc := -math.Expm1(-hits*task.Outcomes.DUE), -math.Expm1(-hits*task.Outcomes.SDC)
	return faults.Class(e.choose((1-due)*(1-sdc), (1-due)*sdc, due)), 0
}

func (e *enumeration) Chance(_ twin.JobID, _, _ int, p float64) bool {
	return (e.choose(max(p, 1-p), min(p, 1-p)) == 0) == (p > 0.5)
}
