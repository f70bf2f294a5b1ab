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
}

// place is an execution's class if draw is 0, and otherwise a draw after it.
type place struct {
	job             Job
	execution, draw int
}

// places indexes the faults that are in jobs. Of two in one execution, the higher class counts,
// and of two traps the earlier.
func places(list []sim.Fault) map[place]int {
	index := map[place]int{}
	for i, f := range list {
		if !f.InJob() {
			continue
		}
		at := place{job: JobOf(f), execution: f.Execution}
		if f.Kind == sim.UnlikelyDraw {
			at.draw = f.Draw + 1
		}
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
			all = append(all, engine.Incident{Cause: cause, Processor: slices.Index(g.Nodes, f.Node), At: f.At, Class: f.Class})
		}
	}
	return all
}

// Quiet implements [engine.Injector].
func (s *script) Quiet() float64 { return engine.Always }

// Decide implements [engine.Injector].
func (s *script) Decide(c *engine.Choice) engine.Fate {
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

// trapTime returns how long an execution has run when its fault traps, or 0 if it does not.
func trapTime(f sim.Fault, length time.Duration) time.Duration {
	if f.Class != faults.Trap {
		return 0
	}
	return min(cmp.Or(f.At, (length+1)/2), length)
}
