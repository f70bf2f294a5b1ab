package estimate_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"testing"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/estimate"
	"github.com/upset/upset/sim/internal/engine"
)

func ExampleRun() {
	system := &sim.System{Horizon: 100 * time.Millisecond, Nodes: []sim.Node{{
		Rate:  0.36, // an hour, so that one execution in a million is hit
		Tasks: []sim.Task{{WCET: 10 * time.Millisecond, Period: 100 * time.Millisecond, Kernel: kernels.Reexecute{Retries: 2}}},
	}}}
	result, err := estimate.Run(context.Background(), system, estimate.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	failure := result.Estimates[estimate.SystemFailure()]
	fmt.Printf("%.1f in 1e18, by %s sampling\n", failure.Value*1e18, failure.Method)
	// Output: 1.0 in 1e18, by importance sampling
}

// mixed has a common outcome and a rare one.
func mixed() *sim.System {
	return single(0.5, time.Second, faults.Outcomes{Activation: 1, DUE: 0.6, Trap: 0.2, SDC: 1e-9}, kernels.Reexecute{Retries: 1})
}

func TestWorkersDoNotChangeTheResult(t *testing.T) {
	// Traps and a deadline leave enumeration the SDC to settle, and the rest to both samplers.
	system := single(0.5, 15*ms, faults.Outcomes{Activation: 1, DUE: 0.6, Trap: 0.2, SDC: 1e-9}, kernels.Reexecute{Retries: 1})
	system.MissionHours = 1e-5
	methods := map[estimate.Method]bool{}
	for _, method := range []estimate.Method{estimate.Auto, estimate.Enumeration} {
		options := estimate.Options{Method: method, Seed: 7, Precision: 0.02, Budget: 4_000_000, Workers: 1}
		want := run(t, system, options)
		for _, e := range want.Estimates {
			methods[e.Method] = true
		}
		for _, options.Workers = range []int{2, 7} {
			if got := run(t, system, options); !reflect.DeepEqual(got, want) {
				t.Errorf("%d workers give %+v\none gives %+v", options.Workers, got, want)
			}
		}
	}
	if len(methods) < 3 {
		t.Errorf("only the methods %v were used", methods)
	}
}

func TestTrialsAreExact(t *testing.T) {
	for _, method := range []estimate.Method{estimate.Auto, estimate.Crude, estimate.Importance} {
		for q, e := range run(t, mixed(), estimate.Options{Method: method, Trials: 12_345}).Estimates {
			if e.Trials != 12_345 {
				t.Errorf("%s: %+v has %d trials", method, q, e.Trials)
			}
		}
	}
}

func TestBudgetCapsTheJobs(t *testing.T) {
	for _, method := range []estimate.Method{estimate.Auto, estimate.Crude, estimate.Importance, estimate.Enumeration} {
		for _, budget := range []int64{1000, 300_000} {
			result := run(t, mixed(), estimate.Options{Method: method, Precision: 1e-3, Budget: budget})
			if e := result.Estimates[estimate.SystemFailure()]; result.Jobs > budget || !e.Imprecise && e.Status != estimate.Bounded {
				t.Errorf("%s: %d jobs of %d give %+v", method, result.Jobs, budget, e)
			}
		}
	}
}

func TestAnUnseenEventGetsABoundAndDoesNotSpendTheBudget(t *testing.T) {
	result := run(t, single(1e-9, time.Second, faults.AlwaysDUE(), kernels.Reexecute{Retries: 2}), estimate.Options{Method: estimate.Crude})
	e := result.Estimates[estimate.SystemFailure()]
	if e.Status != estimate.Unseen || e.High*float64(e.Trials) < 3 || !e.Imprecise || result.Jobs > estimate.DefaultBudget/100 {
		t.Errorf("%d jobs give %+v", result.Jobs, e)
	}
}

func TestAnUnsettledGoalRunsFourTimesAsLong(t *testing.T) {
	for _, method := range []estimate.Method{estimate.Crude, estimate.Importance} {
		trials := func(settled bool) float64 {
			goal := estimate.Goal{Quantity: estimate.SystemFailure(), Settled: func(estimate.Estimate) bool { return settled }}
			return float64(run(t, mixed(), estimate.Options{Method: method, Goals: []estimate.Goal{goal}}).Estimates[goal.Quantity].Trials)
		}
		if ratio := trials(false) / trials(true); ratio < 3.9 || ratio > 4.5 {
			t.Errorf("%s ran %.2f times as long", method, ratio)
		}
	}
}

func TestInterruptedRunsReturnWhatIsKnown(t *testing.T) {
	for _, after := range []int64{1, 2_200_000, 3_000_000} {
		ctx, cancel := context.WithCancel(t.Context())
		result, err := estimate.Run(ctx, mixed(), estimate.Options{Method: estimate.Importance, Precision: 5e-4, Progress: func(p estimate.Progress) {
			if p.Jobs >= after {
				cancel()
			}
		}})
		cancel()
		if err != nil {
			t.Fatal(err)
		}
		if e := result.Estimates[estimate.SystemFailure()]; !result.Partial || e.Low < 0.09 || e.High > 0.13 {
			t.Errorf("after %d jobs: partial is %t, and the failure %+v", after, result.Partial, e)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := estimate.Run(ctx, mixed(), estimate.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("before any trial: %v", err)
	}
}

type brokenKernel struct{}

func (brokenKernel) Next(*kernels.Job) kernels.Step { return kernels.Step{Action: 9} }

func TestRunsThatCannotGoOnFail(t *testing.T) {
	if _, err := estimate.Run(t.Context(), single(1, time.Second, faults.AlwaysDUE(), brokenKernel{}), estimate.Options{}); err == nil {
		t.Error("a kernel's unknown action was accepted")
	}
	if _, err := estimate.Run(t.Context(), mixed(), estimate.Options{Goals: []estimate.Goal{{Quantity: ofTask(1, estimate.DUE)}}}); err == nil {
		t.Error("a goal for a task that does not exist was accepted")
	}
	endless := single(1e12, time.Hour, faults.Outcomes{Activation: 1, Trap: 1}, kernels.TEM{})
	if _, err := estimate.Run(t.Context(), endless, estimate.Options{Workers: 1}); !errors.Is(err, engine.ErrRunaway) {
		t.Errorf("a job of 3.6e12 executions: %v", err)
	}
}
