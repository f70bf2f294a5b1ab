package estimate

import (
	"cmp"
	"slices"
	"time"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/enumerate"
	"github.com/upset/upset/sim/internal/proof"
	"github.com/upset/upset/sim/internal/rare"
)

// segment is a span of a view's run, with the terms that are sought on it.
type segment struct {
	// id keys its random streams.
	id   uint64
	view *view
	span engine.Span
	// only is the task of a segment of one job, or anyTask.
	only  sim.TaskID
	terms []*term
	known map[engine.Target]*term

	// track and facts are made when they are first needed, and likewise series and rare.
	track *engine.Track
	facts proof.Facts
	// series draws its plain trials, in which it is track number place.
	series *series
	place  int
	rare   *rare.Node
	enumeration
}

// eagerJobs is the most that a segment holds whose track is made at once.
const eagerJobs = 50_000

func (r *run) newSegment(v *view, span engine.Span, only sim.TaskID) *segment {
	s := &segment{id: uint64(len(r.segments)), view: v, span: span, only: only, known: map[engine.Target]*term{}}
	r.segments = append(r.segments, s)
	return s
}

func (r *run) segment(v *view, span engine.Span) *segment {
	if v.segments[span] == nil {
		v.segments[span] = r.newSegment(v, span, anyTask)
		if v.segments[span].jobs() <= eagerJobs {
			r.check(r.build(v.segments[span]))
		}
	}
	return v.segments[span]
}

// lone returns the segment in which one job of a task has a processor to itself.
func (r *run) lone(v *view, who sim.TaskID) *segment {
	root := v.root
	if root.alone[who] == nil {
		root.alone[who] = r.newSegment(root, engine.Span{}, who)
		r.check(r.build(root.alone[who]))
	}
	return root.alone[who]
}

func (s *segment) jobs() float64 {
	if s.track != nil {
		return float64(s.track.Len())
	}
	return s.view.Jobs(s.span.From, s.span.Until)
}

// task returns the system's name for one of the track's.
func (s *segment) task(i int32) sim.TaskID {
	if s.only != anyTask {
		return s.only
	}
	return s.view.Tasks[i]
}

// build makes a segment's track, if it has none.
func (r *run) build(s *segment) error {
	if s.track != nil {
		return nil
	}
	var (
		track *engine.Track
		err   error
	)
	if s.only == anyTask {
		track, err = engine.NewTrack(r.ctx, s.view.Group, s.span)
	} else {
		track, err = s.view.tasks.Alone(r.ctx, s.view.index[s.only])
	}
	if err != nil {
		return err
	}
	var beyond []proof.Limits
	if !s.view.Renews && s.span.Begin > 0 && s.only == anyTask {
		beyond = s.view.Limits
	}
	if s.facts, err = proof.Analyze(r.ctx, track, beyond...); err != nil {
		return err
	}
	s.track = track
	for _, t := range s.terms {
		t.inspect()
	}
	return nil
}

// term is one probability on one segment, with all that the three routes know of it.
type term struct {
	// id keys its random streams.
	id      uint64
	segment *segment
	target  engine.Target
	// prior holds what is known without running the track, and certain is set where that is its value.
	prior   enumerate.Bounds
	certain bool
	// faultFree holds a job's end that hits the target, or spoils it, without any fault.
	faultFree *engine.End

	// passes holds what enumeration found: for each threshold, one finding for each treatment of traps.
	passes [][]enumerate.Finding
	route  route
	steering
}

// route is how a term is sampled.
type route uint8

const (
	unsampled route = iota
	plain
	steered
)

// term returns that of a target for a task, or for anyTask.
func (r *run) term(s *segment, who sim.TaskID, outcomes engine.Outcomes, measure engine.Measure) *term {
	target := engine.Target{Task: engine.AnyTask, Outcomes: outcomes, Measure: measure}
	if s.only != anyTask {
		target.Task = 0
	} else if who != anyTask {
		target.Task = s.view.index[who]
	}
	if s.known[target] == nil {
		t := &term{id: s.id<<24 | uint64(len(s.terms)), segment: s, target: target}
		t.prior = r.prior(t)
		s.terms, s.known[target] = append(s.terms, t), t
		if s.track != nil {
			t.inspect()
		}
	}
	return s.known[target]
}

