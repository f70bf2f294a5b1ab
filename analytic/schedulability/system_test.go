package schedulability_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/exact"
	"github.com/upset/upset/analytic/liu"
	"github.com/upset/upset/analytic/schedulability"
)

// roundTrip is a chain that leaves its first node and returns, and a node apart. It
// takes 34 ns without faults, and each node's one retry adds 10.
func roundTrip(deadline time.Duration) analytic.System {
	task := analytic.Task{WCET: 10, Period: 100, Deadline: deadline, FailureProbability: 0.01, Recovery: analytic.Recovery{Kernel: analytic.SharedBudget, Retries: 1}}
	first, last, away := analytic.TaskID{}, analytic.TaskID{Task: 1}, analytic.TaskID{Node: 1}
	return analytic.System{
		Horizon: 100,
		Nodes: []analytic.Node{
			{Scheduler: analytic.Static, Tasks: []analytic.Task{task, task}}, {Tasks: []analytic.Task{task}}, {Tasks: []analytic.Task{task}},
		},
		Edges: []analytic.Edge{{From: first, To: away, Message: 2}, {From: first, To: last}, {From: away, To: last, Message: 2}},
	}
}

func TestTaskGraphs(t *testing.T) {
	const yes, no, unknown = schedulability.Yes, schedulability.No, schedulability.Unknown
	keep := func(*analytic.System) {}
	byEDF := func(s *analytic.System) { s.Nodes[0].Scheduler = analytic.EDF }
	middle := func(r analytic.Recovery) func(*analytic.System) {
		return func(s *analytic.System) { s.Nodes[1].Tasks[0].Recovery = r }
	}
	for _, c := range []struct {
		name             string
		deadline         time.Duration
		change           func(*analytic.System)
		faultFree, worst schedulability.Verdict
		closed           bool
	}{
		{"a retry counts once on a path that returns", 54, keep, yes, yes, true},
		{"late by a nanosecond", 53, keep, yes, no, false},
		{"late without faults", 33, keep, no, no, false},
		{"edf, end to end", 54, byEDF, yes, yes, false},
		{"edf, too long for that", 53, byEDF, yes, unknown, false},
		{"proactive fits", 64, middle(analytic.Recovery{Kernel: analytic.Proactive, Executions: 3, Votes: 2}), yes, yes, true},
		{"proactive is late", 63, middle(analytic.Recovery{Kernel: analytic.Proactive, Executions: 3, Votes: 2}), yes, no, false},
		{"tem without a limit", 100, middle(analytic.Recovery{Kernel: analytic.TEM, Coverage: analytic.Coverage{DUE: 1}}), yes, no, false},
		{"slack that may not be there", 53, middle(analytic.Recovery{Kernel: analytic.SharedSlack}), yes, unknown, false},
		{"another kernel", 100, middle(analytic.Recovery{Kernel: "mine"}), unknown, unknown, false},
		{"two periods", 100, func(s *analytic.System) {
			s.Nodes[1].Tasks = append(s.Nodes[1].Tasks, analytic.Task{WCET: 1, Period: 50, Recovery: analytic.Recovery{Kernel: analytic.None}})
		}, unknown, unknown, false},
		{"into the next period", 200, middle(analytic.Recovery{Kernel: analytic.Reexecute, Retries: 6}), yes, unknown, false},
	} {
		s := roundTrip(c.deadline)
		c.change(&s)
		reports, err := schedulability.AnalyzeSystem(s)
		if err != nil {
			t.Fatal(err)
		}
		r := reports[0]
		if r.FaultFree.Schedulable != c.faultFree || r.WorstCase.Schedulable != c.worst || (r.WorstCase.Reason != "") != (c.worst == unknown) {
			t.Errorf("%s: %+v", c.name, r)
		}
		if reports[2].WorstCase.Schedulable != yes {
			t.Errorf("%s: the node apart has %+v", c.name, reports[2])
		}
		values := exact.Evaluate(s)
		if (values.System.Err == nil) != c.closed || (values.Tasks[0][1].Failure.Err == nil) != c.closed || values.Tasks[2][0].Failure.Err != nil {
			t.Errorf("%s: the closed forms are %+v", c.name, values)
		}
	}
}

func TestResponseTimesInAGraph(t *testing.T) {
	reports, err := schedulability.AnalyzeSystem(roundTrip(54))
	if err != nil || !slices.Equal(reports[0].FaultFree.ResponseTimes, []time.Duration{10, 34}) || !slices.Equal(reports[0].WorstCase.ResponseTimes, []time.Duration{20, 54}) {
		t.Errorf("%+v, %v", reports, err)
	}
}

func TestEdgesThatCannotBeAnalyzed(t *testing.T) {
	s := roundTrip(100)
	for _, n := range s.Nodes {
		for i := range n.Tasks {
			n.Tasks[i].Recovery = analytic.Recovery{Kernel: analytic.TEM}
		}
	}
	s.Nodes[0].Scheduler = analytic.EDF
	if _, err := liu.Evaluate(s); err == nil || errors.Is(err, analytic.ErrNotApplicable) {
		t.Errorf("Liu's formula: %v", err)
	}
	s.Edges[0].To.Task = 7
	if _, err := schedulability.AnalyzeSystem(s); err == nil || exact.Evaluate(s).System.Err == nil {
		t.Error("an edge to no task is accepted")
	}
}
