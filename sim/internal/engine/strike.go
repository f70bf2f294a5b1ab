package engine

import (
	"iter"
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
		for core, a := range e.inBurst(i) {
			a.trap = never
			from, extra := e.exposed(i, core, until)
			if extra.Trap == 0 {
				continue
			}
			span := Timing{Start: from - e.now, Length: until - from, Hazard: extra.Trap}
			if fate := e.chooseStrike(a, 0, faults.Exposure{Trap: extra.Trap}, span); fate.Option == faults.Trap {
				a.trap = from + span.Time(fate)
				until = min(until, a.trap+e.executionOf(a).Latency)
			}
		}
	}
	for i := range e.processors {
		for core, a := range e.inBurst(i) {
			from, extra := e.exposed(i, core, until)
			if from >= until {
				continue
			}
			extra.Trap = 0
			if a.trap <= until {
				e.trapAt(a, a.trap)
				e.witness(Incident{Cause: Strike, Processor: i, Core: core, At: a.trap, Class: faults.Trap})
			} else if !a.class.Detected() && extra.Total() > 0 {
				if class := e.chooseStrike(a, 1, extra, Timing{}).Option; class > a.class {
					a.class = class
					e.witness(Incident{Cause: Strike, Processor: i, Core: core, At: until, Class: class})
				}
			}
			a.slices++
		}
	}
	return until
}

// inBurst yields a processor's running jobs by core, if a burst is under way there.
func (e *Engine) inBurst(processor int) iter.Seq2[int, *active] {
	return func(yield func(int, *active) bool) {
		p := &e.processors[processor]
		if len(p.bursts) == 0 || p.bursts[p.past].from > e.now {
			return
		}
		for core := range p.running() {
			if !yield(core, p.onCore(core)) {
				return
			}
		}
	}
}

// executionOf returns the execution that a job is in.
func (e *Engine) executionOf(a *active) *Execution {
	return e.executionAfter(a, &e.track.Tasks[a.key.task()], kernels.Step{FullSpeed: a.fullSpeed, Version: a.version})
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

// exposed returns from when a core executes, past any overhead, and the faults that a burst adds from then until a time.
func (e *Engine) exposed(processor, core int, until time.Duration) (from time.Duration, extra faults.Exposure) {
	a := e.processors[processor].onCore(core)
	from = e.now + max(0, -e.done(a))
	if from >= until {
		return from, extra
	}
	x := e.executionOf(a)
	return from, scaled(x.exposure, (e.track.lasting.bursts[processor].Factor-1)*float64(until-from)/float64(x.Length))
}

func (e *Engine) chooseStrike(a *active, stage int32, x faults.Exposure, span Timing) Fate {
	e.choice.Slot, e.choice.Last, e.coin = firstStrike+2*a.slices+stage, a.class, oddsOf(x)
	return e.choose(a, &e.coin, span)
}
