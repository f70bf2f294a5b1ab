package trace

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim"
)

// Event is something that happens at a time, or from At to Until.
type Event struct {
	Kind Kind
	// Job gives only the Node for Burst and Died. To receives a message, or preempts.
	Job, To   Job
	At, Until time.Duration
	// Execution counts a job's from 0. Version and FullSpeed are what the kernel asked of it.
	Execution int
	Version   uint8
	FullSpeed bool
	// Resumed marks a slice that is not its execution's first.
	Resumed bool
	// Class is that of a fault, or of the execution so far.
	Class faults.Class
	// OfBurst marks a fault that a burst added.
	OfBurst bool
	// Probability is that of an unlikely draw.
	Probability float64
	Outcome     Outcome
	// Replica marks the end of a job that only counts in a vote.
	Replica bool
	// Tolerated marks the end of a job, or a vote, that fails but is no violation.
	Tolerated bool
	// Core is the one that a slice runs on. A job keeps its core until it is preempted.
	Core int
	// Time is that of a Sized job, at full speed.
	Time time.Duration

	// fault indexes the run's list.
	fault int
}

// Kind is the kind of an event.
type Kind uint8

// The kinds.
const (
	Released  Kind = iota
	Overhead       // the kernel's overhead before an execution
	Ran            // a slice of an execution
	Preempted      // the job lost its core
	Struck         // a fault; a DUE or an SDC of the execution itself has no time, and stands at its start
	Completed      // an execution ended, and a trap or a DUE is noticed
	Drew           // a draw of the kernel went the less likely way
	Ended          // a late job that runs on ends as a miss, past its deadline
	Voted          // Job is that of the first replica
	Sent           // the bus carried a message
	Burst
	Died
	Ready // a job that was released late became ready
	Sized // a job drew another Time than its task's usual one, as it started
)

// maxEvents bounds the memory of [Run.Events].
const maxEvents = 500_000

// ErrTooManyEvents reports a span of time with more events than are returned at once.
var ErrTooManyEvents = errors.New("it holds over half a million events")

// Events returns, in order of time, those that touch the times from one to another,
// and the releases of the jobs that are live then. A slice may stop short after the later time.
func (r *Run) Events(ctx context.Context, from, to time.Duration) ([]Event, error) {
	var events []Event
	for _, f := range r.list {
		e := Event{Kind: Died, Job: Job{TaskID: sim.TaskID{Node: f.Node}}, At: f.At, Until: never}
		if f.Kind == sim.BurstOnset {
			e.Kind, e.Until = Burst, f.At+r.system.Nodes[f.Node].Bursts.Length
		}
		if (f.Kind == sim.BurstOnset || f.Kind == sim.NodeDeath) && e.At <= to && e.Until >= from {
			events = append(events, e)
		}
	}
	for _, g := range r.groups {
		// What ends at the first instant is told too.
		g.seek(from - 1)
		latest, live := map[[2]int]int{}, map[Job]Event{} // each core's last slice, and the earlier releases
		err := r.play(ctx, g, func(e Event) {
			core := [2]int{e.Job.Node, e.Core}
			switch i, some := latest[core]; {
			case e.Kind == Released && e.At < from:
				live[e.Job] = e
			case e.Kind == Ended && e.At < from:
				delete(live, e.Job)
			case e.At > to || e.Until < from:
			case some && events[i].continuedBy(e):
				events[i].Until = e.Until
			default:
				if e.Kind == Ran || e.Kind == Overhead {
					latest[core] = len(events)
				}
				events = append(events, e)
			}
		}, func(now time.Duration) bool { return now <= to && len(events) <= maxEvents })
		if err != nil {
			return nil, err
		}
		if len(events) > maxEvents {
			return nil, ErrTooManyEvents
		}
		first := len(events)
		for _, e := range live {
			events = append(events, e)
		}
		slices.SortFunc(events[first:], func(a, b Event) int {
			return cmp.Or(cmp.Compare(a.Job.Node, b.Job.Node), cmp.Compare(a.Job.Task, b.Job.Task))
		})
	}
	slices.SortStableFunc(events, func(a, b Event) int { return cmp.Compare(a.At, b.At) })
	return events, nil
}

func (e *Event) continuedBy(next Event) bool {
	return e.Kind == next.Kind && e.Job == next.Job && e.Execution == next.Execution && e.Until == next.At && e.Class == next.Class
}

// End returns when a job ends, or the vote that it stands for is taken.
func (r *Run) End(ctx context.Context, job Job) (time.Duration, error) {
	g := r.groupOf(job.Node)
	votes := slices.ContainsFunc(r.system.Votes, func(v sim.Vote) bool { return v.Replicas[0] == job.TaskID })
	end := never
	g.seek(r.Release(job))
	err := r.play(ctx, g, func(e Event) {
		if e.Job == job && (e.Kind == Voted || e.Kind == Ended && !votes) {
			end = e.At
		}
	}, func(time.Duration) bool { return end == never })
	return end, err
}
