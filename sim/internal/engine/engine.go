// Package engine is the event loop. It runs the jobs of a node, or of a group of
// nodes that task graphs join, from the start of a stretch until they are back on
// their fault-free schedule, and asks an injector how each execution fares.
package engine

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim/internal/parallel"
)

// Engine runs stretches of one track. It is not safe for concurrent use, and
// allocates only while its stacks grow to the deepest backlog.
type Engine struct {
	_ parallel.Margin
	// Work counts the jobs dispatched. A job's executions past the first
	// freeExecutions count as jobs too, so that Work bounds the time spent.
	Work int64
	// Witness, if set, is told of every fault, unlikely draw, burst and death.
	Witness func(Incident)

	track    *Track
	ctx      context.Context
	injector Injector
	observer Observer

	// quiet is the hazard left before the injector is asked; passed is the hazard
	// that has gone by without asking.
	quiet, passed float64
	// waiting holds the jobs that have not started, most urgent last.
	waiting []key
	// started holds the running job, last, on top of those that it preempted.
	// Priorities are fixed, so the jobs resume in the reverse order.
	started []active
	pools   []pool
	// coupled is set where the track has a graph.
	coupled *coupled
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
	_      parallel.Margin
}

// active is a job that has started.
type active struct {
	key      key
	deadline time.Duration
	// left is the processor time until the current execution ends, and busy is what
	// the job will have taken by then.
	left, busy time.Duration
	// clean marks a job that meets no fault. It runs all its executions as one, and has no course.
	clean bool
	course
}

// course is the state of a job that runs one execution at a time.
type course struct {
	// saved is how much a trap shortens the current execution.
	saved time.Duration
	// quiet is the part of the engine's quiet hazard that fell to this job, and
	// counts while reserved is set.
	quiet    float64
	reserved bool
	class    faults.Class
	// fullSpeed and version are those of the current execution, and slices counts its
	// parts that a burst covered.
	fullSpeed bool
	version   uint8
	slices    int32
	execution int32
	history   History
	memory    [4]int32
}

// New returns an engine that gives up, with the context's error, once ctx is done.
func New(ctx context.Context, track *Track) *Engine {
	e := &Engine{track: track, ctx: ctx, pools: newPools(track), coupled: newCoupled(track)}
	e.waiting, e.started = parallel.Private[key](0, 32), parallel.Private[active](0, 4)
	e.job.Engine = (*services)(e)
	return e
}

// Err returns what made a run give up. No later run does anything.
func (e *Engine) Err() error { return e.err }

// Now returns the time at which a kernel was last asked.
func (e *Engine) Now() time.Duration { return e.now }

// Run simulates from the start of a stretch, with quiet hazard to pass before the
// injector is asked, until the node is empty, alive and out of any burst at the
// start of a later stretch. It returns that stretch and the quiet hazard left. A run that was abandoned
// returns the track's number of stretches.
func (e *Engine) Run(stretch int, quiet float64, injector Injector, observer Observer) (next int, left float64) {
	starts := e.track.starts
	e.begin(quiet, injector, observer)
	for job := int(starts[stretch]); !e.halted; {
		job = e.busyPeriod(job)
		for int(starts[stretch]) < job {
			stretch++
		}
		if int(starts[stretch]) == job && !e.halted && (e.track.lasting == nil || job == e.track.Len() || e.coupled.calm(e.track.Jobs[job].Release)) {
			return stretch, e.quiet
		}
	}
	return len(starts) - 1, e.quiet
}

func (e *Engine) begin(quiet float64, injector Injector, observer Observer) {
	e.quiet, e.injector, e.observer = quiet, injector, observer
	e.waiting, e.started = e.waiting[:0], e.started[:0]
	e.run, e.runStart, e.halted = e.run+1, e.Work, e.err != nil
	if e.coupled != nil {
		e.coupled.revive()
	}
}

