// Package engine is the event loop. It runs one node's jobs from the start of a
// stretch until the node is back on its fault-free schedule, and asks an
// injector how each execution fares.
package engine

import (
	"context"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
)

// Engine runs stretches of one track. It is not safe for concurrent use, and
// allocates only while its stacks grow to the deepest backlog.
type Engine struct {
	// Work counts the jobs dispatched. A job's executions past the first
	// freeExecutions count as jobs too, so that Work bounds the time spent.
	Work int64

	track    *Track
	ctx      context.Context
	injector Injector
	observer Observer

	// quiet is the hazard left before the injector is asked; passed is the hazard
	// that has gone by without asking.
	quiet, passed float64
	// waiting holds rank<<32 | job for the jobs that have not started, most urgent last.
	waiting []uint64
	// started holds the running job, last, on top of those that it preempted.
	// Priorities are fixed, so the jobs resume in the reverse order.
	started []active
	pools   []pool
	// run numbers the runs, and runStart is Work when this one began.
	run      uint64
	runStart int64
	halted   bool
	err      error

	// now is the time at which the kernel is being asked.
	now time.Duration
	// Arguments for the kernel, the injector and the observer.
	job    kernels.Job
	choice Choice
	coin   Odds
	end    End
}

// active is a job that has started.
type active struct {
	key      uint64
	deadline time.Duration
	// left is the processor time until the current execution ends, and busy is what
	// the job will have taken by then.
	left, busy time.Duration
	// saved is how much a trap shortens the current execution.
	saved time.Duration
	// quiet is the part of the engine's quiet hazard that fell to this job, and
	// counts while reserved is set.
	quiet    float64
	reserved bool
	// clean marks a job that meets no fault, and runs all its executions as one.
	clean     bool
	class     faults.Class
	task      int32
	execution int32
	history   History
	memory    [4]int32
}

// New returns an engine that gives up, with the context's error, once ctx is done.
func New(ctx context.Context, track *Track) *Engine {
	e := &Engine{track: track, ctx: ctx, pools: newPools(track)}
	e.job.Engine = (*services)(e)
	return e
}

// Err returns what made a run give up. No later run does anything.
func (e *Engine) Err() error { return e.err }

// Now returns the time at which a kernel was last asked.
func (e *Engine) Now() time.Duration { return e.now }

// Run simulates from the start of a stretch, with quiet hazard to pass before the
// injector is asked, until the node is empty at the start of a later stretch. It
// returns that stretch and the quiet hazard left. A run that was abandoned
// returns the track's number of stretches.
func (e *Engine) Run(stretch int, quiet float64, injector Injector, observer Observer) (next int, left float64) {
	starts := e.track.starts
	e.begin(quiet, injector, observer)
	for job := int(starts[stretch]); !e.halted; {
		job = e.busyPeriod(job)
		for int(starts[stretch]) < job {
			stretch++
		}
		if int(starts[stretch]) == job && !e.halted {
			return stretch, e.quiet
		}
	}
	return len(starts) - 1, e.quiet
}

func (e *Engine) begin(quiet float64, injector Injector, observer Observer) {
	e.quiet, e.injector, e.observer = quiet, injector, observer
	e.waiting, e.started = e.waiting[:0], e.started[:0]
	e.run, e.runStart, e.halted = e.run+1, e.Work, e.err != nil
}

// busyPeriod releases jobs from next on, and runs them until a release finds the
// node empty. It returns the job of that release.
func (e *Engine) busyPeriod(next int) int {
	jobs, tasks, preemptive := e.track.Jobs, e.track.Tasks, e.track.Preemptive
	first, now := next, jobs[next].Release
	for {
		for ; jobs[next].Release <= now; next++ {
			e.release(uint64(jobs[next].Rank)<<32 | uint64(next))
		}
		interrupt := never
		if preemptive {
			interrupt = jobs[next].Release
		}

		w, s := len(e.waiting)-1, len(e.started)-1
		if w < 0 || s >= 0 && (!preemptive || e.started[s].key < e.waiting[w]) {
			now = e.proceed(now, interrupt)
		} else {
			key := e.waiting[w]
			e.waiting = e.waiting[:w]
			job := &jobs[uint32(key)]
			task := &tasks[job.Task]
			if finish := now + task.Clean.Busy; e.quiet >= task.cleanHazard && finish > now &&
				finish <= min(interrupt, job.Release+task.Deadline) {
				// Most jobs: no fault, no preemption, in time.
				e.quiet, e.passed, now = e.quiet-task.cleanHazard, e.passed+task.cleanHazard, finish
			} else if e.start(key, now) {
				now = e.proceed(now, interrupt)
			}
		}

		if e.halted || len(e.waiting)+len(e.started) == 0 && jobs[next].Release >= now {
			e.Work += int64(next - first)
			return next
		}
	}
}

