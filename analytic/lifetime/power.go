package lifetime

import (
	"cmp"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/internal/model"
)

// phase is a time of constant power and relative voltage.
type phase struct {
	seconds, watts, voltage float64
}

// Watts returns what a task draws at a relative frequency, on a node whose lowest is
// minFrequency. The part above the idle power scales with V²f.
func (c Core) Watts(task int, frequency, minFrequency float64) float64 {
	v := c.voltage(frequency, minFrequency)
	return c.IdleWatts + (c.TaskWatts[task]-c.IdleWatts)*v*v*frequency
}

func (c Core) voltage(frequency, minFrequency float64) float64 {
	lowest := cmp.Or(minFrequency, 1)
	switch {
	case frequency >= 1:
		return 1
	case frequency <= lowest:
		return c.MinVoltage
	}
	return 1 - (1-c.MinVoltage)*(1-frequency)/(1-lowest)
}

func (c Core) phases(n *analytic.Node, slots []slot) []phase {
	phases := make([]phase, len(slots))
	for i, s := range slots {
		phases[i] = phase{s.length.Seconds(), c.IdleWatts, c.MinVoltage}
		if s.task != idle {
			f := model.Frequency(&n.Tasks[s.task])
			phases[i].watts, phases[i].voltage = c.Watts(s.task, f, n.MinFrequency), c.voltage(f, n.MinFrequency)
		}
	}
	return phases
}
