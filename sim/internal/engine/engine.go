// Package engine is the event loop. It advances the [State] of a group of nodes from
// one instant to the next, and asks an [Injector] about everything that is left to chance.
// Plain sampling draws the answers, importance sampling tilts them, a trace dictates
// them, and enumeration gives each in turn to a copy of the state.
package engine

import (
	"context"
	"time"

	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim/internal/parallel"
)

// Engine runs one track. It is not safe for concurrent use, and allocates only while
// its stacks grow to the deepest backlog.
type Engine struct {
	_ parallel.Margin
	State
	// Work counts the jobs dispatched. A job's executions past the first
	// freeExecutions count as jobs too, so that Work bounds the time spent.
	Work int64
	// Witness, if set, is told of every fault, unlikely draw, burst and death.
	Witness func(Incident)

	track    *Track
	ctx      context.Context
	injector Injector
	observer Observer
	// log and script are those of a [Player].
	log    func(Event)
	script []Incident

	// quiet is the hazard left before the injector is asked; passed is the hazard
	// that has gone by without asking.
	quiet, passed float64
	// punctual is set where something depends on the very instant at which a job ends:
	// another processor, a lasting fault, or whoever looks at the state. Elsewhere the turns
	// that no deadline disturbs take a shortcut, and a late job is aborted only when
	// its turn comes, since it takes no processor time before that.
	punctual bool
	// stepping ends the loop after one instant.
	stepping bool
	// runStart is Work when this run began.
	runStart int64
	halted   bool
	err      error

	// asking is the job whose kernel is being asked.
	asking *active
	// Arguments for the kernel, the injector and the observer, and room for a list of jobs.
	job     kernels.Job
	choice  Choice
	coin    Odds
	end     End
	blank   History
	scratch []int32
	_       parallel.Margin
}

// New returns an engine that gives up, with the context's error, once ctx is done.
func New(ctx context.Context, track *Track) *Engine {
	e := &Engine{State: newState(track), track: track, ctx: ctx}
	e.punctual = !track.Features.Within(Votes)
	e.job.Engine = (*services)(e)
	return e
}

// Err returns what made a run give up. No later run does anything.
func (e *Engine) Err() error { return e.err }

// Run simulates from the start of a stretch, with quiet hazard to pass before the
// injector is asked, until the state is that of the fault-free schedule at the start of a
// later stretch. It returns that stretch and the quiet hazard left. A run that was
// abandoned returns the track's number of stretches.
func (e *Engine) Run(stretch int, quiet float64, injector Injector, observer Observer) (next int, left float64) {
	starts := e.track.starts
	if e.halted || e.punctual || len(e.levels) > 0 {
		e.reset(e.track, starts[stretch])
	} else { // the last run left nothing behind
		e.now, e.next = e.track.Jobs[starts[stretch]].Release, starts[stretch]
	}
	e.begin(quiet, injector, observer)
	for !e.halted {
		e.advance()
		for starts[stretch] < e.next {
			stretch++
		}
		if starts[stretch] == e.next && !e.halted && (e.track.lasting == nil || e.calm()) {
			return stretch, e.quiet
		}
	}
	return len(starts) - 1, e.quiet
}

// Step advances the state to the next instant at which anything happens, as far as that
// instant's releases. The injector is asked about every choice.
func (e *Engine) Step(injector Injector, observer Observer) {
	e.punctual, e.stepping = true, true
	e.begin(Always, injector, observer)
	e.advance()
}

func (e *Engine) begin(quiet float64, injector Injector, observer Observer) {
	e.quiet, e.injector, e.observer = quiet, injector, observer
	e.runStart, e.halted = e.Work, e.err != nil
}

// advance is the event loop. Each turn makes an instant's releases, gives each processor
// to its most urgent job, and lets time pass until the next event, where completions come
// before deadlines. It returns, at the time of the next release, once nothing is left to do.
func (e *Engine) advance() {
	first, processors, punctual := e.next, e.processors, e.punctual
	for idle := false; !idle; {
		var until time.Duration
		if punctual {
			until = e.coordinate()
		} else {
			until = e.passUndisturbed(&processors[0])
			if processors[0].empty() || e.halted {
				e.now = until
				break
			}
		}
		// Nothing but its own deadline can interrupt a job before free.
		free := until
		for i := range processors {
			p := &processors[i]
			for n := len(p.waiting) - 1; n >= 0 && p.waiting[n] < p.bar && e.now < until; n-- {
				k := p.waiting[n]
				p.waiting = p.waiting[:n]
				e.start(p, k)
			}
			if a := p.running(); a != nil {
				until = min(until, e.now+a.left, max(e.now, a.deadline))
			}
		}
		if punctual {
			until = e.expose(until)
			free = until
		}

		elapsed := until - e.now
		e.now = until
		for i := range processors {
			p := &processors[i]
			if a := p.running(); a != nil {
				a.left -= elapsed
				if a.left == 0 {
					e.complete(p, a, free)
				} else if a.deadline <= until && !punctual {
					e.abortLateInTurn(p)
				}
			}
			idle = p.empty()
		}
		if punctual {
			idle = e.conclude()
		}
		if idle {
			e.now = e.track.Jobs[e.next].Release
		}
		if e.halted || e.stepping {
			break
		}
	}
	e.Work += int64(e.next - first)
}

// pass lets hazard go by without a fault.
func (e *Engine) pass(hazard float64) {
	e.quiet -= hazard
	e.passed += hazard
}
