package plant

import (
	"github.com/upset/upset/sim/components/internal/trials"
	"github.com/upset/upset/sim/estimate"
)

const (
	crowdSize = 64
	// Once its weight is below extinct, far below what counts as negligible, a crowd stops.
	extinct = 1e-120
)

// crowd is plants that run side by side. Each that fails is replaced by a copy of another.
type crowd struct {
	members [crowdSize]*machine
	due     [crowdSize]float64
}

// Survival samples the small probabilities of surviving to each of some rising times, by splitting.
func (p *Plant) Survival(times []float64) *trials.Sampler {
	return &trials.Sampler{Method: estimate.Importance, Width: len(times), New: func() trials.Trial {
		var c crowd
		for i := range c.members {
			c.members[i] = p.newMachine()
		}
		return func(d *trials.Draw, out []float64) {
			for i, m := range c.members {
				m.reset()
				_, c.due[i] = m.next(d)
			}
			d.Spend(crowdSize * p.step)
			weight := 1.0
			for i, t := range times {
				weight = c.run(d, t, weight)
				out[i] = weight
			}
		}
	}}
}

// run takes the crowd to a time, and returns what its failures leave of a weight.
func (c *crowd) run(d *trials.Draw, until, weight float64) float64 {
	for weight > extinct && d.Spend(2) {
		first := 0
		for i := range c.due {
			if c.due[i] < c.due[first] {
				first = i
			}
		}
		m := c.members[first]
		if !m.advance(d, until) {
			break
		}
		if m.down() {
			other := c.members[(first+1+d.IntN(crowdSize-1))%crowdSize]
			other.now = m.now
			m.become(other, m.now)
			weight *= 1 - 1.0/crowdSize
		}
		_, c.due[first] = m.next(d)
	}
	return weight
}
