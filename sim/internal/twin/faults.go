package twin

import (
	"cmp"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
)

// Faults is the script in which listed faults strike, and no others.
type Faults struct {
	// Incidents holds the deaths and the faults of bursts.
	Incidents []Incident

	system *sim.System
	list   []sim.Fault
	index  map[choice]int
	// drawn holds the jobs' times and delays, by the kind of fault.
	drawn map[sim.FaultKind]map[JobID]time.Duration
}

// choice is an execution's class if draw is 0, and otherwise a draw after it.
type choice struct {
	job             JobID
	execution, draw int
}

// NewFaults returns the script of a list. Of two faults in one execution, the higher
// class counts, and of two traps the earlier.
func NewFaults(system *sim.System, list []sim.Fault) *Faults {
	s := &Faults{system: system, list: list, index: map[choice]int{}}
	s.drawn = map[sim.FaultKind]map[JobID]time.Duration{sim.DrawnTime: {}, sim.LateRelease: {}}
	for i, f := range list {
		if !f.InJob() {
			if f.Kind != sim.BurstOnset {
				s.Incidents = append(s.Incidents, Incident{Node: f.Node, Core: f.Core, At: f.At, Death: f.Kind == sim.NodeDeath, Class: f.Class})
			}
			continue
		}
		t := &system.Nodes[f.Node].Tasks[f.Task]
		c := choice{job: JobID{f.Node, f.Task, t.Offset + time.Duration(f.Job)*t.Period}, execution: f.Execution}
		if drawn := s.drawn[f.Kind]; drawn != nil {
			drawn[c.job] = f.At
			continue
		}
		if f.Kind == sim.UnlikelyDraw {
			c.draw = f.Draw + 1
		}
		if old, taken := s.index[c]; !taken || cmp.Or(cmp.Compare(f.Class, list[old].Class), cmp.Compare(list[old].At, f.At)) > 0 {
			s.index[c] = i
		}
	}
	return s
}

// Find returns the index of an execution's fault, or -1, and for a trap how long the
// execution has run when it strikes.
func (s *Faults) Find(job JobID, execution int, step kernels.Step) (int, time.Duration) {
	i, found := s.index[choice{job, execution, 0}]
	if !found {
		return -1, 0
	}
	if s.list[i].Class != faults.Trap {
		return i, 0
	}
	task := &s.system.Nodes[job.Node].Tasks[job.Task]
	length := lengthOf(task, step, s.Time(job, task))
	return i, min(cmp.Or(s.list[i].At, (length+1)/2), length)
}

// Fault implements [Script].
func (s *Faults) Fault(job JobID, execution int, step kernels.Step) (faults.Class, time.Duration) {
	if i, struck := s.Find(job, execution, step); i >= 0 {
		return s.list[i].Class, struck
	}
	return faults.Benign, 0
}

// Chance implements [Script].
func (s *Faults) Chance(job JobID, execution, draw int, p float64) bool {
	_, unlikely := s.index[choice{job, execution, draw}]
	return (p >= 0.5) != unlikely
}

// Time implements [Workload].
func (s *Faults) Time(job JobID, task *sim.Task) time.Duration {
	return cmp.Or(s.drawn[sim.DrawnTime][job], task.UsualTime())
}

// Delay implements [Workload].
func (s *Faults) Delay(job JobID, _ *sim.Task) time.Duration { return s.drawn[sim.LateRelease][job] }
