package estimate

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/proof"
	"github.com/upset/upset/sim/internal/steady"
)

// view is a group of nodes with those of its tasks that bear on some question.
type view struct {
	*engine.Group
	*steady.Regime
	index map[sim.TaskID]int32
	// root has all the tasks. Only a root has the fields that follow segments.
	root     *view
	segments map[engine.Span]*segment

	// tasks is a track without jobs, from which those of one job are made.
	tasks *engine.Track
	alone map[sim.TaskID]*segment
	// others holds the views that derive from it, and prefixes those of ever fewer levels of priority.
	others   map[string]*view
	prefixes []*view
	// horizon is the segment of the system's horizon, with every task. A view with dead nodes has none.
	horizon  *segment
	standing standing
}

// anyTask stands for the tasks of the whole system.
var anyTask = sim.TaskID{Node: -1, Task: -1}

func newView(group *engine.Group, regime *steady.Regime) *view {
	v := &view{Group: group, Regime: regime, segments: map[engine.Span]*segment{}, index: map[sim.TaskID]int32{}}
	for i, id := range v.Tasks {
		v.index[id] = int32(i)
	}
	return v
}

func (r *run) newRoot(group *engine.Group) *view {
	regime, tasks, err := steady.Of(r.ctx, group)
	r.check(err)
	v := newView(group, regime)
	v.root, v.tasks, v.alone, v.others = v, tasks, map[sim.TaskID]*segment{}, map[string]*view{}
	return v
}

// solitary reports whether the view is one processor on which no task waits for another.
func (v *view) solitary() bool { return v.root.tasks.Features.Within(engine.Bursts | engine.Deaths) }

// layered reports whether tasks can be left out from the least urgent up, with no effect on the others.
func (v *view) layered() bool {
	return v.solitary() && !v.Mortal() && slices.Contains([]sim.Scheduler{sim.RM, sim.DM, sim.FP}, v.System.Nodes[v.Nodes[0]].Scheduler)
}

func (v *view) urgency(i int) int64 { return v.System.Nodes[v.Nodes[0]].Urgency(v.Tasks[i].Task, 0) }

// where returns the view of some of a solitary view's tasks.
func (v *view) where(keep func(i int) bool) *view {
	var kept []int
	for i, id := range v.Tasks {
		if keep(i) {
			kept = append(kept, int(v.root.index[id]))
		}
	}
	if len(kept) == len(v.Tasks) {
		return v
	}
	key := fmt.Sprint(kept)
	if v.root.others[key] == nil {
		var limits []proof.Limits
		for _, i := range kept {
			limits = append(limits, v.root.Limits[i])
		}
		group := v.root.Only(kept)
		v.root.others[key] = newView(group, steady.New(group, limits, false))
		v.root.others[key].root = v.root
	}
	return v.root.others[key]
}

// withDead returns the root in which the marked processors are dead throughout, and no other dies.
func (r *run) withDead(v *view, dead []bool) *view {
	key := fmt.Sprint(dead)
	if v.others[key] == nil {
		v.others[key] = r.newRoot(v.WithDead(dead))
	}
	return v.others[key]
}

// ahead returns a view that holds a task and all that can delay it. Tasks share their
// views: there is a smaller one only where that leaves a quarter of the hyperperiod, or less.
func (v *view) ahead(who sim.TaskID) *view {
	root := v.root
	if who == anyTask || !root.layered() {
		return v
	}
	if root.prefixes == nil {
		root.prefixes = root.findPrefixes()
	}
	for _, prefix := range slices.Backward(root.prefixes) {
		if _, holds := prefix.index[who]; holds {
			return v.where(func(i int) bool { _, kept := prefix.index[v.Tasks[i]]; return kept })
		}
	}
	return v
}

func (v *view) findPrefixes() []*view {
	const shrinks, most = 4, 12
	order := make([]int, len(v.Tasks))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(v.urgency(a), v.urgency(b)) })
	hyperperiods := make([]time.Duration, len(order))
	for n, i := range order {
		hyperperiods[n] = v.Task(i).Period
		if n > 0 {
			hyperperiods[n] = steady.Multiple(hyperperiods[n-1], hyperperiods[n])
		}
	}
	prefixes, last := []*view{v}, v.Hyperperiod
	for n := len(order) - 2; n >= 0 && len(prefixes) < most; n-- {
		level, h := v.urgency(order[n]), hyperperiods[n]
		// A level may also be what keeps the others from settling.
		if level < v.urgency(order[n+1]) && h > 0 && (last == 0 || h <= last/shrinks || !prefixes[len(prefixes)-1].Settles) {
			prefixes, last = append(prefixes, v.where(func(i int) bool { return v.urgency(i) <= level })), h
		}
	}
	return prefixes
}

// split divides the tasks that bear on a question. Those apart fail as they would on processors
// of their own, but for misses too rare to matter, and delay none of the core.
func (r *run) split(v *view, who sim.TaskID) (core *view, apart []sim.TaskID) {
	if !v.solitary() {
		return v, nil
	}
	// Misses are left to their bound if it is below this share of the precision.
	harmless := r.Precision / 100
	if who != anyTask {
		l := v.Limits[v.index[who]]
		if least := min(cmp.Or(l.Alone.DUE, l.Alone.SDC), cmp.Or(l.Alone.SDC, l.Alone.DUE)); l.Independent && l.Miss <= max(harmless*least, tooSmall) {
			return nil, []sim.TaskID{who}
		}
		return v.ahead(who), nil
	}
	var rate float64
	for i, l := range v.Limits {
		rate += (l.Alone.DUE + l.Alone.SDC) / float64(v.Task(i).Period)
	}
	// The core reaches down to the least urgent task that cannot be set apart.
	bottom := -1
	for i, l := range v.Limits {
		allowed := harmless * rate * float64(v.Task(i).Period) / float64(len(v.Limits))
		if (!l.Independent || l.Miss > max(allowed, tooSmall)) && (bottom < 0 || v.urgency(i) > v.urgency(bottom)) {
			bottom = i
		}
	}
	switch {
	case bottom < 0:
		return nil, v.Tasks
	case !v.layered():
		return v, nil
	}
	for i, id := range v.Tasks {
		if v.urgency(i) > v.urgency(bottom) {
			apart = append(apart, id)
		}
	}
	return v.where(func(i int) bool { return v.urgency(i) <= v.urgency(bottom) }), apart
}

// tooSmall is a probability of a job's that stays below 1e-100 over any mission.
const tooSmall = 1e-120

// crowded reports whether it pays to take a root's horizon apart: a probe there would dispatch
// many jobs, or other faults would often come between.
func (v *view) crowded() bool {
	const manyJobs, muchHazard = 16, 1e-4
	return v.horizon == nil || v.horizon.track.MeanStretch() > manyJobs || v.horizon.track.Hazard() > muchHazard
}
