package crosscheck

import (
	"fmt"
	"math"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/schedulability"
	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios/internal/restate"
)

const faultFree = "fault-free"

func (c *check) testSchedulability(model analytic.System) error {
	reports, err := schedulability.AnalyzeSystem(model)
	if err != nil {
		return fmt.Errorf("testing schedulability: %w", err)
	}
	for i, node := range model.Nodes {
		found := reports[i]
		// The tests count recoveries however the faults come, and each replica as a task of its node.
		if why := restate.Objection(c.system, restate.Subject{Node: i, Task: -1}, restate.Bursts, restate.Deaths, restate.Replicas); why != nil {
			found = schedulability.Report{FaultFree: undecided(found.FaultFree, why), WorstCase: undecided(found.WorstCase, why)}
		}
		c.report.Schedulability = append(c.report.Schedulability,
			schedulabilityOf(node, faultFree, found.FaultFree), schedulabilityOf(node, "worst-case", found.WorstCase))
		if found.FaultFree.Schedulable == schedulability.No {
			c.warn(fmt.Sprintf("node %s is overloaded: at a utilization of %.4g it misses deadlines even without faults", node.Name, found.FaultFree.Utilization))
		}
	}
	return nil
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
