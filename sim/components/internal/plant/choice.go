package plant

import (
	"math"

	"github.com/upset/upset/sim/components/internal/trials"
)

// survey lists the events that can come next within some hours: each unit's repair
// or failure, and after those each unit's failure with a failed switch.
func (w *walker) survey(hours float64) {
	m, n := w.m, len(w.units)
	w.repairs, w.failures = 0, 0
	for u := range w.units {
		if m.role[u] == failed {
			w.repairs += w.units[u].Repair
		} else if w.active(u) {
			w.failures += w.units[u].Rate
		}
	}
	// What is to bring the system down must come before the repairs do.
	window := hours
	if w.repairs > 0 {
		window = min(hours, 1/w.repairs)
	} else if w.repaired {
		window = min(hours, 1/w.slowest)
	}
	// To be down at the end, a unit may fail at any time that leaves its own repair unfinished.
	reach := window
	if w.ending {
		reach = hours
	}
	clear(w.mass)
	for u := range w.units {
		unit := &w.units[u]
		switch {
		case m.role[u] == failed:
			w.chance[u], w.mass[u] = 1, unit.Repair*window
			continue
		case w.twin(u):
			w.chance[u], w.wear[u] = w.chance[u-1], w.wear[u-1]
		default:
			age := 0.0
			if m.exposed(u) {
				age = m.now - m.born[u]
			}
			w.wear[u] = unit.wear(age, window)
			wear := w.wear[u]
			if reach > window {
				wear = unit.wear(age, reach)
			}
			wear /= max(1, unit.Repair*reach)
			if w.chance[u] = wear / (1 + wear); unit.Shape > 0 {
				w.wear[u] = min(w.wear[u], 2)
			}
		}
		if w.active(u) && unit.mortal() {
			// No failure may be left out because its chance underflows.
			if w.mass[u] = max(w.wear[u], 1e-300); len(w.mass) > n && m.switches(u) {
				coverage := w.gates[unit.group].Coverage
				w.mass[u], w.mass[n+u] = w.mass[u]*coverage, w.mass[u]*(1-coverage)
			}
		}
	}
}

// twin reports whether a unit is in all ways like the one before it.
func (w *walker) twin(u int) bool {
	return u > 0 && w.units[u].Kind == w.units[u-1].Kind && w.m.role[u] == w.m.role[u-1] && w.m.born[u] == w.m.born[u-1]
}

// appraise sets each event's gain, which is its mass times the danger that it leads
// to, and returns about how many failures are still needed.
func (w *walker) appraise(d *trials.Draw) (depth float64) {
	m, n := w.m, len(w.units)
	clear(w.gain)
	// A derivative does not tell what the loss of a unit in several places does.
	for u := range w.units {
		if len(w.units[u].gates) > 1 && m.role[u] != failed {
			if w.twin(u) {
				w.gain[u] = w.gain[u-1]
				continue
			}
			chance := w.chance[u]
			w.chance[u] = 1
			w.gain[u], w.chance[u] = w.score(m), chance
			d.Spend(w.guided / 3)
		}
	}
	danger := w.score(m)
	w.differentiate()
	for u := range w.units {
		unit, after := &w.units[u], w.gain[u]
		switch {
		case m.role[u] != failed:
			timely := 1.0
			if w.ending && w.wear[u] > 0 {
				timely = w.chance[u] / w.wear[u]
			}
			after, depth = timely*max(after, danger+(1-w.chance[u])*w.pull[u]), depth+w.chance[u]*w.pull[u]
			if len(w.mass) > n && w.mass[n+u] > 0 {
				w.gain[n+u] = timely * w.mass[n+u] * (danger + (1-w.danger[unit.group])*w.gatePull[unit.group])
			}
		case unit.Repair == 0 || m.repairing == 1:
			after = 0
		case unit.group >= 0 && m.blocker[unit.group] == u:
			after = max(0, danger-w.gatePull[unit.group])
		default:
			after = max(0, danger-w.pull[u])
		}
		w.gain[u] = w.mass[u] * after
	}
	if !(danger > 0) {
		return 1
	}
	return min(max(1, depth/danger), float64(n))
}

// choose draws the next event, and returns the probability of that draw. It mostly
// follows the gains. In defence it sometimes takes any failure, or follows the true odds.
func (w *walker) choose(d *trials.Draw, depth float64) (event int, probability float64) {
	var gains, masses, failing, kinds float64
	n := len(w.units)
	isFailure := func(e int) bool { return w.mass[e] > 0 && (e >= n || w.m.role[e] != failed) }
	for e, mass := range w.mass {
		if gains, masses = gains+w.gain[e], masses+mass; isFailure(e) {
			failing, kinds = failing+mass, kinds+1
		}
	}
	if masses == 0 {
		return 0, 0
	}
	even := 0.15 / (depth + 1)
	truly := even
	if w.repairs > 0 {
		// Where failures keep pace with repairs, paths that fall back and rise again matter.
		truly = max(truly, min(failing/masses, 0.4))
	}
	if !(gains > 1e-300) {
		even, truly, gains = 0.9, 0.1, math.Inf(1)
	}
	var sum float64
	for e, mass := range w.mass {
		if mass > 0 {
			if w.gain[e] = (1-even-truly)*(w.gain[e]/gains) + truly*(mass/masses); isFailure(e) {
				w.gain[e] += even / kinds
			}
			sum += w.gain[e]
		}
	}
	event = d.Pick(w.gain, sum)
	return event, w.gain[event] / sum
}
