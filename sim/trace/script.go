package trace

import (
	"cmp"
	"slices"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
)

// script is the injector under which a list's faults strike in a group's jobs, and no others.
type script struct {
	run   *Run
	group *group
	// drew is told the index and the probability of each listed draw that is made.
	drew func(index int, p float64)
	// used holds the indexes of the listed times and delays that have been asked for.
	used map[int]bool
}

// place is an execution's class if draw is 0, and otherwise a draw after it. A job's
// time and its delay have executions of their own, below 0.
type place struct {
	job             Job
	execution, draw int
}

const timePlace, delayPlace = -1, -2

// placeOf returns that of a fault that is [sim.Fault.InJob].
func placeOf(f sim.Fault) place {
	switch f.Kind {
	case sim.UnlikelyDraw:
		return place{JobOf(f), f.Execution, f.Draw + 1}
	case sim.DrawnTime:
		return place{job: JobOf(f), execution: timePlace}
	case sim.LateRelease:
		return place{job: JobOf(f), execution: delayPlace}
	}
	return place{job: JobOf(f), execution: f.Execution}
}

// places indexes the faults that are in jobs. Of two in one execution, the higher class counts,
// and of two traps, times or delays the least.
func places(list []sim.Fault) map[place]int {
	index := map[place]int{}
	for i, f := range list {
		if !f.InJob() {
			continue
		}
		at := placeOf(f)
		if old, taken := index[at]; !taken || cmp.Or(cmp.Compare(f.Class, list[old].Class), cmp.Compare(list[old].At, f.At)) > 0 {
			index[at] = i
		}
	}
	return index
}

// incidents returns the deaths and the faults of bursts that a list has for a group.
func (g *group) incidents(list []sim.Fault) (all []engine.Incident) {
	causes := map[sim.FaultKind]engine.Cause{sim.NodeDeath: engine.Death, sim.BurstFault: engine.Strike}
	for _, f := range list {
		if cause, timed := causes[f.Kind]; timed && slices.Contains(g.Nodes, f.Node) {
			all = append(all, engine.Incident{Cause: cause, Processor: slices.Index(g.Nodes, f.Node), Core: f.Core, At: f.At, Class: f.Class})
		}
	}
	return all
}

// Quiet implements [engine.Injector].
func (s *script) Quiet() float64 { return engine.Always }

// Decide implements [engine.Injector].
func (s *script) Decide(c *engine.Choice) engine.Fate {
	if c.Varies() {
		return s.vary(c)
	}
	if c.Cause() > engine.Draw {
		return engine.Fate{}
	}
	i, listed := s.run.places[place{s.group.job(c.Job), int(c.Execution), int(c.Slot)}]
	switch {
	case !listed:
		return engine.Fate{}
	case c.Cause() == engine.Draw:
		s.drew(i, c.Odds.P[1])
		return engine.Fate{Option: 1}
	}
	f := s.run.list[i]
	return engine.Fate{Option: f.Class, At: trapTime(f, c.Timing.Length)}
}

// vary settles a job's time or its delay.
func (s *script) vary(c *engine.Choice) engine.Fate {
	if drawn := s.group.drawn[c.Cause()]; drawn != nil && drawn[c.Job] > 0 {
		return c.Timing.Law.Fate(drawn[c.Job])
	}
	at := place{job: s.group.job(c.Job), execution: timePlace}
	if c.Cause() == engine.Delay {
		at.execution = delayPlace
	}
	i, listed := s.run.places[at]
	if !listed {
		return engine.Fate{}
	}
	s.used[i] = true
	return c.Timing.Law.Fate(s.run.list[i].At)
}

// trapTime returns how long an execution has run when its fault traps, or 0 if it does not.
func trapTime(f sim.Fault, length time.Duration) time.Duration {
	if f.Class != faults.Trap {
		return 0
	}
	return min(cmp.Or(f.At, (length+1)/2), length)
}
