package plant

import (
	"math"

	"github.com/upset/upset/sim/components/internal/trials"
	"github.com/upset/upset/sim/estimate"
)

// plainly returns a sampler whose trials each start with a new plant.
func (p *Plant) plainly(width int, trial func(m *machine, d *trials.Draw, out []float64)) *trials.Sampler {
	return &trials.Sampler{Method: estimate.Crude, Width: width, New: func() trials.Trial {
		m := p.newMachine()
		return func(d *trials.Draw, out []float64) {
			m.reset()
			d.Spend(len(p.units) / 4)
			trial(m, d, out)
		}
	}}
}

// survives runs m to its first failure, and reports whether none came before until.
func (m *machine) survives(d *trials.Draw, until float64) bool {
	for !m.down() {
		if !m.advance(d, until) {
			return true
		}
	}
	return false
}

// PlainFailure samples whether the plant has failed by each of some rising times.
func (p *Plant) PlainFailure(times []float64) *trials.Sampler {
	return p.plainly(len(times), func(m *machine, d *trials.Draw, out []float64) {
		for i, t := range times {
			if !m.survives(d, t) {
				out[i] = 1
			}
		}
	})
}

// PlainMTTF samples the time to the first failure.
func (p *Plant) PlainMTTF() *trials.Reading {
	return p.plainly(1, func(m *machine, d *trials.Draw, out []float64) {
		m.survives(d, math.Inf(1))
		out[0] = m.now
	}).Output(0)
}

// PlainUnavailability samples whether the plant is down at a time, which may be +Inf.
func (p *Plant) PlainUnavailability(hours float64) *trials.Reading {
	at := p.moment(hours)
	return p.plainly(1, func(m *machine, d *trials.Draw, out []float64) {
		for until := at(d); m.advance(d, until); {
			continue
		}
		if m.down() {
			out[0] = 1
		}
	}).Event(0, true)
}

// moment returns a source of times that stand for the one given. Long after a plant
// has forgotten its start, an earlier time is as good, and cheaper.
func (p *Plant) moment(hours float64) func(*trials.Draw) float64 {
	long := forgotten * p.memory()
	if p.lasting || hours <= 4*long {
		return func(*trials.Draw) float64 { return hours }
	}
	return func(d *trials.Draw) float64 { return long * (1 + d.Float64()) }
}
