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
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim"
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

// Node is what all targets on one node share. It does not change once made.
type Node struct {
	model *sim.Node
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
	// probeWork is the mean, over the jobs, of the number of jobs in their stretch.
	probeWork float64
	// mostExposed is the greatest hazard of any task's execution.
	mostExposed float64
}

// taskSurvey is what a task's jobs do on the fault-free schedule.
type taskSurvey struct {
	jobs []int32
	band int32
	// tight lists the jobs with the least slack, least first.
	tight []jobSlack
	// choices holds each choice that some job meets, with the greatest odds seen there.
	choices []choiceOdds
}

type jobSlack struct {
	job   int32
	slack time.Duration
}

type choiceOdds struct {
	execution, slot int32
	p               [engine.Options]float64
}

const (
	maxTightJobs = 256
	maxProbes    = 1024
)

// NewNode surveys the fault-free schedule of a node.
func NewNode(ctx context.Context, model *sim.Node, track *engine.Track, known []proof.Task) (*Node, error) {
	n := &Node{model: model, track: track, known: known, tasks: make([]taskSurvey, len(track.Tasks))}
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
	n.tabulateSites()
	// A trial's background costs about one stretch for each unit of hazard.
	n.probes = max(1, min(int(math.Ceil(min(track.Hazard(), maxProbes))), track.Stretches()))
	for s := range track.Stretches() {
		jobs := float64(track.Start(s+1) - track.Start(s))
		n.probeWork += jobs * jobs / float64(track.Len())
	}
	return n, nil
}

// Alone returns a node that runs one job of one task, and nothing else.
func (n *Node) Alone(ctx context.Context, task int32) (*Node, error) {
	model := *n.model
	model.Tasks = []sim.Task{model.Tasks[task]}
	model.Tasks[0].Offset = 0
	track, err := engine.NewTrack(ctx, &model, 1)
	if err != nil {
		return nil, err
	}
	return NewNode(ctx, &model, track, n.known[task:task+1])
}

// Apart returns a node that runs the same jobs one after another, each with the
// processor to itself. It fails as often as this one if all tasks are isolated. It
// is this one where the jobs do not fit in time.
func (n *Node) Apart(ctx context.Context) (*Node, error) {
	track, err := n.track.Apart(ctx)
	if track == nil || err != nil {
		return n, err
	}
	return NewNode(ctx, n.model, track, n.known)
}

// ProbeWork guesses the jobs that one forced episode dispatches.
func (n *Node) ProbeWork() float64 { return n.probeWork }

// surveyor watches the fault-free run.
type surveyor struct {
	node   *Node
	engine *engine.Engine
	// met counts the tasks that have run.
	met int
}

func (s *surveyor) Quiet() float64 { return engine.Always }

func (s *surveyor) Decide(c *engine.Choice) engine.Fate {
	t := &s.node.tasks[c.Task]
	if t.choices == nil {
		t.band, s.met = int32(s.met*bands/len(s.node.tasks)), s.met+1
	}
	i, found := t.find(c.Execution, c.Slot)
	if !found {
		t.choices = slices.Insert(t.choices, i, choiceOdds{execution: c.Execution, slot: c.Slot})
	}
	for option := faults.Class(1); option < engine.Options; option++ {
		t.choices[i].p[option] = max(t.choices[i].p[option], c.Odds.P[option])
	}
	return engine.Fate{}
}

func (s *surveyor) Ended(end *engine.End) bool {
	t, track, slack := &s.node.tasks[end.Task], s.node.track, time.Duration(0)
	if end.Outcome != engine.Miss {
		slack = track.Jobs[end.Job].Release + track.Tasks[end.Task].Deadline - s.engine.Now()
	}
	if t.tight = append(t.tight, jobSlack{end.Job, slack}); len(t.tight) == 2*maxTightJobs {
		t.keepTightest()
	}
	return true
}

func (t *taskSurvey) keepTightest() {
	slices.SortFunc(t.tight, func(a, b jobSlack) int { return cmp.Or(cmp.Compare(a.slack, b.slack), cmp.Compare(a.job, b.job)) })
	t.tight = t.tight[:min(len(t.tight), maxTightJobs)]
}

func (t *taskSurvey) find(execution, slot int32) (int, bool) {
	return slices.BinarySearchFunc(t.choices, engine.Address{Execution: execution, Slot: slot}, func(c choiceOdds, a engine.Address) int {
		return cmp.Or(cmp.Compare(c.execution, a.Execution), cmp.Compare(c.slot, a.Slot))
	})
}
