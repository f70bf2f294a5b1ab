package estimate_test

import (
	"math"
	"testing"
	"time"

	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/estimate"
)

func TestResponseTimes(t *testing.T) {
	const ms, seldom = time.Millisecond, 1e-9
	system := &sim.System{Horizon: 10 * ms, Nodes: []sim.Node{
		// The second job ends uniformly between 5 and 13 ms, and is aborted at 10.
		{Tasks: []sim.Task{{BCET: ms, WCET: 9 * ms, Period: 10 * ms}, {WCET: 4 * ms, Period: 10 * ms}}},
		{Tasks: []sim.Task{{WCET: 2 * ms, Period: 10 * ms, FailureProbability: seldom, Kernel: kernels.Reexecute{Retries: 1}}}},
	}}
	all := run(t, system, estimate.Options{Seed: 1, Method: estimate.Crude, Trials: 10, ResponseTimes: true}).ResponseTimes

	second := all[sim.TaskID{Task: 1}]
	stdError := 0.5 / math.Sqrt(second.Jobs)
	if math.Abs(second.Aborted-3.0/8) > allowed*stdError || math.Abs(float64(second.Mean-7500*time.Microsecond)) > allowed*float64(second.StdError) {
		t.Errorf("%g are aborted, and the mean is %v ± %v", second.Aborted, second.Mean, second.StdError)
	}
	if median, ok := second.Quantile(0.5); !ok || math.Abs(median.Seconds()/0.009-1) > 0.008+allowed*stdError {
		t.Errorf("the median is %v", median)
	}
	if _, ok := second.Quantile(0.9); ok || second.Greatest > 10*ms {
		t.Errorf("aborted jobs have a time: the greatest is %v", second.Greatest)
	}

	// Trials without a fault are skipped, so one in a billion is seen.
	retried := all[sim.TaskID{Node: 1}]
	if p := retried.Exceedance[0].Probability; retried.Greatest != 4*ms || math.Abs(p/seldom-1) > allowed/math.Sqrt(seldom*retried.Jobs) {
		t.Errorf("got %+v", retried)
	}
}
