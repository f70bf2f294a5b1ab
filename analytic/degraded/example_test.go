package degraded_test

import (
	"fmt"
	"time"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/degraded"
)

// Two of three replicas must answer. After 1,000 hours each node is dead with a
// probability q of about 0.001, and the vote fails with 3q² − 2q³.
func ExampleEvaluate() {
	const period = 10 * time.Millisecond
	node := analytic.Node{Scheduler: analytic.EDF, Tasks: []analytic.Task{{
		Name: "brake", WCET: 2 * time.Millisecond, Period: period, Deadline: period, Recovery: analytic.Recovery{Kernel: analytic.None},
	}}}
	result := degraded.Evaluate(degraded.System{
		System:        analytic.System{Horizon: period, Nodes: []analytic.Node{node, node, node}},
		AgeHours:      1000,
		DeathsPerHour: []float64{1e-6, 1e-6, 1e-6},
		Votes:         []degraded.Vote{{Replicas: []analytic.TaskID{{Node: 0}, {Node: 1}, {Node: 2}}, Quorum: 2}},
	})
	fmt.Printf("%.4g %v\n", result.System.P, result.System.Err)
	// Output: 2.995e-06 <nil>
}
