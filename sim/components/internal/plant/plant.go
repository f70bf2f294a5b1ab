// Package plant simulates units that fail and are repaired, under a structure of
// gates. Times are in hours.
package plant

import (
	"math"
	"slices"
)

// Unit is one physical component.
type Unit struct {
	// Kind is the same for the copies of a component.
	Kind int
	// The lifetime is Weibull if Shape is set, and otherwise exponential at Rate.
	Rate, Scale, Shape float64
	Repair             float64

	// gates lists where the unit is an item, and group is its group of spares, or -1.
	gates []int
	group int
}

// Gate works while Need of its units and gates do. A group of spares has only units.
type Gate struct {
	Units, Gates []int
	Need         int
	Spares, Cold bool
	Coverage     float64

	parent int
	// uneven is set for a group with repair whose units differ, so that it matters which are in service.
	uneven bool
}

// fatal returns the number of items whose loss takes the gate down.
func (g *Gate) fatal() int { return len(g.Units) + len(g.Gates) - g.Need + 1 }

// Plant is a system of units.
type Plant struct {
	units []Unit
	// gates lists each gate after its items, and so the whole system last.
	gates []Gate
	// These say whether some unit is repaired, can fail for good, or is Weibull.
	repaired, lasting, ageing bool
	// uneven is set if some gate is.
	uneven bool
	// slowest and fastest are rates of repair, and shape is the least Weibull shape, up to 1.
	slowest, fastest, shape float64
	// churn is about the number of failures an hour among the units that are repaired.
	churn float64
	// restless is the greatest share of its time that a unit spends in repair, tripled.
	restless float64
	// calm, if above zero, is the greatest danger at which a plant under repair is at home.
	calm float64
	// step is the events that a plain step counts for, and guided those of a guided one.
	step, guided int
}

// New returns the plant of some units and gates, and takes the slices over. Each gate
// follows its items, and each unit is in some gate.
func New(units []Unit, gates []Gate) *Plant {
	p := &Plant{units: units, gates: gates, slowest: math.Inf(1), shape: 1, step: 1 + len(units)/32}
	var busy float64
	for i := range units {
		u := &units[i]
		if u.group = -1; u.Shape == 1 {
			u.Rate, u.Shape = 1/u.Scale, 0
		}
		switch {
		case !u.mortal():
			u.Repair = 0
		case u.Repair == 0:
			p.lasting = true
		default:
			p.repaired, p.slowest, p.fastest = true, min(p.slowest, u.Repair), max(p.fastest, u.Repair)
			p.churn, busy = p.churn+1/(u.life()+1/u.Repair), busy+u.away()
			p.restless = max(p.restless, 3*u.away())
		}
		if u.Shape > 0 {
			p.ageing, p.shape = true, min(p.shape, u.Shape)
		}
	}
	work := 2 * len(units)
	for i := range gates {
		g := &gates[i]
		g.parent, work = -1, work+(len(g.Units)+len(g.Gates))*min(g.Need, g.fatal())
		for _, child := range g.Gates {
			gates[child].parent = i
		}
		for _, n := range g.Units {
			u, first := &units[n], &units[g.Units[0]]
			if u.gates = append(u.gates, i); g.Spares {
				u.group = i
				unlike := u.Rate != first.Rate || u.Repair != first.Repair || u.Shape != first.Shape || u.Shape > 0 && u.Scale != first.Scale
				g.uneven = g.uneven || unlike && slices.ContainsFunc(g.Units, func(n int) bool { return units[n].Repair > 0 })
				p.uneven = p.uneven || g.uneven
			}
		}
	}
	if p.guided = 3 + work/6; busy > 1 && p.guidable() {
		p.calm = p.usualDanger()
	}
	return p
}

// guidable reports whether the guide's tables are small enough.
func (p *Plant) guidable() bool { return p.guided < 100_000 }

// Fate reports whether the system can ever be down, and whether it surely will be.
func (p *Plant) Fate() (can, will bool) {
	fate := func(luckless bool) bool {
		down := make([]bool, len(p.gates))
		mortal := func(u int) bool { return p.units[u].mortal() }
		for i, g := range p.gates {
			lost := count(g.Units, mortal) + count(g.Gates, func(child int) bool { return down[child] })
			blocks := g.Spares && (g.Coverage == 0 || luckless && g.Coverage < 1) && slices.ContainsFunc(g.Units[:g.Need], mortal)
			down[i] = lost >= g.fatal() || blocks
		}
		return down[len(down)-1]
	}
	return fate(true), fate(false)
}

// Repaired reports whether some unit is repaired, and whether all that can fail are.
func (p *Plant) Repaired() (some, all bool) { return p.repaired, p.repaired && !p.lasting }

func count(items []int, test func(int) bool) (n int) {
	for _, item := range items {
		if test(item) {
			n++
		}
	}
	return n
}
