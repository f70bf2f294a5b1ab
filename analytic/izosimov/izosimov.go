// Package izosimov is the system failure probability (SFP) analysis of Izosimov et
// al., "Analysis and Optimization of Fault-Tolerant Embedded Systems with Hardened
// Processors" (2009), Appendix A.
//
// The analysis counts faults alone: it takes every error to be detected, and the
// schedule to have room for every re-execution. The paper subtracts the ways to
// succeed from one and rounds at 1e-11. Here the ways to fail are added up, which
// gives the same number with all its digits; [RoundedNodeFailure] and [RoundUp]
// give the paper's figures.
package izosimov

import (
	"fmt"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/internal/budget"
	"github.com/upset/upset/analytic/internal/model"
	"github.com/upset/upset/analytic/internal/prob"
)

// work bounds the steps of one call, to about a second.
const work = 300_000_000

// SFP returns the probability that the system fails within its horizon: each
// node's equation 4, compounded over the nodes and their periods by equations 5
// and 6. A process's p is the probability that one execution is not benign.
//
// It returns [analytic.ErrNotApplicable] if no task uses shared-budget, and
// another error if only some do.
func SFP(s analytic.System) (float64, error) {
	if err := model.AllUse(&s, analytic.SharedBudget); err != nil {
		return 0, err
	}
	var system prob.Union
	observed := model.Observed(&s)
	for _, n := range s.Nodes {
		if len(n.Tasks) == 0 {
			continue
		}
		processes := make([]budget.Task, len(n.Tasks))
		for i := range n.Tasks {
			odds := model.OddsAt(&n, &n.Tasks[i], model.Frequency(&n.Tasks[i]))
			processes[i] = budget.Task{Again: odds.Erroneous(), Next: odds.Benign}
		}
		p, err := exceeds(processes, n.Tasks[0].Recovery.Retries, work/int64(len(s.Nodes)))
		if err != nil {
			return 0, fmt.Errorf("node %q: %w", n.Name, err)
		}
		system.Add(p, float64(observed.Jobs(&n.Tasks[0])))
	}
	return system.P(), nil
}

// NodeFailure returns Pr(f > k) of equation 4: the probability that a node with k
// re-executions fails in one period, where one execution of process i fails with
// probability p[i]. A result below 1e-300 may be returned as 0.
//
// It takes O(len(p) · k) steps, and stops early once further faults are too
// unlikely for a float64. It fails on an argument out of range, and where p is so
// close to 1 and k so large that it would run for more than about a second.
func NodeFailure(p []float64, k int) (float64, error) {
	if err := check(p, k); err != nil {
		return 0, err
	}
	processes := make([]budget.Task, len(p))
	for i := range p {
		processes[i] = budget.Task{Again: p[i], Next: 1 - p[i]}
	}
	return exceeds(processes, k, work)
}

// SystemFailure returns equation 5: the probability that some node fails in one
// period, given that of each.
func SystemFailure(nodes ...float64) float64 {
	var system prob.Union
	for _, p := range nodes {
		system.Add(p, 1)
	}
	return system.P()
}

// FailureOver returns one less the left side of equation 6, for τ/T periods. The
// system meets its goal ρ = 1 − γ if this is at most γ.
func FailureOver(perPeriod, periods float64) float64 { return prob.Repeat(perPeriod, periods) }

// exceeds adds up, for each process, the probability that fault k + 1 strikes it.
func exceeds(processes []budget.Task, k int, work int64) (float64, error) {
	for _, p := range processes {
		if p.Next == 0 {
			return 1, nil
		}
	}
	flows, _, err := budget.Spend(processes, k, work)
	if err != nil {
		return 0, err
	}
	var failure, bare float64 // bare: an execution starts with no budget left
	for i, p := range processes {
		bare += flows[i].Drained
		failure += bare * p.Again
		bare *= p.Next
	}
	return min(failure, 1), nil
}

func check(p []float64, k int) error {
	if k < 0 {
		return fmt.Errorf("k is %d, and must be 0 or more", k)
	}
	for i := range p {
		if !(p[i] >= 0 && p[i] <= 1) {
			return fmt.Errorf("p[%d] is %g, and must lie between 0 and 1", i, p[i])
		}
	}
	return nil
}
