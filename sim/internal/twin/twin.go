// Package twin runs a node step by step, in the plainest way that the model's
// rules allow, and logs every event. It skips nothing and shares no code with the
// engine, which tests hold to it.
package twin

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
)

// JobID names the job that a task releases at a time.
type JobID struct {
	Task    int
	Release time.Duration
}

// Script supplies what is left to chance.
type Script interface {
	// Fault returns the class of an execution and, for a trap, how long the
	// execution has run when it strikes.
	Fault(job JobID, execution int, fullSpeed bool) (faults.Class, time.Duration)
	// Chance answers the kernel's draw number draw, from 1, after that execution.
	// Draws with a certain answer are not numbered.
	Chance(job JobID, execution, draw int, p float64) bool
}

// Kind is the kind of an event.
type Kind uint8

// The kinds.
const (
	Released  Kind = iota
	Ran            // the job had the processor from At to Until
	Completed      // an execution ended, of Class
	Ended          // the kernel ended the job with Action
	Missed
)

// Event is one entry of the log.
type Event struct {
	Kind      Kind
	Job       JobID
	At, Until time.Duration
	Class     faults.Class
	Action    kernels.Action
}

type job struct {
	JobID
	deadline    time.Duration
	started     bool
	execution   int
	class       faults.Class
	left, saved time.Duration
	memory      [4]int32
}

type run struct {
	node   *sim.Node
	script Script
	now    time.Duration
	ready  []*job
	pools  []sim.Pool
	// used holds what each pool has given out, by pool and release.
	used map[[2]int64]int64
	log  []Event

	// The job whose kernel is being asked, and its draws so far.
	current *job
	draws   int
}

// Run returns the log of the jobs that a valid node releases in [0, horizon).
func Run(node *sim.Node, horizon time.Duration, script Script) ([]Event, error) {
	pools, err := node.Pools()
	if err != nil {
		return nil, err
	}
	r := &run{node: node, script: script, pools: pools, used: map[[2]int64]int64{}}
	for {
		r.abortLate()
		next := r.release(horizon)
		if len(r.ready) == 0 && next == math.MaxInt64 {
			return r.log, nil
		}
		r.advance(next)
	}
}

func (r *run) abortLate() {
	r.ready = slices.DeleteFunc(r.ready, func(j *job) bool {
		if j.deadline == r.now {
			r.log = append(r.log, Event{Kind: Missed, Job: j.JobID, At: r.now})
		}
		return j.deadline == r.now
	})
}

// release makes the jobs of this instant ready, and returns the next release.
func (r *run) release(horizon time.Duration) time.Duration {
	next := time.Duration(math.MaxInt64)
	for i := range r.node.Tasks {
		t := &r.node.Tasks[i]
		at := t.Offset + time.Duration(t.Jobs(r.now))*t.Period
		if at == r.now && at < horizon {
			j := &job{JobID: JobID{i, at}, deadline: at + t.RelativeDeadline()}
			r.ready, r.log = append(r.ready, j), append(r.log, Event{Kind: Released, Job: j.JobID, At: at})
			at += t.Period
		}
		if at < horizon {
			next = min(next, at)
		}
	}
	return next
}

// advance moves to the next completion, deadline or release.
func (r *run) advance(until time.Duration) {
	if len(r.ready) == 0 {
		r.now = until
		return
	}
	j := r.pick()
	if !j.started {
		j.started = true
		r.execute(j, kernels.Step{})
	}
	until = min(until, r.now+j.left)
	for _, other := range r.ready {
		until = min(until, other.deadline)
	}
	r.log = append(r.log, Event{Kind: Ran, Job: j.JobID, At: r.now, Until: until})
	j.left, r.now = j.left-(until-r.now), until
	if j.left == 0 {
		r.complete(j)
	}
}

func (r *run) pick() *job {
	if i := slices.IndexFunc(r.ready, func(j *job) bool { return j.started }); i >= 0 && !r.node.Scheduler.Preemptive() {
		return r.ready[i]
	}
	return slices.MinFunc(r.ready, func(a, b *job) int {
		return cmp.Or(cmp.Compare(r.node.Urgency(a.Task, a.Release), r.node.Urgency(b.Task, b.Release)),
			cmp.Compare(a.Release, b.Release), cmp.Compare(a.Task, b.Task))
	})
}

func (r *run) execute(j *job, step kernels.Step) {
	t := &r.node.Tasks[j.Task]
	length := t.ExecutionTime()
	if step.FullSpeed {
		length = t.WCET
	}
	var struck time.Duration
	j.class, struck = r.script.Fault(j.JobID, j.execution, step.FullSpeed)
	j.saved = 0
	if j.class == faults.Trap {
		j.saved = max(0, length-struck-r.node.Latency)
	}
	j.left = step.Overhead + length - j.saved
}

func (r *run) complete(j *job) {
	t := &r.node.Tasks[j.Task]
	r.log = append(r.log, Event{Kind: Completed, Job: j.JobID, At: r.now, Class: j.class})
	r.current, r.draws = j, 0
	view := kernels.Job{WCET: t.WCET, Last: j.class, Memory: j.memory, Engine: r}
	step := kernels.Accept(j.class)
	if t.Kernel != nil {
		step = t.Kernel.Next(&view)
	}
	if step.Action == kernels.RunAgain {
		j.memory, j.execution = view.Memory, j.execution+1
		r.execute(j, step)
		return
	}
	r.log = append(r.log, Event{Kind: Ended, Job: j.JobID, At: r.now, Action: step.Action})
	r.ready = slices.DeleteFunc(r.ready, func(other *job) bool { return other == j })
}

func (r *run) Chance(p float64) bool {
	if p <= 0 || p >= 1 {
		return p >= 1
	}
	r.draws++
	return r.script.Chance(r.current.JobID, r.current.execution, r.draws, p)
}

func (r *run) Take(amount int64) bool {
	key, ok := r.pool()
	if !ok || r.pools[key[0]].Size-r.used[key] < amount {
		return false
	}
	r.used[key] += amount
	return true
}

func (r *run) Reclaim() {
	if key, ok := r.pool(); ok {
		r.used[key] -= int64(r.current.saved)
		r.current.saved = 0
	}
}

func (r *run) pool() (key [2]int64, ok bool) {
	p := slices.IndexFunc(r.pools, func(p sim.Pool) bool { return slices.Contains(p.Tasks, r.current.Task) })
	return [2]int64{int64(p), int64(r.current.Release)}, p >= 0
}