func (e *Engine) release(key uint64) {
	e.waiting = append(e.waiting, key)
	waiting, i := e.waiting, len(e.waiting)-1
	for ; i > 0 && waiting[i-1] < key; i-- {
		waiting[i] = waiting[i-1]
	}
	waiting[i] = key
}

// start makes a job the running one, or returns false if its deadline has passed.
func (e *Engine) start(key uint64, now time.Duration) bool {
	job := &e.track.Jobs[uint32(key)]
	task := &e.track.Tasks[job.Task]
	if job.Release+task.Deadline <= now {
		e.expire(key)
		return false
	}
	e.started = append(e.started, active{})
	a := &e.started[len(e.started)-1]
	a.key, a.task, a.deadline = key, job.Task, job.Release+task.Deadline
	if task.Clean.Busy > 0 {
		// The hazard of the job's whole fault-free course passes now. A fault within
		// it stays with this job, whichever others run between its executions.
		if e.quiet >= task.cleanHazard {
			e.quiet, e.passed = e.quiet-task.cleanHazard, e.passed+task.cleanHazard
			a.clean, a.left, a.busy = true, task.Clean.Busy, task.Clean.Busy
			return true
		}
		a.quiet, a.reserved = e.quiet, true
		e.quiet = e.injector.Quiet()
	}
	e.execute(a, &task.Own, 0, now)
	return true
}

// proceed runs the running job until its execution ends, its deadline comes or
// the interrupt does, and returns that time.
func (e *Engine) proceed(now, interrupt time.Duration) time.Duration {
	a := &e.started[len(e.started)-1]
	if limit := min(interrupt, a.deadline); now+a.left > limit {
		if limit > now {
			a.left, now = a.left-(limit-now), limit
		}
		if now >= a.deadline {
			e.abort(now)
		}
		return now
	}
	now += a.left
	if a.clean {
		e.started = e.started[:len(e.started)-1]
	} else {
		e.recover(a, now)
	}
	return now
}

// abort ends the running job at its deadline. A job that is not running is
// aborted only when its turn comes: it takes no processor time before that. The
// late jobs next in line go too, so that an overloaded node is seen to empty.
func (e *Engine) abort(now time.Duration) {
	for n := len(e.started); n > 0 && e.started[n-1].deadline <= now; n-- {
		a := &e.started[n-1]
		a.busy -= a.left
		if a.clean {
			for _, end := range e.track.Tasks[a.task].cleanEnds {
				if end <= a.busy {
					a.history.Ran[faults.Benign]++
				}
			}
		}
		e.finish(a, Miss)
	}
	for n := len(e.waiting); n > 0; n-- {
		key := e.waiting[n-1]
		if job := &e.track.Jobs[uint32(key)]; job.Release+e.track.Tasks[job.Task].Deadline > now {
			break
		}
		e.waiting = e.waiting[:n-1]
		e.expire(key)
	}
}

// finish ends the running job.
func (e *Engine) finish(a *active, outcome Outcome) {
	e.end.Job, e.end.Task, e.end.Outcome, e.end.Ran, e.end.Busy = int32(a.key), a.task, outcome, a.history.Ran, a.busy
	e.started = e.started[:len(e.started)-1]
	e.report()
}

// expire ends a job that never started.
func (e *Engine) expire(key uint64) {
	e.end = End{Job: int32(key), Task: e.track.Jobs[uint32(key)].Task, Outcome: Miss}
	e.report()
}

func (e *Engine) report() {
	e.halted = e.halted || !e.observer.Ended(&e.end)
}
