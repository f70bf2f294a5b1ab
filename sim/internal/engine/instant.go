package engine

import (
	"slices"
	"time"
)

// This file holds what the event loop does at each instant of a punctual run.

// coordinate makes the instant's releases, applies what befalls the processors, and starts
// a message. It returns the time of the next event, apart from the running jobs' ends.
func (e *Engine) coordinate() time.Duration {
	t, fresh := e.track, e.next
	for ; t.Jobs[e.next].Release <= e.now; e.next++ {
		e.expiry = min(e.expiry, t.deadline(e.next))
		if t.Graph == nil {
			e.enqueue(e.next)
		}
	}
	if e.log != nil {
		e.recordReleases(fresh)
	}
	if t.Graph != nil {
		e.admit(fresh)
	}
	until := t.Jobs[e.next].Release
	if t.lasting != nil && fresh < e.next {
		e.drawLasting(fresh)
	}
	if t.lasting != nil || e.script != nil {
		e.abortOnDead()
		if e.Empty() {
			return until
		}
		until = min(until, e.nextChange())
	}
	if t.Graph != nil {
		until = min(until, e.send())
	}
	return min(until, e.expiry)
}

// enqueue makes a job ready.
func (e *Engine) enqueue(job int32) {
	j := &e.track.Jobs[job]
	p := &e.processors[e.track.Tasks[j.Task].Processor]
	p.waiting = insert(p.waiting, keyOf(j, int(job)))
}

// expose lets bursts and scripted faults strike the executions that run until a time. It
// returns that time, or an earlier one at which a trap ends an execution.
func (e *Engine) expose(until time.Duration) time.Duration {
	if e.track.lasting != nil {
		until = e.strike(until)
	}
	if e.log != nil {
		e.recordSlices(until)
		e.strikeAsScripted(until)
	}
	return until
}

// conclude delivers the message and aborts the jobs that are due, and reports whether
// that leaves the group empty.
func (e *Engine) conclude() bool {
	if e.arrival == e.now && e.arrival != never {
		e.arrival = never
		e.leave(e.sending)
	}
	if e.expiry <= e.now {
		e.expiry = never
		for _, job := range e.liveJobs() {
			if deadline := e.track.deadline(job); deadline <= e.now {
				e.abort(job, Miss)
			} else {
				e.expiry = min(e.expiry, deadline)
			}
		}
	}
	if !e.Empty() {
		return false
	}
	e.expiry = never
	return true
}

// liveJobs lists the jobs that are released and have not ended, in order of release. The
// list is valid until the next call.
func (e *Engine) liveJobs() []int32 {
	e.scratch = e.appendLive(e.scratch[:0], e.track)
	slices.Sort(e.scratch)
	return e.scratch
}
