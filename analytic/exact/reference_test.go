package exact_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/upset/upset/analytic"
)

// The values in this file were computed independently of this module.

func TestVotes(t *testing.T) {
	task := func(wcet, period time.Duration, due, sdc float64, executions, votes int) analytic.Task {
		return analytic.Task{
			WCET: wcet * ms, Period: period * ms, Outcomes: analytic.Outcomes{Activation: 1, DUE: due, SDC: sdc},
			Recovery: analytic.Recovery{Kernel: analytic.Proactive, Executions: executions, Votes: votes},
		}
	}
	_, tasks := evaluate(analytic.Node{FaultsPerHour: 60 * 3600, Tasks: []analytic.Task{
		task(5, 100, 0.3, 0.2, 4, 3), task(10, 200, 0.3, 0.1, 3, 3), task(20, 400, 0.25, 0.05, 3, 1),
	}}, 400*ms)
	for i, want := range []float64{0.013781455233886492, 0.053116763910121906, 0.07463213928689252} {
		holds(t, fmt.Sprint("frequent failure ", i), tasks[i].Failure, want)
	}
	_, tasks = evaluate(analytic.Node{FaultsPerHour: 1e-2, Tasks: []analytic.Task{
		task(2, 50, 0.296, 9.3e-05, 4, 3), task(5, 100, 0.279, 0.000185, 2, 1), task(8, 200, 0.268, 0.00037, 5, 5),
	}}, 400*ms)
	for i, want := range [][2]float64{
		{7.312684261881416e-36, 8.008500993572615e-25},
		{1.5015624941814452e-17, 2.5694444444411433e-12},
		{7.492235067059251e-42, 1.2084342083777571e-29},
	} {
		holds(t, fmt.Sprint("rare due ", i), tasks[i].DUE, want[0])
		holds(t, fmt.Sprint("rare sdc ", i), tasks[i].SDC, want[1])
	}
}

func TestSharedSlack(t *testing.T) {
	node := func(perSecond float64, period time.Duration, wcets []time.Duration, frequencies ...float64) analytic.Node {
		n := analytic.Node{Scheduler: analytic.Static, FaultsPerHour: perSecond * 3600, Sensitivity: 3, MinFrequency: 0.4}
		for _, wcet := range wcets {
			n.Tasks = append(n.Tasks, analytic.Task{
				WCET: wcet * ms, Period: period * ms, Outcomes: analytic.Outcomes{Activation: 1, DUE: 1},
				Recovery: analytic.Recovery{Kernel: analytic.SharedSlack},
			})
		}
		for i, f := range frequencies {
			n.Tasks[i].Frequency = f
		}
		return n
	}
	five, four := []time.Duration{800, 900, 1000, 1100, 1200}, []time.Duration{10, 20, 20, 40}
	for _, c := range []struct {
		node         analytic.Node
		system, last float64
	}{
		{node(0.2, 6500, five), 0.29929686923034954, 0.1348769157010549},
		{node(1e-6, 6500, five), 1.504994470011465e-11, 5.9999814000354396e-12},
		{node(0.05, 200, four, 1, 1, 0.8, 0.5), 0.0014613474739429205, 0.001447727181084044},
		{node(1e-6, 200, four, 1, 1, 0.8, 0.5), 1.0174162252332905e-12, 1.0119162259173031e-12},
	} {
		system, tasks := evaluate(c.node, c.node.Tasks[0].Period)
		holds(t, "the system", system, c.system)
		holds(t, "the last task", tasks[len(tasks)-1].Failure, c.last)
	}
}

func TestSharedBudget(t *testing.T) {
	node := func(retries int, wcets []time.Duration, p ...float64) analytic.Node {
		n := analytic.Node{Scheduler: analytic.Static}
		for i := range p {
			n.Tasks = append(n.Tasks, analytic.Task{
				WCET: wcets[i] * ms, Period: 200 * ms, FailureProbability: p[i],
				Recovery: analytic.Recovery{Kernel: analytic.SharedBudget, Retries: retries, Overhead: 5 * ms},
			})
		}
		return n
	}
	a, _ := evaluate(node(2, []time.Duration{20, 30, 25}, 0.1, 0.15, 0.05), 200*ms)
	b, _ := evaluate(node(1, []time.Duration{40, 10}, 0.08, 0.02), 200*ms)
	a.P += (1 - a.P) * b.P
	holds(t, "the system", a, 0.01796234725)
}

// Copies have no limit, but a miss takes 19 masked errors. Liu (2009), example 2.
func TestUnlimitedTEM(t *testing.T) {
	n := analytic.Node{FaultsPerHour: 80 * 3600, Latency: 450 * time.Microsecond, Tasks: []analytic.Task{
		{WCET: 10 * ms, Period: 250 * ms, Deadline: 200 * ms}, {WCET: 20 * ms, Period: 500 * ms, Deadline: 450 * ms},
	}}
	for i := range n.Tasks {
		n.Tasks[i].Outcomes = analytic.Outcomes{Activation: 0.17, Trap: 0.77, DUE: 0.05, SDC: 0.18}
		n.Tasks[i].Recovery = analytic.Recovery{Kernel: analytic.TEM, Coverage: analytic.Coverage{Trap: 0.68, DUE: 0.06, SDC: 1}}
	}
	for _, n.Scheduler = range []analytic.Scheduler{analytic.EDF, analytic.RM} {
		system, tasks := evaluate(n, 500*ms)
		holds(t, string(n.Scheduler), system, 0.29258508492729834)
		if tasks[0].Failure.Err != nil || tasks[1].Failure.Err != nil {
			t.Errorf("%s: the tasks are %+v", n.Scheduler, tasks)
		}
	}
	n.Tasks[1].Deadline = 200 * ms
	if system, _ := evaluate(n, 500*ms); system.Err == nil {
		t.Errorf("a value of %g overlooks misses", system.P)
	}
}
