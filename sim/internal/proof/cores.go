package proof

import (
	"cmp"
	"time"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
)

// clearOnCores sets Miss to 0 for the tasks of a node of several cores that make their deadlines in the worst case.
//
// A job that is ready, and whose task's earlier jobs have ended, waits only while every core runs another task that
// can be more urgent. It is in time unless that lasts longer than its laxity x. Each other task adds at most
// x to such a time, and no more than it can execute meanwhile (Bertogna, Cirinei and Lipari, 2009).
func clearOnCores(group *engine.Group, limits []Limits) {
	node := &group.System.Nodes[group.Nodes[0]]
	edf := cmp.Or(node.Scheduler, sim.EDF) == sim.EDF
	urgency := func(i int) loaded {
		t := loaded{bestEffort: group.Task(i).BestEffort}
		if !edf {
			t.urgency = node.Urgency(group.Tasks[i].Task, 0)
		}
		return t
	}
	// A task that runs on is first taken to be in time. If it turns out not to be, all are tested again.
	for i := range limits {
		limits[i].Miss = 0
	}
	for again := true; again; {
		again = false
		for i := range limits {
			task := group.Task(i)
			window := min(task.RelativeDeadline(), task.Period) - task.Jitter
			wait, others := window-limits[i].Worst+1, 0.0
			for j := range limits {
				if order := compareUrgency(urgency(j), urgency(i)); j != i && order <= 0 && wait > 0 {
					others += float64(min(wait, interference(group.Task(j), &limits[j], window, edf && order == 0, task)))
				}
			}
			if limits[i].Miss == 0 && !(others*(1+1e-12) < float64(node.Cores)*float64(wait)) {
				limits[i].Miss = 1
				again = again || task.Late == sim.Continue
			}
		}
	}
}

// interference bounds what a task executes in a window of the given length. With byDeadline, only
// its jobs count that are due no later than the victim's job of that window.
func interference(t *sim.Task, l *Limits, window time.Duration, byDeadline bool, victim *sim.Task) time.Duration {
	if t.Late == sim.Continue && l.Miss > 0 {
		return window
	}
	// Each job executes for at most its worst demand between its release and its deadline.
	each := min(l.Worst, t.RelativeDeadline())
	within := func(span time.Duration) time.Duration { return times(span/t.Period, each) + min(each, span%t.Period) }
	if each > t.Period {
		return window
	}
	most := within(window + t.RelativeDeadline() - each)
	if byDeadline {
		most = min(most, within(victim.RelativeDeadline()))
	}
	return most
}
