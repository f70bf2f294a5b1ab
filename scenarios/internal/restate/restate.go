// Package restate turns the simulator's model of a system into that of the formulas.
package restate

import (
	"cmp"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim"
)

// System restates a valid system for the formulas. It copies parameters and
// computes nothing, so that each side derives its own times and probabilities. The
// formulas know no bursts, and take their mean.
func System(system *sim.System) analytic.System {
	model := analytic.System{Horizon: system.Horizon, Steady: system.Steady}
	for _, n := range system.Nodes {
		node := analytic.Node{
			Name: n.Name, Scheduler: analytic.Scheduler(cmp.Or(n.Scheduler, sim.EDF)), FaultsPerHour: float64(n.Rate),
			Sensitivity: n.Sensitivity, MinFrequency: n.MinFrequency, Latency: n.Latency,
		}
		for _, t := range n.Tasks {
			outcomes := faults.AlwaysDUE()
			if t.Outcomes != nil {
				outcomes = *t.Outcomes
			}
			node.Tasks = append(node.Tasks, analytic.Task{
				Name: t.Name, WCET: t.WCET, Period: t.Period, Deadline: t.RelativeDeadline(), Offset: t.Offset,
				Priority: t.Priority, Frequency: t.Frequency, Outcomes: analytic.Outcomes(outcomes),
				FailureProbability: t.FailureProbability, Recovery: recovery(t.Kernel),
			})
		}
		model.Nodes = append(model.Nodes, bursts(n.Bursts).Averaged(node))
	}
	edges, _ := system.Precedence() // a valid system has no cycle
	for _, e := range edges {
		model.Edges = append(model.Edges, analytic.Edge{From: analytic.TaskID(e.From), To: analytic.TaskID(e.To), Message: e.Message})
	}
	return model
}

// Workloads restates how each node of a valid system departs from the plain model of [System].
func Workloads(system *sim.System) []analytic.Workload {
	workloads := make([]analytic.Workload, len(system.Nodes))
	for i, n := range system.Nodes {
		workloads[i].Cores = n.Cores
		for _, t := range n.Tasks {
			b := analytic.Behavior{BCET: t.BCET, Jitter: t.Jitter, RunsLate: t.Late == sim.Continue, BestEffort: t.BestEffort}
			if d := t.ExecutionTimes; d != nil {
				b.Times, b.Probabilities = d.Times, d.Probabilities
			}
			workloads[i].Tasks = append(workloads[i].Tasks, b)
		}
	}
	return workloads
}
