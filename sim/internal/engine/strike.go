package engine

import (
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
)

// An execution's fate at the node's own rate is drawn when it starts. What a burst adds
// is a Poisson process of its own, drawn for each slice that the execution runs in one.

// strike adds the faults of bursts to the executions that run from now until a time,
// and returns that time, or an earlier one at which a trap ends an execution.
//
// Traps are drawn first, since they can cut the slice short on every processor. One that
// falls beyond the cut is dropped: the next slice draws that time afresh.
func (e *Engine) strike(until time.Duration) time.Duration {
	for i := range e.processors {
		p := &e.processors[i]
		p.trap = never
		if a, from, extra := e.exposed(i, until); extra.Trap > 0 {
			span := Timing{Start: from - e.now, Length: until - from, Hazard: extra.Trap}
			if fate := e.chooseStrike(a, 0, faults.Exposure{Trap: extra.Trap}, span); fate.Option == faults.Trap {
				p.trap = from + span.Time(fate)
				until = min(until, p.trap+e.executionOf(a).Latency)
			}
		}
	}
	for i := range e.processors {
		a, _, extra := e.exposed(i, until)
		if a == nil {
			continue
		}
		extra.Trap = 0
		if trap := e.processors[i].trap; trap <= until {
			e.trapAt(a, trap)
			e.witness(Incident{Cause: Strike, Processor: i, At: trap, Class: faults.Trap})
		} else if !a.class.Detected() && extra.Total() > 0 {
			if class := e.chooseStrike(a, 1, extra, Timing{}).Option; class > a.class {
				a.class = class
				e.witness(Incident{Cause: Strike, Processor: i, At: until, Class: class})
			}
		}
		a.slices++
	}
	return until
}

// executionOf returns the execution that a job is in.
func (e *Engine) executionOf(a *active) *Execution {
	return e.track.Tasks[a.key.task()].After(kernels.Step{FullSpeed: a.fullSpeed, Version: a.version})
}

// done returns how long a job's execution has run. It is negative while overhead is left.
func (e *Engine) done(a *active) time.Duration { return e.executionOf(a).Length - a.saved - a.left }

// trapAt lets a trap strike a running job at a time, and ends the execution when it is noticed.
func (e *Engine) trapAt(a *active, at time.Duration) {
	cut := max(0, e.now+a.left-at-e.executionOf(a).Latency)
	a.class = faults.Trap
	a.left -= cut
	a.busy -= cut
	a.saved += cut
}

// exposed returns the job whose execution a burst covers from some time until the given
// one, if there is one, and the faults that the burst adds in between.
func (e *Engine) exposed(processor int, until time.Duration) (a *active, from time.Duration, extra faults.Exposure) {
	p := &e.processors[processor]
	if len(p.started) == 0 || len(p.bursts) == 0 || p.bursts[p.past].from > e.now {
		return nil, 0, extra
	}
	a = p.running()
	from = e.now + max(0, -e.done(a))
	if from >= until {
		return nil, 0, extra
	}
	x := e.executionOf(a)
	scale := (e.track.lasting.bursts[processor].Factor - 1) * float64(until-from) / float64(x.Length)
	return a, from, faults.Exposure{Trap: scale * x.exposure.Trap, DUE: scale * x.exposure.DUE, SDC: scale * x.exposure.SDC}
}

func (e *Engine) chooseStrike(a *active, stage int32, x faults.Exposure, span Timing) Fate {
	e.choice.Slot, e.choice.Last, e.coin = firstStrike+2*a.slices+stage, a.class, oddsOf(x)
	return e.choose(a, &e.coin, span)
}
