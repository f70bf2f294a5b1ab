package plant

import (
	"cmp"
	"math"
	"slices"

	"github.com/upset/upset/sim/components/internal/trials"
)

// forgotten is the number of memories after which a plant's start is taken not to matter.
const forgotten = 16

// backbone runs a plant with repair as it truly runs, and sends probes off it at
// random times. Every failure ends exactly one excursion from home, so the probes
// add up to its probability, however many cycles go before.
type backbone struct {
	*walker
	path *machine
	// Before thaw, the units that are repaired stay up.
	thaw float64
	// spared is set if the units that are not repaired never fail on the path.
	spared bool
	// push holds the hazard added to each unit that is not repaired, or is nil.
	push []float64
	// The path's likelihood ratio is exp(logWeight). It grows at the rate pushing.
	logWeight, pushing float64
	launches           []launch
}

// launch is the start of a probe, with the hours that are left then.
type launch struct{ at, left, weight float64 }

func (p *Plant) newBackbone(hours float64) *backbone {
	b := &backbone{walker: p.newWalker(), path: p.newMachine()}
	if !p.lasting {
		return b
	}
	// A unit that fails for good may prepare a failure long before it, so the path itself must see that.
	var lasting []int
	for u := range p.units {
		unit := &p.units[u]
		wear := unit.wear(0, hours) / max(1, unit.Repair*hours)
		b.chance[u] = wear / (1 + wear)
		if b.m.reset(); unit.Repair == 0 && unit.mortal() {
			if b.m.exposed(u) {
				b.m.fail(u, true)
			}
			if !b.m.down() {
				lasting = append(lasting, u)
			}
		}
	}
	if danger := b.score(b.path); len(lasting) > 0 {
		b.differentiate()
		b.push = make([]float64, len(p.units))
		for _, u := range lasting {
			share := min(b.chance[u]*b.pull[u]/max(danger, 1e-300), 1)
			b.push[u] = max(0, 1.5*share+0.3/float64(len(lasting))-2*b.chance[u]) / hours
		}
	}
	return b
}

// probes returns how many probes balance the cost of so many hours of the path.
func (b *backbone) probes(hours float64) int {
	return 1 + int(min(b.churn*hours*float64(b.step)/float64(b.guided), 512))
}

// run follows the path and sends the launches. If mortal is set, the path ends at its first failure.
func (b *backbone) run(d *trials.Draw, mortal bool) (found float64) {
	slices.SortFunc(b.launches, func(x, y launch) int { return cmp.Compare(x.at, y.at) })
	m := b.path
	m.reset()
	b.logWeight, b.pushing = 0, 0
	for _, l := range b.launches {
		for b.stride(d, l.at) {
			if m.down() && (mortal || m.dead > 0 && b.doomed(m)) {
				return found
			}
		}
		if !d.Spend(0) {
			break
		}
		b.logWeight, m.now = b.logWeight+b.pushing*(l.at-m.now), l.at
		if b.frozen = l.at < b.thaw; b.home(m) {
			found += b.probe(d, m, l.left, l.weight*math.Exp(b.logWeight))
		}
	}
	return found
}

// stride is machine.advance with the thaw and the pushes.
func (b *backbone) stride(d *trials.Draw, until float64) bool {
	m := b.path
	if b.push == nil && m.now >= b.thaw && !b.spared {
		return m.advance(d, until)
	}
	if fresh := m.fresh; len(fresh) > 0 {
		m.next(d)
		for _, u := range fresh {
			switch {
			case b.units[u].Repair > 0:
				m.due[u] += max(0, b.thaw-m.now)
			case b.spared:
				m.due[u] = math.Inf(1)
			case b.push != nil && m.exposed(u):
				m.due[u] = min(m.due[u], m.now+d.Gap()/b.push[u])
			}
		}
		b.pushing = 0
		for u, push := range b.push {
			if m.exposed(u) {
				b.pushing += push
			}
		}
	}
	u, at := m.next(d)
	if at >= until || !d.Spend(b.step) {
		return false
	}
	if b.logWeight += b.pushing * (at - m.now); b.push != nil && b.push[u] > 0 {
		b.logWeight -= math.Log1p(b.push[u] / b.units[u].hazard(at-m.born[u]))
	}
	m.happen(d, u, at)
	return true
}

// failure returns a trial whose mean is the probability of a failure within some hours.
func (b *backbone) failure(d *trials.Draw, hours float64) float64 {
	starts, n := law{span: hours, rates: []float64{0}, shape: b.shape, reach: hours}, b.probes(hours)
	b.launches = b.launches[:0]
	for range n {
		at, density := starts.draw(d)
		b.launches = append(b.launches, launch{at, max(hours-at, hours*1e-17), 1 / density / float64(n)})
	}
	return b.run(d, true)
}

// unavailability returns a trial whose mean is the probability of being down at a time.
// The hours before it at which probes start follow the rates given.
func (b *backbone) unavailability(d *trials.Draw, hours float64, rates []float64) float64 {
	starts, n := law{span: hours, rates: rates}, b.probes(hours-b.thaw)
	b.launches = b.launches[:0]
	early := b.shape < 1
	for range n {
		left, density := starts.draw(d)
		if !early || left <= hours/2 {
			b.launches = append(b.launches, launch{hours - left, left, 1 / density / float64(n)})
		}
		if early {
			// The hazard of a new unit has no bound, so the first half has starts of its own.
			at, density := (&law{span: hours / 2, rates: []float64{0}, shape: b.shape, reach: hours / 2}).draw(d)
			b.launches = append(b.launches, launch{at, hours - at, 1 / density / float64(n)})
		}
	}
	return b.run(d, false)
}

// frequency returns a trial whose mean is the long-run rate of excursions that fail.
func (b *backbone) frequency(d *trials.Draw, memory float64) float64 {
	from := forgotten * memory
	n := b.probes(2 * from)
	b.launches = b.launches[:0]
	for range n {
		b.launches = append(b.launches, launch{from * (1 + d.Float64()), endless * memory, 1 / float64(n)})
	}
	return b.run(d, false)
}
