package estimate

import (
	"cmp"
	"slices"
	"time"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/enumerate"
)

// This file says what the rows of the horizon are made of.

// window returns the span in which a view's jobs of the horizon run, and what it stands for. In
// steady running the window has the given length, a multiple of the view's hyperperiod.
func (r *run) window(v *view, length time.Duration) (span engine.Span, st standing) {
	exact := true
	switch {
	case !r.system.Steady:
		span = engine.Span{End: r.system.Horizon, Until: r.system.Horizon}
	case !r.whole:
		span, exact = v.Window(r.started, r.started+r.system.Horizon)
	default:
		span, exact = v.Steady(length)
		if !exact && span.From == 0 {
			// A window that never settles stands for no other.
			exact = true
			if v.Settles {
				st.later = max(1, cmp.Or(r.system.MissionHours, 1)/length.Hours())
			}
		}
	}
	if v.Mortal() {
		span.AgeHours = r.system.AgeHours
	}
	st.unproved = !exact
	if v.Mortal() && st.later > 0 {
		st = standing{unproved: true} // no hyperperiod is like another
	}
	if tail := v.Tail(length); span.Until-span.End > tail {
		span.Until = span.End + tail
		st = standing{unproved: st != standing{}, tail: tail}
	}
	return span, st
}

// horizonFailure returns the probability that some job of a root's horizon fails.
func (r *run) horizonFailure(root *view) expression {
	core, apart := root, []sim.TaskID(nil)
	if root.crowded() || root.standing.tail > 0 || root.Features()&engine.BestEffort != 0 {
		core, apart = r.split(root, anyTask)
	}
	jobs := func(t *sim.Task) count {
		return exactly(float64(t.Jobs(root.horizon.span.End) - t.Jobs(root.horizon.span.Begin)))
	}
	if core == nil {
		return r.apart(root, apart, jobs)
	}
	span, st := r.window(core, r.system.Horizon)
	if st.tail > 0 {
		return union(r.uncovered(core, anyTask, constant(0, 0), jobs), r.apart(root, apart, jobs))
	}
	coupled := func() expression { return r.some(r.segment(core, span), anyTask, st) }
	if cycle, renews, _ := core.Cycle(); r.whole && renews && !core.Mortal() && cycle.Begin%core.Hyperperiod == 0 && core != root {
		coupled = func() expression {
			return repeated(r.some(r.segment(core, cycle), anyTask, standing{}), exactly(float64(r.system.Horizon/core.Hyperperiod)))
		}
	}
	return union(coupled(), r.apart(root, apart, jobs))
}

// apart returns the probability that any of so many jobs of tasks that were set apart fails.
func (r *run) apart(v *view, tasks []sim.TaskID, jobs func(*sim.Task) count) expression {
	var (
		each   []expression
		misses float64
	)
	for _, who := range tasks {
		i := v.index[who]
		n := jobs(v.Task(int(i)))
		misses += n[upper] * v.Limits[i].Miss
		each = append(each, repeated(r.mean(r.lone(v, who), who, ownOutcomes, standing{}), n))
	}
	return widened(union(each...), 0, misses)
}

// ownOutcomes holds the failures that a job brings on itself.
const ownOutcomes = engine.Failures &^ (1 << engine.Miss)

// some returns the probability that some job of a task, or of any, is a violation in a segment's window.
func (r *run) some(s *segment, who sim.TaskID, st standing) expression {
	if s.track == nil {
		return r.expression(r.term(s, who, engine.Some), st)
	}
	tasks := s.view.critical()
	if who != anyTask {
		tasks = []sim.TaskID{who}
		if i := s.view.index[who]; s.track.Tasks[i].Jobs == 1 && !s.view.tolerant(int(i)) {
			return r.mean(s, who, engine.Failures, st)
		}
	}
	isolated := !slices.ContainsFunc(tasks, func(id sim.TaskID) bool { return !s.facts.Tasks[s.view.index[id]].Isolated })
	if !isolated || st != (standing{}) || r.Method == Crude || who == anyTask && !s.view.root.crowded() {
		return r.expression(r.term(s, who, engine.Some), st)
	}
	var each []expression
	for _, id := range tasks {
		jobs := exactly(float64(s.track.Tasks[s.view.index[id]].Jobs))
		each = append(each, repeated(r.mean(r.lone(s.view, id), id, ownOutcomes, standing{}), jobs))
	}
	return union(each...)
}

// taskShare returns the share of a task's jobs in the horizon that end in one of some outcomes.
func (r *run) taskShare(root *view, who sim.TaskID, outcomes engine.Outcomes) expression {
	i := root.index[who]
	if root.horizon.facts.Tasks[i].Isolated && root.standing == (standing{}) && root.horizon.track.Tasks[i].Jobs > 0 {
		return r.mean(r.lone(root, who), who, outcomes&ownOutcomes, standing{})
	}
	if core, _ := r.split(root, who); core == nil && outcomes != engine.Miss.Set() {
		own, miss := r.mean(r.lone(root, who), who, outcomes&ownOutcomes, standing{}), root.Limits[i].Miss
		if outcomes.Has(engine.Miss) {
			return widened(own, 0, miss)
		}
		return widened(own, miss, 0)
	}
	s, st := r.horizonOf(root, who)
	if s == nil {
		return beyondReach(constant(0, 0), jobBounds(&root.Limits[i], outcomes))
	}
	// A job that is all but sure to end in time even at its worst brings the same on itself as it does alone.
	if l := &root.Limits[i]; l.Independent && l.MissAtWorst <= r.Precision/100 && root.crowded() && outcomes&ownOutcomes != 0 && r.Method != Crude {
		own := scaled(r.mean(r.lone(root, who), who, outcomes&ownOutcomes, standing{}), count{1 - l.MissAtWorst, 1, 1})
		return sum(own, r.mean(s, who, outcomes&^ownOutcomes, st))
	}
	return r.mean(s, who, outcomes, st)
}

// violationShare returns the share of a task's jobs in the horizon that are violations.
func (r *run) violationShare(root *view, who sim.TaskID) expression {
	i := root.index[who]
	if !root.tolerant(int(i)) {
		return r.taskShare(root, who, engine.Failures)
	}
	s, st := r.horizonOf(root, who)
	if s == nil {
		return beyondReach(constant(0, 0), enumerate.Bounds{High: jobBounds(&root.Limits[i], engine.Failures).High})
	}
	return r.violations(s, who, st)
}

// horizonOf returns the segment that holds a task's jobs of the horizon, or nil if it is too long to simulate.
func (r *run) horizonOf(root *view, who sim.TaskID) (*segment, standing) {
	i := root.index[who]
	v, length := root, r.system.Horizon
	if root.crowded() || !root.Settles {
		v = root.ahead(who)
	}
	if v != root {
		length = v.Hyperperiod
	}
	span, st := r.window(v, length)
	if task := root.Task(int(i)); task.Jobs(span.End) == task.Jobs(span.Begin) {
		// A span that is shorter than the task's period stretches to its next job.
		next := task.Offset + time.Duration(task.Jobs(span.Begin))*task.Period
		var exact bool
		span, exact = v.Window(next, next+1)
		st.unproved = !exact
	}
	if !st.covers(root.Task(int(i))) || !v.fits(span.From, float64(span.Until)) && span != root.horizon.span {
		return nil, st
	}
	return r.segment(v, span), st
}
