package trace

import (
	"context"
	"errors"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
)

// maxFaults bounds the memory of a sampled run.
const maxFaults = 1_000_000

// ErrTooManyFaults reports a sampled run that is too eventful to keep.
var ErrTooManyFaults = errors.New("over a million faults strike in this run; shorten the horizon, or lower the fault rate")

// Sample draws a run from the true fault process.
func Sample(ctx context.Context, system *sim.System, seed uint64) (*Run, error) {
	r, err := newRun(ctx, system)
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	injector := engine.Poisson{Stream: faults.NewStream(seed, 0, 0)}
	for _, g := range r.groups {
		e := engine.New(ctx, g.track)
		e.Witness = func(i engine.Incident) {
			if len(r.Faults) > maxFaults {
				stop()
				return
			}
			r.Faults = append(r.Faults, g.Fault(i, g.track.Jobs[i.Choice.Job]))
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
	return r, nil
}
