package liu

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/upset/upset/analytic"
)

const (
	ms = time.Millisecond
	us = time.Microsecond
)

// A profile is how faults act and are masked.
type profile struct {
	outcomes analytic.Outcomes
	coverage analytic.Coverage
	latency  time.Duration
}

var (
	full = analytic.Coverage{Trap: 1, DUE: 1, SDC: 1}
	// artk68 is Table 13, in the rounded percentages that the thesis computes with.
	artk68 = profile{
		analytic.Outcomes{Activation: 0.17, Trap: 0.77, DUE: 0.05, SDC: 0.18},
		analytic.Coverage{Trap: 0.68, DUE: 0.06, SDC: 1},
		450 * us,
	}
	onlySDC = profile{analytic.Outcomes{Activation: 1, SDC: 1}, full, 0}
	// instantTraps is the hardest for the walk: overload is the only way to fail.
	instantTraps = profile{analytic.Outcomes{Activation: 1, Trap: 0.77, DUE: 0.05, SDC: 0.18}, full, 0}
	slowTraps    = profile{instantTraps.outcomes, full, 450 * us}
)

// A timing is WCET, period and deadline.
type timing [3]time.Duration

func (p profile) system(horizon time.Duration, perHour float64, tasks ...timing) analytic.System {
	n := analytic.Node{Name: "cpu", Scheduler: analytic.EDF, FaultsPerHour: perHour, Latency: p.latency}
	for i, t := range tasks {
		n.Tasks = append(n.Tasks, analytic.Task{
			Name: fmt.Sprint("t", i+1), WCET: t[0], Period: t[1], Deadline: t[2], Outcomes: p.outcomes,
			Recovery: analytic.Recovery{Kernel: analytic.TEM, Coverage: p.coverage},
		})
	}
	return analytic.System{Horizon: horizon, Nodes: []analytic.Node{n}}
}

// example1 is Table 7, with f faults in a planning cycle.
func example1(f float64) analytic.System {
	return artk68.system(400*ms, f/(400*ms).Hours(), timing{20 * ms, 100 * ms}, timing{40 * ms, 200 * ms}, timing{25 * ms, 400 * ms})
}

// example2 is Table 10.
func example2(f float64) analytic.System {
	return artk68.system(500*ms, f/(500*ms).Hours(), timing{10 * ms, 250 * ms, 200 * ms}, timing{20 * ms, 500 * ms, 450 * ms})
}

// tenTasks has 549 instances in 2 s, whose two copies have about that utilization.
// The WCETs have no common divisor, so that few patterns have the same load.
func tenTasks(p profile, perHour, utilization float64) analytic.System {
	var tasks []timing
	for i, period := range []time.Duration{10, 20, 25, 40, 50, 80, 100, 125, 200, 250} {
		wcet := time.Duration(float64(period*ms) * utilization / 20 * (1 + 0.05*math.Sin(float64(i*i+1))))
		tasks = append(tasks, timing{wcet, period * ms})
	}
	return p.system(2*time.Second, perHour, tasks...)
}

func mustEvaluate(t testing.TB, s analytic.System) Result {
	t.Helper()
	r, err := Evaluate(s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func wantNear(t testing.TB, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*want) {
		t.Errorf("%s = %.16g, want %.16g", what, got, want)
	}
}
