package design

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/izosimov"
	"github.com/upset/upset/analytic/izosimov/hardening"
	"github.com/upset/upset/analytic/schedulability"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios"
)

var izosimovStrategies = []Strategy{
	{"reexecution", "the fewest retries, shared on each node, that meet the system's requirement", chooseRetries},
	{"hardening", "the cheapest nodes, levels, mapping and retries that are reliable and in time", hardeningBy(hardening.Opt)},
	{"hardening-min", "as hardening, with every node at its first level", hardeningBy(hardening.Min)},
	{"hardening-max", "as hardening, with every node at its last level", hardeningBy(hardening.Max)},
}

// prepareNodes checks for a requirement, and writes out the default node.
func prepareNodes(s *scenarios.Scenario) error {
	if s.Requirement == 0 {
		return unsuited("requirement", "the strategy needs one for the whole system; add it, as in requirement: 1e-5/h")
	}
	if len(s.Nodes) == 0 {
		s.Nodes = []scenarios.Node{{Name: "cpu"}}
	}
	return nil
}

func chooseRetries(ctx context.Context, s *scenarios.Scenario) ([]results.Fact, error) {
	if err := prepareNodes(s); err != nil {
		return nil, err
	}
	homes, err := fixedHomes(s)
	if err != nil {
		return nil, err
	}
	shareBudgets(s, homes, make([]int, len(s.Nodes)))
	model, err := modelOf(s)
	if err != nil {
		return nil, err
	}
	if err := needIndependentJobs(s); err != nil {
		return nil, err
	}
	limit := results.Ceiling(float64(s.Requirement))
	retries, failure, err := izosimov.ReExecutionOpt(model, limit)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	if failure > limit {
		return nil, unreliable(s, failure, retries)
	}
	shareBudgets(s, homes, retries)
	if model, err = modelOf(s); err != nil {
		return nil, err
	}
	reports, err := schedulability.AnalyzeSystem(model)
	if err != nil {
		return nil, err
	}
	ends, err := izosimov.WorstEnds(model)
	if err != nil {
		return nil, err
	}
	facts := scheduleFacts(s, model, ends)
	for n, report := range reports {
		switch worst, name := report.WorstCase, s.Nodes[n].Name; worst.Schedulable {
		case schedulability.No:
			late := fmt.Sprintf("its utilization is %.4g", worst.Utilization)
			if task, spare := tightest(model.Nodes[n], ends[n]); spare < 0 {
				late = fmt.Sprintf("task %q ends up to %s after its deadline of %s", task.Name, roughly(-spare), roughly(task.Deadline))
			}
			return nil, infeasible(fmt.Sprintf("the deadlines on node %q bind: the requirement needs %s, and with them %s", name, retriesByNode(s, retries), late))
		case schedulability.Unknown:
			facts = append(facts, results.Fact{Label: "deadlines on " + name, Text: "not proved, so check them with --verify: " + worst.Reason})
		}
	}
	if slices.ContainsFunc(reports, func(r schedulability.Report) bool { return r.WorstCase.Schedulable != schedulability.Yes }) {
		// Without a proof of the deadlines, one period need not stand for the others.
		if _, err := meetRequirements(s); err != nil {
			return nil, err
		}
	}
	return facts, nil
}

// fixedHomes returns the node of each task, in a scenario that must leave neither
// that nor a level open.
func fixedHomes(s *scenarios.Scenario) ([]int, error) {
	homes := make([]int, len(s.Tasks))
	for i, t := range s.Tasks {
		if t.Node == "" && len(s.Nodes) > 1 {
			return nil, unsuited("tasks", fmt.Sprintf("the strategy keeps the mapping, and task %q names no node; add one, or use the strategy hardening", t.Name))
		}
		homes[i] = slices.IndexFunc(s.Nodes, func(n scenarios.Node) bool { return t.Node == "" || n.Name == t.Node })
		if n := &s.Nodes[homes[i]]; len(n.Levels) > 1 && n.Level == 0 {
			return nil, unsuited("nodes", fmt.Sprintf("the strategy keeps the levels, and node %q names none; add one, as in level: 1, or use the strategy hardening", n.Name))
		}
	}
	return homes, nil
}

// overheadOf returns the overhead of the first kernel that can have one.
func overheadOf(inherited ...kernels.Kernel) time.Duration {
	for _, kernel := range inherited {
		switch k := kernel.(type) {
		case kernels.SharedBudget:
			return k.Overhead
		case *kernels.SharedBudget:
			return k.Overhead
		case kernels.Reexecute:
			return k.Overhead
		case *kernels.Reexecute:
			return k.Overhead
		}
	}
	return 0
}

// shareBudgets gives each node its retries, and repeats them on the tasks that have
// a recovery of their own.
func shareBudgets(s *scenarios.Scenario, homes, retries []int) {
	for n := range s.Nodes {
		s.Nodes[n].Recovery = kernels.SharedBudget{Retries: retries[n], Overhead: overheadOf(s.Nodes[n].Recovery, s.Recovery)}
	}
	for i, n := range homes {
		if t := &s.Tasks[i]; t.Recovery != nil {
			t.Recovery = kernels.SharedBudget{Retries: retries[n], Overhead: overheadOf(t.Recovery, s.Nodes[n].Recovery)}
		}
	}
	s.Recovery = nil
}

func unreliable(s *scenarios.Scenario, failurePerHour float64, retries []int) error {
	why := "no retry mends a silent error"
	if most := slices.Max(retries); most >= 1000 {
		why = fmt.Sprintf("no node gets more than %d", most)
	}
	return infeasible(fmt.Sprintf("reliability binds: the requirement is %.3g/h, and the nearest is %.3g/h, with %s; %s",
		float64(s.Requirement), failurePerHour, retriesByNode(s, retries), why))
}

// retriesByNode names the first few nodes.
func retriesByNode(s *scenarios.Scenario, retries []int) string {
	const named = 8
	var parts []string
	for n, k := range retries[:min(len(retries), named)] {
		parts = append(parts, fmt.Sprintf("k = %d on %s", k, s.Nodes[n].Name))
	}
	if more := len(retries) - named; more > 0 {
		parts = append(parts, fmt.Sprintf("and retries on %d more nodes", more))
	}
	return strings.Join(parts, ", ")
}

// tightest returns the task with the least time to spare, which is zero where the
// ends are not known.
func tightest(node analytic.Node, ends []time.Duration) (task analytic.Task, spare time.Duration) {
	for i, end := range ends {
		if t := node.Tasks[i]; i == 0 || t.Deadline-end < spare {
			task, spare = t, t.Deadline-end
		}
	}
	return task, spare
}
