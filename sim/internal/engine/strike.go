package engine

import (
	"math"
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
func (e *Engine) strike(now, until time.Duration) time.Duration {
	processors := e.coupled.processors
	for i := range processors {
		p := &processors[i]
		p.trap = never
		if a, x, from, extra := e.exposed(i, now, until); extra.Trap > 0 {
			traps := faults.Exposure{Trap: extra.Trap}
			if fate := e.chooseStrike(a, 0, traps, now); fate.Option == faults.Trap {
				p.trap = from + max(1, min(until-from, time.Duration(math.Ceil(traps.FirstTrap(fate.When)*float64(until-from)))))
				until = min(until, p.trap+x.Latency)
			}
		}
	}
	for i := range processors {
		a, x, _, extra := e.exposed(i, now, until)
		if a == nil {
			continue
		}
		if trap := processors[i].trap; trap <= until {
			cut := max(0, now+a.left-trap-x.Latency)
			a.class, a.left, a.busy, a.saved = faults.Trap, a.left-cut, a.busy-cut, a.saved+cut
			e.witness(Incident{Cause: Strike, Processor: i, At: trap, Class: faults.Trap})
		} else if extra.Trap = 0; !a.class.Detected() && extra.Total() > 0 {
			if class := e.chooseStrike(a, 1, extra, now).Option; class > a.class {
				a.class = class
				e.witness(Incident{Cause: Strike, Processor: i, At: until, Class: class})
			}
		}
		a.slices++
	}
	return until
}

// exposed returns the job whose execution a burst covers from some time until the given
// one, if there is one, and the faults that the burst adds in between.
func (e *Engine) exposed(processor int, now, until time.Duration) (a *active, x *Execution, from time.Duration, extra faults.Exposure) {
	p := &e.coupled.processors[processor]
	if len(p.started) == 0 || len(p.spells) == 0 || p.spells[p.past].from > now {
		return nil, nil, 0, extra
	}
	a = &p.started[len(p.started)-1]
	x = e.track.Tasks[a.key.task()].After(kernels.Step{FullSpeed: a.fullSpeed, Version: a.version})
	// What is left beyond the execution's own length is overhead.
	if from = now + max(0, a.left-(x.Length-a.saved)); from >= until {
		return nil, nil, 0, extra
	}
	scale := (e.track.lasting.bursts[processor].Factor - 1) * float64(until-from) / float64(x.Length)
	return a, x, from, faults.Exposure{Trap: scale * x.exposure.Trap, DUE: scale * x.exposure.DUE, SDC: scale * x.exposure.SDC}
}

func (e *Engine) chooseStrike(a *active, stage int32, x faults.Exposure, now time.Duration) Fate {
	e.choice.Slot, e.choice.Last, e.coin = firstStrike+2*a.slices+stage, a.class, oddsOf(x)
	return e.choose(a, &e.coin, now)
}
