// Package rare estimates failures too rare for plain sampling, by importance
// sampling on the engine. It knows no kernel and no formula. docs/rare-events.md
// gives the method and the argument that it is unbiased.
//
// For each [Target], [Node.Train] searches for failing patterns of faults and
// fits a [Proposal] to them on pilot runs. A [Sampler] then draws fresh trials
// from the proposal.
package rare

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/proof"
)

// Target is an event to estimate. For a task, the quantity is the share of its
// jobs that end in one of the outcomes. For [AnyTask], it is the probability that
// some job of the node does. No such job may exist in the fault-free run.
type Target struct {
	Task     int32
	Outcomes engine.Outcomes
}

// AnyTask is the Task of a target that concerns the whole node.
const AnyTask = -1

func (t Target) hit(end *engine.End) bool {
	return t.Outcomes.Has(end.Outcome) && (t.Task == AnyTask || t.Task == end.Task)
}

// Node is what all targets on one node, or one group of nodes, share. It does not change once made.
type Node struct {
	track *engine.Track
	known []proof.Task
	tasks []taskSurvey
	// tightest lists the tasks by the least slack that any of their jobs has.
	tightest []int32
	// members draws, for a site with its task open, a task as often as the fault strikes it.
	members map[site]*weighted[int32]
	// natural draws first faults as often as they occur, and balanced draws every
	// kind in every task equally often.
	natural, balanced *origin
	// probes is the number of episodes that a trial forces.
	probes int
	// mostExposed is the greatest hazard of any task's execution.
	mostExposed float64
	// likeliest is the greatest probability of any first fault.
	likeliest float64
}

// maxProbes bounds the probes of a trial.
const maxProbes = 1024

// NewNode surveys the fault-free schedule of a node.
func NewNode(ctx context.Context, track *engine.Track, known []proof.Task) (*Node, error) {
	n := &Node{track: track, known: known, tasks: make([]taskSurvey, len(track.Tasks))}
	for i := range n.tasks {
		n.tasks[i].jobs = make([]int32, 0, track.Tasks[i].Jobs)
		n.tightest, n.mostExposed = append(n.tightest, int32(i)), max(n.mostExposed, track.Tasks[i].Own.Odds.Hazard)
	}
	for j, job := range track.Jobs[:track.Len()] {
		n.tasks[job.Task].jobs = append(n.tasks[job.Task].jobs, int32(j))
	}
	s := &surveyor{node: n, engine: engine.New(ctx, track)}
	for stretch := 0; stretch < track.Stretches(); {
		stretch, _ = s.engine.Run(stretch, engine.Always, s, s)
	}
	if err := s.engine.Err(); err != nil {
		return nil, err
	}
	for i := range n.tasks {
		n.tasks[i].keepTightest()
	}
	slices.SortStableFunc(n.tightest, func(a, b int32) int {
		return cmp.Compare(n.tasks[a].tight[0].slack, n.tasks[b].tight[0].slack)
	})
	if err := n.findFragile(ctx); err != nil {
		return nil, err
	}
	n.tabulateSites()
	// A trial's background costs about one stretch for each unit of hazard.
	n.probes = max(1, min(int(math.Ceil(min(track.Hazard(), maxProbes))), track.Stretches()))
	return n, nil
}

// Alone returns a node that runs one job of one task, and nothing else.
func (n *Node) Alone(ctx context.Context, task int32) (*Node, error) {
	track, err := n.track.Alone(ctx, task)
	if err != nil {
		return nil, err
	}
	return NewNode(ctx, track, n.known[task:task+1])
}

// ProbeWork guesses the jobs that one forced episode dispatches.
func (n *Node) ProbeWork() float64 { return n.track.MeanStretch() }
