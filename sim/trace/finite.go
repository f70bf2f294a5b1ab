package trace

import (
	"cmp"
	"context"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/steady"
)

// Finite returns the system that a trace of a valid one runs. That is the system itself, unless it is
// [sim.System.Steady]: its run then goes from an empty start to the end of a horizon of steady
// running, and on for as long as later jobs bear on those of the horizon.
func Finite(ctx context.Context, system *sim.System) (*sim.System, error) {
	if !system.Steady {
		return system, nil
	}
	groups, err := engine.Groups(system)
	if err != nil {
		return nil, err
	}
	finite := *system
	whole, started := steady.Placement(system)
	finite.Steady, finite.Horizon = false, started+1
	for _, group := range groups {
		regime, _, err := steady.Of(ctx, group)
		if err != nil {
			return nil, err
		}
		span, _ := regime.Window(started, started+system.Horizon)
		if whole {
			span, _ = regime.Steady(system.Horizon)
		}
		finite.Horizon = min(max(finite.Horizon, min(span.Until, span.End+regime.Tail(system.Horizon))), sim.MaxTime)
	}
	// A whole number of horizons reads better, where that adds little.
	if rounded := (finite.Horizon + system.Horizon - 1) / system.Horizon * system.Horizon; whole && rounded <= min(finite.Horizon/2*3, sim.MaxTime) {
		finite.Horizon = rounded
	}
	return &finite, cmp.Or(engine.Complaint(system), finite.Validate())
}