// prior bounds a term by the limits of its tasks.
func (r *run) prior(t *term) enumerate.Bounds {
	s, v := t.segment, t.segment.view
	var b enumerate.Bounds
	switch {
	case s.only != anyTask:
		l := v.Limits[v.index[s.only]]
		l.Miss = l.Alone.Lost
		b = jobBounds(&l, t.target.Outcomes)
	case t.target.Measure == engine.Mean:
		b = jobBounds(&v.Limits[t.target.Task], t.target.Outcomes)
	default:
		who := anyTask
		if t.target.Task != engine.AnyTask {
			who = v.Tasks[t.target.Task]
		}
		b = v.bounds(who, func(task *sim.Task) count { return exactly(float64(task.Jobs(s.span.End) - task.Jobs(s.span.Begin))) })
	}
	if t.target.Measure == engine.First {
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
	var own float64
	switch {
	case outcomes == engine.Miss.Set():
		return enumerate.Bounds{High: l.Miss}
	case !l.Independent:
		return enumerate.Bounds{High: 1}
	}
	if outcomes.Has(engine.DUE) {
		own += l.Alone.DUE
	}
	if outcomes.Has(engine.SDC) {
		own += l.Alone.SDC
	}
	b := enumerate.Bounds{Low: own * (1 - lawRounding), High: (own + l.Alone.Lost) * (1 + lawRounding)}
	if outcomes.Has(engine.Miss) {
		b.High += l.Miss
	} else {
		b.Low = max(0, b.Low-l.Miss)
	}
	b.High = min(b.High, 1)
	return b
}

// bounds returns those of the probability that any of so many jobs of a task, or of each, fails.
func (v *view) bounds(who sim.TaskID, jobs func(*sim.Task) count) enumerate.Bounds {
	var b enumerate.Bounds
	var misses float64
	for i, id := range v.Tasks {
		if who != anyTask && who != id {
			continue
		}
		n, own := jobs(v.Task(i)), v.Limits[i]
		misses += n[upper] * own.Miss
		own.Miss = 0
		job := jobBounds(&own, engine.Failures)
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
		if track.Tasks[i].Jobs > 0 && (t.target.Task == engine.AnyTask || t.target.Task == int32(i)) {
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

// enumerated returns the tightest bounds that the passes give when each finding is read so.
func (t *term) enumerated(read func(enumerate.Finding) enumerate.Bounds) enumerate.Bounds {
	best := enumerate.Bounds{High: 1}
	for _, pass := range t.passes {
		hull := read(pass[0])
		for _, f := range pass[1:] {
			b := read(f)
			hull = enumerate.Bounds{Low: min(hull.Low, b.Low), High: max(hull.High, b.High)}
		}
		best = intersect(best, hull)
	}
	return best
}

// bounds returns what is proved of a term in its segment's own window.
func (t *term) bounds() enumerate.Bounds {
	if t.certain {
		return t.prior
	}
	return intersect(t.prior, t.enumerated(enumerate.Finding.Window))
}

// standing says for what a segment's window stands.
type standing struct {
	// unproved is set where the window is only taken to be like those that it stands for.
	unproved bool
	// later is the number of later hyperperiods that enumeration must show to be like it.
	later float64
	// tail, if set, is how long the span goes on after the window, where that is too short for some of its jobs to end.
	tail time.Duration
}

// covers reports whether a task's jobs of the window end within the span.
func (st standing) covers(t *sim.Task) bool { return st.tail == 0 || t.RelativeDeadline() <= st.tail }

// expression returns a term as it stands for more.
func (r *run) expression(t *term, st standing) expression {
	t.segment.repeats = t.segment.repeats || st.later > 0
	return func(how reading) figure {
		proved := t.bounds()
		switch {
		case t.certain:
		case st.unproved:
			proved = t.prior
		case st.later > 0:
			proved = intersect(t.prior, t.enumerated(func(f enumerate.Finding) enumerate.Bounds { return f.Later(st.later) }))
		}
		f, from := r.sampleOf(t)
		f.proved = proved
		if from == fromBounds || r.prefersBounds(&f, how) || from == fromNone && f.high >= proved.High || r.refutes(&f, t) {
			f, from = within(proved.Low, proved.High), fromBounds
		} else if from == fromNone {
			f.value, f.low = min(proved.Low, f.high), min(proved.Low, f.high)
		}
		f.parts = []part{{term: t, slope: 1, source: from, settled: t.certain || how != sampling && r.tight(proved)}}
		return f
	}
}

// refutedBeyond is how many standard errors outside the proved bounds a sample may lie.
const refutedBeyond = 4.5

// refutes reports whether a sample lies far outside its proved bounds, and notes it.
func (r *run) refutes(f *figure, t *term) bool {
	reach := max(1, refutedBeyond/r.level.Z)
	t.refuted = r.Method == Auto && (f.low-reach*f.below > f.proved.High || f.high+reach*f.above < f.proved.Low)
	return t.refuted
}

// sampleOf returns what its trials say of a term.
func (r *run) sampleOf(t *term) (figure, source) {
	switch {
	case t.route == plain && t.segment.series.tally().Trials > 0:
		return plainFigure(r.plainOf(t))
	case t.route != steered || !t.summary.Seen:
		return figure{}, fromBounds
	}
	i := r.level.Normal(min(t.summary.Value, 1), t.summary.StdError)
	if i.Value < smallestValue || !t.summary.Trusted && i.High < rare.Negligible*negligibleMargin {
		return figure{high: rare.Negligible}, fromTooSmall
	}
	return sampled(i), fromSteered
}

const (
	// An estimate that failed its diagnostics is still taken as negligible if it is this far below the limit.
	negligibleMargin = 1e-10
	// smallestValue is the least probability that a float64 holds with digits to spare.
	smallestValue = 1e-290
)

// mean returns the share of a task's jobs in a segment's window that end in one of some outcomes.
// Each outcome is a term of its own, since each needs its own proposal. Those that plain trials
// estimate are read from them together, for their errors are not independent.
func (r *run) mean(s *segment, who sim.TaskID, outcomes engine.Outcomes, st standing) expression {
	var terms []*term
	for _, o := range failures {
		if outcomes.Has(o) {
			terms = append(terms, r.term(s, who, o.Set(), engine.Mean))
			s.repeats = s.repeats || st.later > 0
		}
	}
	return func(how reading) figure {
		each := make([]expression, len(terms))
		var common engine.Outcomes
		for i, t := range terms {
			f := r.expression(t, st)(how)
			if f.parts[0].source == fromPlain {
				common |= t.target.Outcomes
			}
			each[i] = func(reading) figure { return f }
		}
		f := sum(each...)(how)
		if common&(common-1) != 0 && !slices.ContainsFunc(f.parts, func(p part) bool { return p.source == fromSteered }) {
			joint := sampled(s.series.tally().Estimate(r.level, s.place, engine.Target{Task: terms[0].target.Task, Outcomes: common}))
			f.below, f.above, f.stdError = joint.below, joint.above, joint.stdError
		}
		return f
	}
}
