package engine

import (
	"slices"
	"time"

	"github.com/upset/upset/faults"
)

// This file starts and ends jobs.

// start makes a job the running one of its processor, and returns false if it is already late.
func (e *Engine) start(p *processor, k key) bool {
	task := &e.track.Tasks[k.task()]
	deadline := e.track.Jobs[k.job()].Release + task.Deadline
	if deadline <= e.now {
		e.expire(k, Miss)
		return false
	}
	if len(p.started) == cap(p.started) {
		p.started = slices.Grow(p.started, 1)
	}
	a := p.push(k)
	a.deadline, a.clean = deadline, e.quiet >= task.cleanHazard
	// The hazard of the job's whole fault-free course passes now. A fault within it
	// stays with this job, whichever others run between its executions.
	if a.clean {
		e.pass(task.cleanHazard)
		a.left, a.busy = task.Clean.Busy, task.Clean.Busy
		return true
	}
	a.busy, a.course = 0, course{}
	if task.Clean.Busy > 0 {
		a.quiet, a.reserved = e.quiet, true
		e.quiet = e.injector.Quiet()
	}
	e.execute(a, &task.Own, 0)
	return true
}

// complete ends the running job's execution, and with it the job unless its kernel runs it again.
// Further executions that end by free, and in time, need no turn of their own.
func (e *Engine) complete(p *processor, a *active, free time.Duration) {
	if !a.clean {
		for e.recover(p, a) && e.now+a.left <= min(free, a.deadline) {
			e.now += a.left
			a.left = 0
		}
		return
	}
	p.pop()
	if e.track.Graph != nil {
		e.leave(a.key.task())
	}
}

// abortLateInTurn ends the running job at its deadline. The late jobs next in line go
// too, so that an overloaded processor is seen to empty.
func (e *Engine) abortLateInTurn(p *processor) {
	for a := p.running(); a != nil && a.deadline <= e.now; a = p.running() {
		e.abortRunning(p, Miss)
	}
	for n := len(p.waiting); n > 0 && e.track.deadline(p.waiting[n-1].job()) <= e.now; n-- {
		e.expire(p.waiting[n-1], Miss)
		p.waiting = p.waiting[:n-1]
	}
}

// abort ends a job, whether it runs, is preempted, is ready or waits for another.
func (e *Engine) abort(job int32, outcome Outcome) {
	k := keyOf(&e.track.Jobs[job], int(job))
	p := &e.processors[e.track.Tasks[k.task()].Processor]
	if i := slices.IndexFunc(p.started, func(a active) bool { return a.key == k }); i >= 0 {
		late := p.started[i]
		p.started = append(slices.Delete(p.started, i, i+1), late)
		e.abortRunning(p, outcome)
		return
	}
	if i := slices.Index(p.waiting, k); i >= 0 {
		p.waiting = slices.Delete(p.waiting, i, i+1)
	}
	e.expire(k, outcome)
}

func (e *Engine) abortRunning(p *processor, outcome Outcome) {
	a := p.running()
	a.busy -= a.left
	if a.clean {
		finished, _ := slices.BinarySearch(e.track.Tasks[a.key.task()].cleanEnds, a.busy+1)
		a.history.Ran = [faults.Classes]int32{faults.Benign: int32(finished)}
	}
	e.finish(p, a, outcome)
}

// finish ends the running job.
func (e *Engine) finish(p *processor, a *active, outcome Outcome) {
	e.end.Job, e.end.Task, e.end.Outcome, e.end.Busy = a.key.job(), a.key.task(), outcome, a.busy
	copyCounts(&e.end.Ran, &a.history.Ran)
	p.pop()
	e.report()
}

// expire ends a job that never started.
func (e *Engine) expire(k key, outcome Outcome) {
	e.end = End{Job: k.job(), Task: k.task(), Outcome: outcome}
	e.report()
}

// report passes on the end of a job: to those that wait for it, and to its vote or the observer.
func (e *Engine) report() {
	vote := e.track.Tasks[e.end.Task].Vote
	if e.log != nil {
		e.record(Event{Kind: Ended, Job: e.end.Job, Outcome: e.end.Outcome, Replica: vote != nil})
	}
	if e.track.Graph != nil {
		e.leave(e.end.Task)
	}
	if vote != nil {
		e.cast(vote)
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
