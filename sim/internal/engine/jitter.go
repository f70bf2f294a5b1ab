package engine

import (
	"cmp"
	"slices"
	"time"
)

// This file holds back the jobs that are released late.

// hold is a job that is not ready until a time.
type hold struct {
	until time.Duration
	job   int32
}

// drawDelay settles how long after its release, which is now, a job is ready.
func (e *Engine) drawDelay(job int32, law *Law) {
	if e.quiet >= law.Odds.Hazard {
		e.pass(law.Odds.Hazard)
		return
	}
	e.quiet = e.injector.Quiet()
	e.choice = Choice{
		Address: Address{job, delayExecution, 1}, Task: e.track.Jobs[job].Task, History: &e.blank, Odds: &law.Odds, Timing: Timing{Law: law},
	}
	delay := law.Value(e.injector.Decide(&e.choice))
	if delay == 0 {
		return
	}
	e.witness(Incident{Cause: Delay, Choice: e.choice.Address, At: delay})
	late := hold{e.now + delay, job}
	i, _ := slices.BinarySearchFunc(e.held, late, func(a, b hold) int { return cmp.Or(cmp.Compare(b.until, a.until), cmp.Compare(b.job, a.job)) })
	e.held = slices.Insert(e.held, i, late)
}

// wake lets go the jobs whose delay is over, and returns when the next one's is.
func (e *Engine) wake() time.Duration {
	for n := len(e.held) - 1; n >= 0; n-- {
		h := e.held[n]
		if h.until > e.now {
			return h.until
		}
		e.held = e.held[:n]
		e.record(Event{Kind: Ready, Job: h.job})
		e.unblock(e.track.Jobs[h.job].Task)
	}
	return never
}

// holds returns the place of a job among those held back, or -1.
func (s *precedence) holds(job int32) int {
	return slices.IndexFunc(s.held, func(h hold) bool { return h.job == job })
}
