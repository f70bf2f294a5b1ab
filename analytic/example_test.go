package analytic_test

import (
	"errors"
	"fmt"
	"time"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/exact"
	"github.com/upset/upset/analytic/izosimov"
)

// One description serves every formula. Here an execution fails once in a thousand,
// and a job may run twice.
func ExampleSystem() {
	const period = 10 * time.Millisecond
	system := analytic.System{Horizon: period, Nodes: []analytic.Node{{
		Scheduler: analytic.EDF,
		Tasks: []analytic.Task{{
			Name: "sense", WCET: 2 * time.Millisecond, Period: period, Deadline: period,
			FailureProbability: 1e-3, Recovery: analytic.Recovery{Kernel: analytic.Reexecute, Retries: 1},
		}},
	}}}
	fmt.Printf("exact: %.3g\n", exact.Evaluate(system).System.P)
	if _, err := izosimov.SFP(system); errors.Is(err, analytic.ErrNotApplicable) {
		fmt.Println("sfp:", err)
	}
	// Output:
	// exact: 1e-06
	// sfp: the formula is for another kernel
}
