package liu_test

import (
	"fmt"
	"log"
	"time"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/liu"
)

// The last row of the thesis's Table 12: 40 faults in a planning cycle of 500 ms.
func ExampleEvaluate() {
	const ms = time.Millisecond
	outcomes := analytic.Outcomes{Activation: 0.17, Trap: 0.77, DUE: 0.05, SDC: 0.18}
	tem := analytic.Recovery{Kernel: analytic.TEM, Coverage: analytic.Coverage{Trap: 0.68, DUE: 0.06, SDC: 1}}
	r, err := liu.Evaluate(analytic.System{
		Horizon: 500 * ms,
		Nodes: []analytic.Node{{
			Scheduler:     analytic.EDF,
			FaultsPerHour: 40 / (500 * ms).Hours(),
			Latency:       450 * time.Microsecond,
			Tasks: []analytic.Task{
				{WCET: 10 * ms, Period: 250 * ms, Deadline: 200 * ms, Outcomes: outcomes, Recovery: tem},
				{WCET: 20 * ms, Period: 500 * ms, Deadline: 450 * ms, Outcomes: outcomes, Recovery: tem},
			},
		}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("P_error %.6f, P_EF %.6f, failure %.6f\n", r.PError, r.PEF, r.Failure)
	// Output: P_error 0.447946, P_EF 0.336890, failure 0.215165
}

func ExampleErrorPatterns() {
	fmt.Println(liu.ErrorPatterns(2, 3), "error patterns make", liu.RecoveryPatterns(2, 3), "recovery patterns")
	// Output: 21 error patterns make 6 recovery patterns
}
