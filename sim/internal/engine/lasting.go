package engine

import (
	"math"
	"slices"
	"time"

	"github.com/upset/upset/faults"
)

// This file lets processors die and meet bursts. Both are choices whose one fault is
// the option Trap, so that its time is drawn, and steered, as a trap's is. Deaths are
// settled at the track's first release, and at each release the bursts that begin
// before the next.

// lasting is what can befall a track's processors beyond transient faults.
type lasting struct {
	// deathRates and bursts are by processor.
	deathRates []faults.PerHour
	bursts     []faults.Bursts
	ageHours   float64
	// end is the track's last deadline.
	end time.Duration
}

func (t *Track) newLasting(group *Group) *lasting {
	l, some := &lasting{ageHours: group.System.AgeHours}, false
	for _, n := range group.Nodes {
		node := &group.System.Nodes[n]
		l.deathRates, l.bursts = append(l.deathRates, node.PermanentRate), append(l.bursts, node.Bursts)
		some = some || node.PermanentRate > 0 || node.Bursts.Occur()
	}
	if !some || t.Len() == 0 {
		return nil
	}
	for job := range int32(t.Len()) {
		l.end = max(l.end, t.deadline(job))
	}
	return l
}

func hasBursts(group *Group) bool {
	return slices.ContainsFunc(group.Nodes, func(n int) bool { return group.System.Nodes[n].Bursts.Occur() })
}

// Lasting reports whether some processor can die or meets bursts.
func (t *Track) Lasting() bool { return t.lasting != nil }

// Mortal reports whether a processor can die.
func (t *Track) Mortal(processor int) bool {
	return t.lasting != nil && t.lasting.deathRates[processor] > 0
}

// LastingHazards returns the mean number of deaths, and of bursts, of each processor
// in a trial, where that is above zero.
func (t *Track) LastingHazards() (hazards []float64) {
	if l := t.lasting; l != nil {
		for p, b := range l.bursts {
			if hazards = append(hazards, l.deathHazard(p)); b.Occur() {
				hazards = append(hazards, b.Rate.Over(l.end+b.Length))
			}
		}
	}
	return slices.DeleteFunc(hazards, func(h float64) bool { return h == 0 })
}

func (l *lasting) exposedHours() float64 { return l.ageHours + l.end.Hours() }

func (l *lasting) deathHazard(processor int) float64 {
	return float64(l.deathRates[processor]) * l.exposedHours()
}

// spell is a time during which some burst lasts.
type spell struct{ from, until time.Duration }

// first settles whether a Poisson process of the given hazard has an arrival, and
// returns the fraction of its span that precedes the first.
func (e *Engine) first(at Address, hazard float64) (fraction float64, arrives bool) {
	if hazard == 0 {
		return 0, false
	}
	if e.quiet -= min(hazard, maxHazard); e.quiet >= 0 {
		e.passed += min(hazard, maxHazard)
		return 0, false
	}
	x := faults.Exposure{Trap: hazard}
	e.quiet, e.coin = e.injector.Quiet(), oddsOf(x)
	e.choice = Choice{Address: at, Task: e.track.Jobs[at.Job].Task, History: &e.coupled.blank, Odds: &e.coin}
	fate := e.injector.Decide(&e.choice)
	return x.FirstTrap(fate.When), fate.Option == faults.Trap
}

// foretell settles what befalls the processors from the release of a job, the first
// of its instant, until that of next.
func (e *Engine) foretell(job, next int32) {
	t, l := e.track, e.track.lasting
	for i := range e.coupled.processors {
		p := &e.coupled.processors[i]
		if job == 0 {
			if fraction, dies := e.first(deathOf(i), l.deathHazard(i)); dies {
				p.death = time.Duration(math.Ceil(max(0, fraction*l.exposedHours()-l.ageHours) * float64(time.Hour)))
				e.witness(Incident{Cause: Death, Processor: i, At: p.death})
			}
		}
		b, from, until := l.bursts[i], t.Jobs[job].Release, min(t.Jobs[next].Release, l.end)
		if !b.Occur() || p.death <= from {
			continue
		}
		if p.forget(from); job == 0 {
			from -= b.Length // so that one may be under way
		}
		for n := int32(1); ; n++ {
			fraction, begins := e.first(onsetOf(job, i, n), b.Rate.Over(until-from))
			if !begins {
				break
			}
			from += max(1, min(until-from, time.Duration(math.Ceil(fraction*float64(until-from)))))
			if last := len(p.spells) - 1; last >= 0 && p.spells[last].until >= from {
				p.spells[last].until = from + b.Length
			} else {
				p.spells = append(p.spells, spell{from, from + b.Length})
			}
			e.Work++
			e.witness(Incident{Cause: Onset, Processor: i, At: from})
		}
	}
}

// forget drops the spells that are over.
func (p *processor) forget(now time.Duration) {
	for p.past < len(p.spells) && p.spells[p.past].until <= now {
		p.past++
	}
	if p.past == len(p.spells) {
		p.spells, p.past = p.spells[:0], 0
	}
}

// bury ends the jobs of dead processors: those from fresh on, which have just been
// released, and on one that has just died, all since first.
func (e *Engine) bury(first, fresh, next int32, now time.Duration) {
	c, dead := e.coupled, false
	for i := range c.processors {
		p := &c.processors[i]
		if dead = dead || p.death <= now; p.death == now {
			fresh = first
		}
	}
	for job := fresh; dead && job < next; job++ {
		if c.processors[e.track.Tasks[e.track.Jobs[job].Task].Processor].death <= now && *e.pendingOf(job) != ended {
			e.abortAnywhere(job, DUE)
		}
	}
}

// nextChange returns when a processor next dies, or a spell begins or ends.
func (c *coupled) nextChange(now time.Duration) time.Duration {
	until := never
	for i := range c.processors {
		p := &c.processors[i]
		if p.death > now {
			until = min(until, p.death)
		}
		if p.forget(now); len(p.spells) > 0 {
			s := p.spells[p.past]
			if until = min(until, s.until); s.from > now {
				until = min(until, s.from)
			}
		}
	}
	return until
}

// calm reports whether nothing that has been foretold reaches past a time.
func (c *coupled) calm(now time.Duration) bool {
	for i := range c.processors {
		p := &c.processors[i]
		if p.forget(now); p.death != never || len(p.spells) > 0 {
			return false
		}
	}
	return true
}
