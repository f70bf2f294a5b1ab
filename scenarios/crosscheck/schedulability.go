package crosscheck

import (
	"fmt"
	"math"
	"slices"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/schedulability"
	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios/internal/restate"
	"github.com/upset/upset/sim"
)

// The cases that are tested. On a node with best-effort tasks, each is tested again for the critical ones.
const (
	faultFree  = "fault-free"
	worstCase  = "worst-case"
	ofCritical = ", critical"
)

func (c *check) testSchedulability(model analytic.System) error {
	reports, err := schedulability.AnalyzeWorkloads(model, restate.Workloads(c.system))
	if err != nil {
		return fmt.Errorf("testing schedulability: %w", err)
	}
	for i, node := range model.Nodes {
		found := reports[i]
		// The tests count recoveries however the faults come, and each replica as a task of its node.
		of := restate.Subject{Node: i, Task: -1}
		if why := restate.Objection(c.system, of, restate.AndWorkloads(restate.Bursts, restate.Deaths, restate.Replicas)...); why != nil {
			found.Report = schedulability.Report{FaultFree: undecided(found.FaultFree, why), WorstCase: undecided(found.WorstCase, why)}
			found.Critical = nil
		}
		c.report.Schedulability = append(c.report.Schedulability,
			schedulabilityOf(node, faultFree, found.FaultFree), schedulabilityOf(node, worstCase, found.WorstCase))
		if critical := found.Critical; critical != nil {
			c.report.Schedulability = append(c.report.Schedulability,
				schedulabilityOf(node, faultFree+ofCritical, critical.FaultFree), schedulabilityOf(node, worstCase+ofCritical, critical.WorstCase))
		}
		if found.FaultFree.Schedulable == schedulability.No {
			c.warn(overloadOf(&c.system.Nodes[i], found))
		}
	}
	return nil
}

// overloadOf words the warning for a node that is not schedulable without faults.
func overloadOf(n *sim.Node, found schedulability.WorkloadReport) string {
	text := "node %s is overloaded: at a utilization of %.4g it misses deadlines even without faults"
	if slices.ContainsFunc(n.Tasks, func(t sim.Task) bool { return t.ExecutionTimes != nil || t.BCET > 0 || t.Jitter > 0 }) {
		text = "node %s can miss deadlines even without faults; with every job at its wcet, its utilization is %.4g"
	}
	if found.Critical != nil && found.Critical.FaultFree.Schedulable == schedulability.Yes {
		text += "; only best-effort tasks miss them"
	}
	return fmt.Sprintf(text, n.Name, found.FaultFree.Utilization)
}

// undecided withdraws a verdict that a feature of the system could overturn.
func undecided(found schedulability.Case, why error) schedulability.Case {
	return schedulability.Case{Utilization: found.Utilization, Test: found.Test, Schedulable: schedulability.Unknown, Reason: why.Error()}
}

// punctualNodes reports, by node, whether the report proves it to meet its deadlines without faults.
func (c *check) punctualNodes() []bool {
	var punctual []bool
	for _, found := range c.report.Schedulability {
		if found.Case == faultFree {
			punctual = append(punctual, found.Schedulable == string(schedulability.Yes))
		}
	}
	return punctual
}

func schedulabilityOf(node analytic.Node, name string, found schedulability.Case) results.Schedulability {
	s := results.Schedulability{Node: node.Name, Case: name, Test: string(found.Test), Schedulable: string(found.Schedulable), Reason: found.Reason}
	if !math.IsInf(found.Utilization, 0) {
		s.Utilization = &found.Utilization
	}
	for i, bound := range found.ResponseTimes {
		r := results.ResponseTime{Task: node.Tasks[i].Name, DeadlineSeconds: node.Tasks[i].Deadline.Seconds()}
		if bound > 0 {
			r.Seconds = new(bound.Seconds())
		}
		s.ResponseTimes = append(s.ResponseTimes, r)
	}
	return s
}
