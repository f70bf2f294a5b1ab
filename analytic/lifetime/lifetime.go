// Package lifetime integrates a core's energy, temperature and wear over its
// fault-free schedule, and gives the mean time to its permanent failure.
//
// The mechanisms are those by which Ma, Chantem, Dick and Hu (2018, section II-B)
// judge lifetime reliability. The paper gives no constants for them, so they take
// those of the RAMP model.
package lifetime

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/upset/upset/analytic"
)

// ErrTooHot is wrapped by the error for a core that reaches the stress-free
// temperature, 500 K, where the model of stress migration ends.
var ErrTooHot = errors.New("the lifetime model ends at the stress-free temperature, 226.85 °C")

// Wear says which mechanisms count, and how fast they act. Its numbers are above zero.
type Wear struct {
	Electromigration, StressMigration, TDDB, ThermalCycling bool
	// Slope is the shape of every mechanism's Weibull distribution.
	Slope float64
	// ReferenceHours is the MTTF of a core that stays busy, at full speed and at ReferenceKelvin.
	ReferenceHours, ReferenceKelvin float64
	// ReferenceCycles is the mean number of cycles of 10 K that a core withstands.
	ReferenceCycles float64
}

// Core is the physical side of a node.
type Core struct {
	IdleWatts, BusyWatts float64
	// TaskWatts holds what each of the node's tasks draws at full speed.
	TaskWatts []float64
	// MinVoltage is the supply at the node's lowest frequency and while it is idle,
	// relative to that at full speed.
	MinVoltage                                    float64
	KelvinPerWatt, JoulesPerKelvin, AmbientKelvin float64
	// The schedule from Start, for the length of Cycle, is taken to repeat for ever.
	Start, Cycle time.Duration
}

// Figures describes a core in its periodic steady state.
type Figures struct {
	MeanWatts, PeakKelvin float64
	// MTTFHours is +Inf if nothing wears the core.
	MTTFHours float64
}

// Evaluate returns the figures of a valid system's node. It serves every scheduler
// and built-in kernel, but no node that a task graph touches.
func (w Wear) Evaluate(system analytic.System, node int, core Core) (Figures, error) {
	n := &system.Nodes[node]
	if slices.ContainsFunc(system.Edges, func(e analytic.Edge) bool { return e.From.Node == node || e.To.Node == node }) {
		return Figures{}, errors.New("only the simulation follows the schedule of a task graph")
	}
	slots, err := schedule(n, core.Start, core.Start+core.Cycle)
	if err != nil {
		return Figures{}, err
	}
	phases := core.phases(n, slots)
	kelvin := core.steadyState(phases)
	found := Figures{PeakKelvin: slices.Max(kelvin)}
	if !(found.PeakKelvin < stressFreeKelvin) {
		return Figures{}, fmt.Errorf("node %q reaches %.4g °C, and %w", n.Name, found.PeakKelvin-273.15, ErrTooHot)
	}
	for _, p := range phases {
		found.MeanWatts += p.watts * p.seconds / core.Cycle.Seconds()
	}
	found.MTTFHours = w.Series(w.lives(&core, phases, kelvin)...)
	return found, nil
}

// Series returns the MTTF of what fails with the first of its independent parts,
// given theirs. This is the integral of the product of their reliabilities: Weibull
// laws of one slope β multiply to another, whose mean is (Σ mean^−β)^(−1/β).
func (w Wear) Series(hours ...float64) float64 {
	least := math.Inf(1)
	for _, h := range hours {
		least = min(least, h)
	}
	if least > foreverHours {
		return math.Inf(1)
	}
	var sum float64
	for _, h := range hours {
		sum += math.Pow(least/h, w.Slope)
	}
	return least * math.Pow(sum, -1/w.Slope)
}

// foreverHours is the life beyond which a part counts as never wearing out.
const foreverHours = 1e100
