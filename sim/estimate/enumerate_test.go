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

// courses walks every way in which a run's choices can go, down to a least probability.
type courses struct {
	// taken holds the options of the course being walked. Choices past its end take
	// their first option, and met holds the odds of all.
	taken []int
	met   [][]float64
	// lost is the probability of the courses not walked.
	least, lost float64
}

// walk calls play for each course that begins with the given options, and then what it returns with the course's probability.
func (c *courses) walk(taken []int, play func() func(p float64)) {
	c.taken, c.met = taken, nil
	count := play()
	met, p := c.met, 1.0
	course := append(append([]int{}, taken...), make([]int, len(met)-len(taken))...)
	for i, odds := range met {
		for option := 1; option < len(odds) && i >= len(taken); option++ {
			if branch := p * odds[option]; branch >= c.least {
				c.walk(append(course[:i:i], option), play)
			} else {
				c.lost += branch
			}
		}
		p *= odds[course[i]]
	}
	count(p)
}

func (c *courses) choose(odds ...float64) int {
	c.met = append(c.met, odds)
	if len(c.met) <= len(c.taken) {
		return c.taken[len(c.met)-1]
	}
	return 0
}

func (c *courses) happens(hazard float64) bool {
	return hazard > 0 && c.choose(math.Exp(-hazard), -math.Expm1(-hazard)) == 1
}

// failureOf returns how a job failed, if an event of the twin's says that one did.
func failureOf(event twin.Event) (estimate.Metric, bool) {
	switch {
	case event.Replica || event.Kind != twin.Missed && event.Action == kernels.Deliver:
		return "", false
	case event.Action == kernels.GiveUp:
		return estimate.DUE, true
	case event.Action == kernels.DeliverWrong:
		return estimate.SDC, true
	}
	return estimate.Miss, true
}

// enumeration takes the step-by-step twin through the courses of a system without traps. A node is
// dead, or in a burst, for the whole horizon or not at all.
type enumeration struct {
	courses
	system *sim.System
	// factors holds what multiplies each node's rate on the course being walked.
	factors []float64
	truth   map[estimate.Quantity]float64
}

func enumerate(t *testing.T, system *sim.System, least float64) *enumeration {
	t.Helper()
	e := &enumeration{courses: courses{least: least}, system: system, truth: map[estimate.Quantity]float64{}}
	e.walk(nil, func() func(float64) {
		var deaths []twin.Incident
		e.factors = nil
		for n, node := range system.Nodes {
			if e.happens(float64(node.PermanentRate) * system.AgeHours) {
				deaths = append(deaths, twin.Incident{Node: n, Death: true})
			}
			e.factors = append(e.factors, 1)
			if e.happens(node.Bursts.Rate.Over(node.Bursts.Length)) {
				e.factors[n] = node.Bursts.Factor
			}
		}
		log, err := twin.Run(system, e, deaths...)
		if err != nil {
			t.Fatal(err)
		}
		return func(p float64) { e.count(log, p) }
	})
	return e
}

func (e *enumeration) count(log []twin.Event, p float64) {
	failed := 0.0
	for _, event := range log {
		metric, fails := failureOf(event)
		if !fails {
			continue
		}
		failed = 1
		for _, m := range []estimate.Metric{metric, estimate.Failure} {
			e.truth[estimate.Quantity{Node: event.Job.Node, Task: event.Job.Task, Metric: m}] += p / float64(e.system.Nodes[event.Job.Node].Tasks[event.Job.Task].Jobs(e.system.Horizon))
		}
	}
	e.truth[estimate.SystemFailure()] += p * failed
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