// busyPeriod releases jobs from next on, and runs them until a release finds the
// node empty. It returns the job of that release.
func (e *Engine) busyPeriod(next int) int {
	if e.coupled != nil {
		return e.coupledPeriod(next)
	}
	jobs, tasks, preemptive := e.track.Jobs, e.track.Tasks, e.track.Preemptive
	first, now, waiting := next, jobs[next].Release, e.waiting
	for {
		release := jobs[next].Release
		for ; release <= now; release = jobs[next].Release {
			waiting = insert(waiting, keyOf(&jobs[next], next))
			next++
		}
		// The running job gives way to a key below bar, and any job at interrupt.
		bar, interrupt := key(math.MaxUint64), never
		if n := len(e.started); n > 0 {
			bar = e.started[n-1].key
		}
		if preemptive {
			interrupt = release
		} else if len(e.started) > 0 {
			bar = 0
		}

		for now < release && len(waiting) > 0 && waiting[len(waiting)-1] < bar {
			k := waiting[len(waiting)-1]
			waiting = waiting[:len(waiting)-1]
			task := &tasks[k.task()]
			finish, deadline := now+task.Clean.Busy, jobs[k.job()].Release+task.Deadline
			if e.quiet >= task.cleanHazard && finish <= min(interrupt, deadline) {
				// Most jobs: no fault, no preemption, in time.
				e.quiet, e.passed, now = e.quiet-task.cleanHazard, e.passed+task.cleanHazard, finish
				continue
			}
			if deadline > now {
				e.start(k, task, deadline, now)
				break
			}
			e.expire(k, Miss)
		}
		// Until the next release only the running job's end can change who runs.
		for n := len(e.started); n > 0 && now < release; {
			a := &e.started[n-1]
			if limit := min(interrupt, a.deadline); now+a.left > limit {
				until := max(now, limit)
				if a.left, now = a.left-(until-now), until; now >= a.deadline {
					waiting = e.abort(now, waiting)
				}
				break
			}
			if now += a.left; a.clean {
				e.started = e.started[:n-1]
				break
			}
			if e.recover(a, now); len(e.started) < n || e.halted {
				break
			}
		}

		if e.halted || len(waiting)+len(e.started) == 0 && release >= now {
			e.Work, e.waiting = e.Work+int64(next-first), waiting
			return next
		}
	}
}

// start makes a job the running one.
func (e *Engine) start(k key, task *Task, deadline, now time.Duration) {
	n := len(e.started)
	if n == cap(e.started) {
		e.started = slices.Grow(e.started, 1)
	}
	e.started = e.started[:n+1]
	a := &e.started[n]
	a.key, a.deadline, a.clean = k, deadline, e.quiet >= task.cleanHazard
	// The hazard of the job's whole fault-free course passes now. A fault within it
	// stays with this job, whichever others run between its executions.
	if a.clean {
		e.quiet, e.passed = e.quiet-task.cleanHazard, e.passed+task.cleanHazard
		a.left, a.busy = task.Clean.Busy, task.Clean.Busy
		return
	}
	a.busy, a.course = 0, course{}
	if task.Clean.Busy > 0 {
		a.quiet, a.reserved = e.quiet, true
		e.quiet = e.injector.Quiet()
	}
	e.execute(a, &task.Own, 0, now)
}

// abort ends the running job at its deadline, and returns those still waiting. A
// job that is not running is aborted only when its turn comes: it takes no
// processor time before that. The late jobs next in line go too, so that an
// overloaded node is seen to empty.
func (e *Engine) abort(now time.Duration, waiting []key) []key {
	for n := len(e.started); n > 0 && e.started[n-1].deadline <= now; n-- {
		e.abortRunning(Miss)
	}
	for n := len(waiting); n > 0; n-- {
		k := waiting[n-1]
		if e.track.deadline(k.job()) > now {
			break
		}
		waiting = waiting[:n-1]
		e.expire(k, Miss)
	}
	return waiting
}

func (e *Engine) abortRunning(outcome Outcome) {
	a := &e.started[len(e.started)-1]
	a.busy -= a.left
	if a.clean {
		finished, _ := slices.BinarySearch(e.track.Tasks[a.key.task()].cleanEnds, a.busy+1)
		a.history.Ran = [faults.Classes]int32{faults.Benign: int32(finished)}
	}
	e.finish(a, outcome)
}

// finish ends the running job.
func (e *Engine) finish(a *active, outcome Outcome) {
	e.end.Job, e.end.Task, e.end.Outcome, e.end.Busy = a.key.job(), a.key.task(), outcome, a.busy
	copyCounts(&e.end.Ran, &a.history.Ran)
	e.started = e.started[:len(e.started)-1]
	e.report()
}

// expire ends a job that never started.
func (e *Engine) expire(k key, outcome Outcome) {
	e.end = End{Job: k.job(), Task: k.task(), Outcome: outcome}
	e.report()
}

func (e *Engine) report() {
	if v := e.track.Tasks[e.end.Task].Vote; v != nil {
		e.cast(v)
	} else {
		e.tell()
	}
}

func (e *Engine) tell() {
	e.halted = e.halted || !e.observer.Ended(&e.end)
}

// copyCounts copies counters one by one. One of them has just been written, and a
// processor stalls on a wide read of a narrow write.
func copyCounts(to, from *[4]int32) {
	to[0], to[1], to[2], to[3] = from[0], from[1], from[2], from[3]
}
