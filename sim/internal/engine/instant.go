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
		e.expiry = min(e.expiry, t.expiry(e.next))
		if t.Graph == nil {
			e.enqueue(e.next)
		}
	}
	if e.log != nil {
		e.recordReleases(fresh)
	}
	until := t.Jobs[e.next].Release
	if t.Graph != nil && fresh < e.next {
		e.admit(fresh)
	}
	if len(e.held) > 0 {
		until = min(until, e.wake())
	}
	if t.lasting != nil && fresh < e.next {
		e.drawLasting(fresh)
	}
	if t.lasting != nil || e.script != nil {
		e.abortOnDead()
		if e.Empty() {
			return t.Jobs[e.next].Release
		}
		until = min(until, e.nextChange())
	}
	if len(e.queued) > 0 || e.arrival != never {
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
		e.abortExpired()
	}
	if !e.Empty() {
		return false
	}
	e.expiry = never
	return true
}

// abortExpired aborts the jobs that are due, in order of release, and finds the next expiry.
func (e *Engine) abortExpired() {
	// Of a task's jobs only the oldest can be due, and the one after it next.
	live := e.appendLive(e.scratch[:0], e.track, 2)
	due := live[:0]
	e.scratch, e.expiry = live, never
	for _, job := range live {
		if expiry := e.track.expiry(job); expiry <= e.now {
			due = append(due, job)
		} else {
			e.expiry = min(e.expiry, expiry)
		}
	}
	if len(due) > 1 {
		slices.Sort(due)
	}
	for _, job := range due {
		e.abort(job, Miss)
	}
}

// liveJobs lists the jobs that are released and have not ended, in order of release. The
// list is valid until the next call.
func (e *Engine) liveJobs() []int32 {
	e.scratch = e.appendLive(e.scratch[:0], e.track, MaxJobs)
	slices.Sort(e.scratch)
	return e.scratch
}
