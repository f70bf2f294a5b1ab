package estimate

import (
	"cmp"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/enumerate"
	"github.com/upset/upset/sim/internal/proof"
)

// prior bounds a term by the limits of its tasks.
func (r *run) prior(t *term) enumerate.Bounds {
	s, v := t.segment, t.segment.view
	var b enumerate.Bounds
	switch {
	case s.only != anyTask:
		l := v.Limits[v.index[s.only]]
		l.Miss, l.MissAtWorst = l.Alone.Lost, 1
		b = jobBounds(&l, t.target.Outcomes)
	case t.target.Measure == engine.Mean:
		b = jobBounds(&v.Limits[t.target.Task], t.target.Outcomes)
	default:
		who := anyTask
		if t.target.Task != engine.AnyTask {
			who = v.Tasks[t.target.Task]
		}
		b = v.bounds(who, func(task *sim.Task) count { return exactly(float64(s.span.Observed(task, s.pieces))) })
	}
	if t.target.Measure == engine.First || t.target.Measure == engine.Mean && t.target.Violations {
		b.Low = 0
	}
	switch r.Method {
	case Crude:
		return enumerate.Bounds{High: 1}
	case Importance:
		b.Low = 0
	}
	return b
}

// lawRounding covers the rounding of a job's law, and of what is made of it.
const lawRounding = 1e-10

// jobBounds bounds the probability that a job ends in one of some outcomes.
func jobBounds(l *proof.Limits, outcomes engine.Outcomes) enumerate.Bounds {
	var own enumerate.Bounds
	switch {
	case outcomes == engine.Miss.Set():
		return enumerate.Bounds{High: l.Miss}
	case !l.Independent:
		return enumerate.Bounds{High: 1}
	}
	if outcomes.Has(engine.DUE) {
		own = l.Alone.DUE
	}
	if outcomes.Has(engine.SDC) {
		own = enumerate.Bounds{Low: own.Low + l.Alone.SDC.Low, High: own.High + l.Alone.SDC.High}
	}
	b := enumerate.Bounds{Low: own.Low * (1 - lawRounding), High: (own.High + l.Alone.Lost) * (1 + lawRounding)}
	if outcomes.Has(engine.Miss) {
		b.High += l.Miss
	} else {
		b.Low = max(0, b.Low-l.Miss, b.Low*(1-l.MissAtWorst))
	}
	b.High = min(b.High, 1)
	return b
}

// bounds returns those of the probability that any of so many jobs of a task, or of each critical one, is a violation.
func (v *view) bounds(who sim.TaskID, jobs func(*sim.Task) count) enumerate.Bounds {
	var b enumerate.Bounds
	var misses float64
	for i, id := range v.Tasks {
		if who != id && (who != anyTask || v.Task(i).BestEffort) {
			continue
		}
		n, own := jobs(v.Task(i)), v.Limits[i]
		misses += n[upper] * own.Miss
		own.Miss = 0
		job := jobBounds(&own, engine.Failures)
		if v.tolerant(i) {
			job.Low = 0
		}
		b.Low += compound(job.Low, n[lower]) * (1 - b.Low)
		b.High += compound(job.High, n[upper]) * (1 - b.High)
	}
	b.High = min(b.High+misses, 1)
	return b
}

// inspect takes from the segment's track what it shows of a term outright.
func (t *term) inspect() {
	track := t.segment.track
	var possible engine.Outcomes
	for i, known := range t.segment.facts.Tasks {
		if track.Concerns(t.target, int32(i)) {
			possible |= known.Possible
		}
	}
	if possible&t.target.Outcomes == 0 {
		t.prior, t.certain = enumerate.Bounds{}, true
		return
	}
	var hits float64
	ends := track.FaultFree(0, track.Stretches())
	for i := range ends {
		if track.Spoils(t.target, &ends[i]) {
			t.faultFree = &ends[i]
			break
		}
		if track.Hits(t.target, &ends[i]) {
			hits++
			t.faultFree = cmp.Or(t.faultFree, &ends[i])
		}
	}
	if track.Hazard() == 0 {
		value := min(hits, 1)
		if t.target.Measure == engine.Mean {
			value = hits / float64(track.Tasks[t.target.Task].Jobs)
		}
		t.prior, t.certain = enumerate.Bounds{Low: value, High: value}, true
	}
}
