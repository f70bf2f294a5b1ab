package engine

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/upset/upset/faults"
)

// Kind is the kind of an event.
type Kind uint8

// The kinds.
const (
	Released  Kind = iota
	Ran            // the job had its processor from At to Until
	Completed      // an execution ended, of Class
	Ended          // the job ended in Outcome
	Voted          // the replicas of Job voted for Outcome
	Sent           // the bus carried a message from Job to To, from At to Until
	Ready          // a job that was released late became ready
	Sized          // a job drew the time Until, which is not its task's usual one
)

// Event is one entry of a [Player]'s log.
type Event struct {
	Kind Kind
	// Execution, from 0, is the one that ran or completed. Version and FullSpeed are its step's.
	Execution int32
	Version   uint8
	FullSpeed bool
	// Done is how long the execution had run at At. It is negative while overhead is left.
	Done      time.Duration
	Job, To   int32
	At, Until time.Duration
	Class     faults.Class
	Outcome   Outcome
	// Replica marks the end of a job that only counts in a vote.
	Replica bool
	// Tolerated marks a failure that is no violation.
	Tolerated bool
	// Core is the rank of a slice's job among those that run, and Length that of its execution if no trap cuts it short.
	Core   int
	Length time.Duration
}

// Player runs a track an instant at a time, and logs every event.
type Player struct {
	*Engine
	injector Injector
	// incidents holds the whole script, of which the engine has what is to come.
	incidents []Incident
	events    []Event
}

// NewPlayer returns a player at the start of a track. Beside what the injector decides, the
// incidents strike: each is a Death, or a Strike on what ran in the nanosecond before it.
func NewPlayer(ctx context.Context, track *Track, injector Injector, incidents []Incident) *Player {
	p := &Player{Engine: New(ctx, track), injector: injector, incidents: append([]Incident{}, incidents...)}
	slices.SortStableFunc(p.incidents, func(a, b Incident) int { return cmp.Compare(a.At, b.At) })
	p.log = func(e Event) { p.events = append(p.events, e) }
	p.Seek(0)
	return p
}

// Seek goes to the first release from a time on, which must find the group empty.
func (p *Player) Seek(at time.Duration) {
	p.reset(p.track, p.track.FirstFrom(at))
	p.script = p.incidents
	for _, i := range slices.Backward(p.incidents) {
		if i.Cause == Death {
			p.processors[i.Processor].death = i.At
		}
	}
}

// Step is [Engine.Step]. The events are valid until the next call.
func (p *Player) Step() []Event {
	p.events = p.events[:0]
	p.Engine.Step(p.injector, ObserverFunc(func(*End) bool { return true }))
	return p.events
}

// record logs an event of this instant.
func (e *Engine) record(event Event) {
	if e.log != nil {
		event.At = e.now
		e.log(event)
	}
}

// recordReleases logs those from the job fresh on, in the order of their tasks.
func (e *Engine) recordReleases(fresh int32) {
	e.scratch = e.scratch[:0]
	for job := fresh; job < e.next; job++ {
		e.scratch = append(e.scratch, job)
	}
	slices.SortFunc(e.scratch, func(a, b int32) int { return cmp.Compare(e.track.Jobs[a].Task, e.track.Jobs[b].Task) })
	for _, job := range e.scratch {
		e.record(Event{Kind: Released, Job: job})
	}
}

func (e *Engine) recordSlices(until time.Duration) {
	for i := range e.processors {
		for core := range e.processors[i].running() {
			a := e.processors[i].onCore(core)
			e.record(Event{
				Kind: Ran, Job: a.key.job(), Until: until, Done: e.done(a), Core: core, Length: e.executionOf(a).Length,
				Execution: a.execution, Version: a.version, FullSpeed: a.fullSpeed,
			})
		}
	}
}

// nextScripted returns the time of the next scripted incident.
func (e *Engine) nextScripted() time.Duration {
	for len(e.script) > 0 && e.script[0].At <= e.now {
		e.script = e.script[1:]
	}
	if len(e.script) == 0 {
		return never
	}
	return e.script[0].At
}

// strikeAsScripted applies the scripted faults at the end of the current slice.
func (e *Engine) strikeAsScripted(until time.Duration) {
	for _, i := range e.script {
		if i.At > until {
			return
		}
		a := e.processors[i.Processor].onCore(i.Core)
		switch {
		case i.Cause != Strike || i.At < until || a == nil || e.done(a)+until-e.now <= 0:
		case i.Class == faults.Trap:
			e.trapAt(a, until)
		default:
			a.class = max(a.class, i.Class)
		}
	}
}
