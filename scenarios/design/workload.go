package design

import (
	"fmt"

	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/sim"
)

// needPlainWorkload refuses the first workload key that a scenario uses. The papers behind
// the strategies know none of them.
func needPlainWorkload(s *scenarios.Scenario) error {
	refuse := func(list string, i int, key, assumed string) error {
		return unsuited(fmt.Sprintf("%s[%d].%s", list, i, key), fmt.Sprintf(
			"no strategy understands %s: each takes %s; design without it, add it to the design, and check that with upset run", key, assumed))
	}
	for i := range s.Nodes {
		if s.Nodes[i].Cores > 1 {
			return refuse("nodes", i, "cores", "a node to have one core")
		}
	}
	for i := range s.Tasks {
		switch t := &s.Tasks[i]; {
		case t.ExecutionTimes != nil:
			return refuse("tasks", i, "execution_times", "every job to run for its wcet")
		case t.BCET > 0:
			return refuse("tasks", i, "bcet", "every job to run for its wcet")
		case t.Jitter > 0:
			return refuse("tasks", i, "jitter", "every job to be ready at its release")
		case t.Late == sim.Continue:
			return refuse("tasks", i, "late", "a late job to be aborted")
		case t.Tolerates.Failures > 0:
			return refuse("tasks", i, "tolerates", "every job that fails to count")
		case t.BestEffort:
			return refuse("tasks", i, "critical", "every task to be critical")
		}
	}
	return nil
}
