package trace

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
)

// maxFaults bounds the memory of a sampled run.
const maxFaults = 1_000_000

// ErrTooManyFaults reports a sampled run that is too eventful to keep.
var ErrTooManyFaults = errors.New("over a million faults strike in this run; shorten the horizon, or lower the fault rate")

// Sample draws a run from the true fault process, with the times and the delays of its jobs.
func Sample(ctx context.Context, system *sim.System, seed uint64) (*Run, error) {
	r, err := newRun(ctx, system)
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	injector := engine.Poisson{Stream: faults.NewStream(seed, 0, 0)}
	var varied []sim.Fault
	for _, g := range r.groups {
		e := engine.New(ctx, g.track)
		e.Witness = func(i engine.Incident) {
			switch f := g.Fault(i, g.track.Jobs[i.Choice.Job]); {
			case i.Cause == engine.Size || i.Cause == engine.Delay:
				g.keep(i)
				if len(varied) <= maxFaults {
					varied = append(varied, f)
				}
			case len(r.Faults) > maxFaults:
				stop()
			default:
				r.Faults = append(r.Faults, f)
			}
		}
		e.Trial(injector, engine.ObserverFunc(func(end *engine.End) bool {
			r.endedInEngine(g, end)
			return ctx.Err() == nil
		}), func(from, to int) { g.episodes = append(g.episodes, [2]int{from, to}) })
		if len(r.Faults) > maxFaults {
			return nil, ErrTooManyFaults
		}
		if err := errors.Join(e.Err(), ctx.Err()); err != nil {
			return nil, err
		}
	}
	r.sort()
	r.follow(ctx, r.Faults)
	r.Abridged = len(varied) > maxFaults
	if !r.Abridged && len(varied) > 0 {
		r.Faults = slices.Concat(varied, r.Faults)
		r.sort()
	}
	return r, nil
}

// keep notes a job's time or its delay. Nearly every job may have one, so each takes only a word.
func (g *group) keep(i engine.Incident) {
	if g.drawn == nil {
		g.drawn = map[engine.Cause][]time.Duration{}
	}
	if g.drawn[i.Cause] == nil {
		g.drawn[i.Cause] = make([]time.Duration, g.track.Len())
	}
	g.drawn[i.Cause][i.Choice.Job] = i.At
}
