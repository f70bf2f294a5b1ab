package crosscheck

import (
	"fmt"
	"math"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/schedulability"
	"github.com/upset/upset/results"
)

func (c *check) testSchedulability(model analytic.System) error {
	reports, err := schedulability.AnalyzeSystem(model)
	if err != nil {
		return fmt.Errorf("testing schedulability: %w", err)
	}
	for i, node := range model.Nodes {
		found := reports[i]
		c.report.Schedulability = append(c.report.Schedulability,
			schedulabilityOf(node, "fault-free", found.FaultFree), schedulabilityOf(node, "worst-case", found.WorstCase))
		if found.FaultFree.Schedulable == schedulability.No {
			c.warn(fmt.Sprintf("node %s is overloaded: at a utilization of %.4g it misses deadlines even without faults", node.Name, found.FaultFree.Utilization))
		}
	}
	return nil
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
