package rare

import (
	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/internal/engine"
)

// odds holds a number for each option of a choice.
type odds = [engine.Options]float64

// policy says how the choices after an episode's first fault are drawn.
type policy interface {
	// odds returns the probability of each option of d, in an episode that began in job first.
	odds(d *decision, first int32) odds
	// timing returns the distribution of the time of a trap at d.
	timing(d *decision) *timing
}

// natural draws every choice as it truly falls.
type natural struct{}

func (natural) odds(d *decision, _ int32) odds { return d.p }
func (natural) timing(*decision) *timing       { return naturalTiming }

// forcing is balanced failure biasing: with probability rate a choice goes wrong,
// in each possible way equally often.
type forcing struct {
	rate float64
	// firstOnly leaves alone the jobs in which the episode did not begin.
	firstOnly bool
}

func (f *forcing) odds(d *decision, first int32) odds {
	if f.firstOnly && d.Job != first {
		return d.p
	}
	var q odds
	ways := 0.0
	for _, p := range d.p[1:] {
		if p > 0 {
			ways++
		}
	}
	for option, p := range d.p {
		q[option] = (1 - f.rate) * p
		if option > 0 && p > 0 {
			q[option] += f.rate / ways
		}
	}
	if ways == 0 {
		return d.p
	}
	return q
}

func (*forcing) timing(*decision) *timing { return spreadTiming }

// The contexts in which a learned policy tells choices apart. Each refines the one before.
const (
	byHistory = iota // what has happened to the job
	byEarlier        // how many faults the episode has had
	byTask
	byJob
	byAge // how long ago the job was released, which tells how late the node runs
	contexts
)

// context returns the key of d's context at a level, given its key at the level before.
func (d *decision) context(level int, parent uint64) uint64 {
	field := [contexts]uint32{d.history, uint32(d.earlier), uint32(d.task), uint32(d.Job), d.age}[level]
	// Two contexts that collide share their factors, which costs only efficiency.
	key := (parent + uint64(field) + 1) * 0x9e3779b97f4a7c15
	return (key ^ key>>29) * 0xbf58476d1ce4e5b9
}

// learned multiplies the true odds by the factors of the finest context it knows.
type learned struct {
	factors map[uint64]*odds
	timings map[timingKey]*timing
	levels  int
	// stray is the probability that a choice ignores all this, and takes any possible option.
	stray float64
}

var unchanged = odds{1, 1, 1, 1}

func (l *learned) odds(d *decision, _ int32) odds {
	factors, key := &unchanged, uint64(0)
	for level := range l.levels {
		key = d.context(level, key)
		finer := l.factors[key]
		if finer == nil {
			break
		}
		factors = finer
	}
	q := scaled(&d.p, factors)
	if l.stray > 0 {
		var possible odds
		for option, p := range d.p {
			if p > 0 {
				possible[option] = 1
			}
		}
		for option, even := range scaled(&possible, &unchanged) {
			q[option] += l.stray * (even - q[option])
		}
	}
	return q
}

func (l *learned) timing(d *decision) *timing {
	for _, earlier := range [...]int32{d.earlier, open} {
		if t := l.timings[timingKey{d.task, earlier}]; t != nil {
			return t
		}
	}
	return naturalTiming
}

// loosened returns a coarser policy that strays about once in an episode of the
// given length, and so finds the failures that lie next to the known ones.
func (l *learned) loosened(length float64) *learned {
	loose := &learned{factors: l.factors, timings: map[timingKey]*timing{}, levels: byTask + 1, stray: 1 / (length + 2)}
	for key, t := range l.timings {
		if key.earlier == open {
			loose.timings[key] = t.blend(spreadTiming, 0.25)
		}
	}
	return loose
}

// scaled returns p times factors, normalized.
func scaled(p, factors *odds) odds {
	q := odds{p[0] * factors[0], p[1] * factors[1], p[2] * factors[2], p[3] * factors[3]}
	sum := q[0] + q[1] + q[2] + q[3]
	if !(sum > 0) {
		return *p
	}
	scale := 1 / sum
	return odds{q[0] * scale, q[1] * scale, q[2] * scale, q[3] * scale}
}

// drawFate draws the fate of d.
func drawFate(p policy, d *decision, first int32, stream *faults.Stream) engine.Fate {
	q := p.odds(d, first)
	return timed(p, d, faults.Class(pick(q[:], stream)), stream)
}

// timed returns the fate of d, given its option.
func timed(p policy, d *decision, option faults.Class, stream *faults.Stream) engine.Fate {
	if option != faults.Trap {
		return engine.Fate{Option: option}
	}
	return engine.Fate{Option: option, When: p.timing(d).draw(stream)}
}

// logDensity returns the logarithm of the probability that p draws the episode,
// given the site of its first fault.
func logDensity(p policy, decisions []decision) float64 {
	product := one()
	for i := range decisions {
		d := &decisions[i]
		if i > 0 {
			product.times(p.odds(d, decisions[0].Job)[d.Option])
		}
		if d.Option == faults.Trap {
			product.times(p.timing(d)[binOf(d.When)])
		}
	}
	return product.total()
}
