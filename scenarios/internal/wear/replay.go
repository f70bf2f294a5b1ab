package wear

import (
	"context"
	"errors"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/lifetime"
)

// Replay hands the same parameters as [Model.Integrate] to the simulation. The figures
// have no MTTF, which is still to be sampled from the steady state.
func (m *Model) Replay(ctx context.Context, system *sim.System) (*lifetime.Steady, []NodeFigures, error) {
	var cores []lifetime.Core
	for _, core := range m.coresOf(system) {
		cores = append(cores, lifetime.Core(core))
	}
	steady, err := lifetime.Wear(m.wear).Replay(ctx, system, cores)
	if errors.Is(err, lifetime.ErrTooHot) {
		err = tooHot(err)
	}
	if err != nil {
		return nil, nil, err
	}
	var figures []NodeFigures
	for n, node := range steady.Nodes {
		figures = append(figures, nodeFigures(system, n, node.MeanWatts, node.PeakKelvin, 0))
	}
	return steady, figures, nil
}
