package steady

import (
	"context"
	"time"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/proof"
)

// Of returns the regime of a whole group, and a track that has its tasks and no jobs.
func Of(ctx context.Context, group *engine.Group) (*Regime, *engine.Track, error) {
	tasks, err := engine.NewTrack(ctx, group, engine.Span{})
	if err != nil {
		return nil, nil, err
	}
	limits, err := proof.Limit(ctx, group, tasks)
	if err != nil {
		return nil, nil, err
	}
	framed, err := isFramed(ctx, group)
	if err != nil {
		return nil, nil, err
	}
	regime, err := New(ctx, group, limits, framed)
	return regime, tasks, err
}

// isFramed reports whether a graph is proved to end within its period, messages and all.
func isFramed(ctx context.Context, group *engine.Group) (bool, error) {
	if !group.Linked() {
		return false, nil
	}
	first := group.Task(0)
	for i := range group.Tasks {
		if t := group.Task(i); t.Period != first.Period || t.Offset != first.Offset {
			return false, nil
		}
	}
	track, err := engine.NewTrack(ctx, group, engine.Span{From: first.Offset, Begin: first.Offset, End: first.Offset + 1, Until: first.Offset + 1})
	if err != nil {
		return false, err
	}
	facts, err := proof.Analyze(ctx, track)
	return facts.Punctual, err
}

// Placement reports whether a system's horizon is a hyperperiod of steady running, and returns
// when its last task starts.
func Placement(system *sim.System) (whole bool, started time.Duration) {
	whole = system.Steady
	for _, node := range system.Nodes {
		for _, t := range node.Tasks {
			whole = whole && system.Horizon%t.Period == 0
			started = max(started, t.Offset)
		}
	}
	return whole, started
}
