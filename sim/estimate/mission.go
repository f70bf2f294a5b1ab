package estimate

import (
	"math"
	"slices"
	"time"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/enumerate"
)

// This file says what the failure of one continuous run is made of. By the chain rule, a run
// survives with the product, over its start-up and then its hyperperiods, of the probability of
// surviving each, given that it has survived so far. Once the hyperperiods are alike, so are the factors.
// Times are nanoseconds in a float64, since a mission may outlast a Duration.

const (
	hour = float64(time.Hour)
	// maxSpanJobs is the most that one segment of a mission holds.
	maxSpanJobs = 6_000_000
	// probeJobs is what is simulated of a run that cannot be covered, for a lower bound.
	probeJobs = 200_000
)

// releases returns the number of jobs that a task releases in the first length of a run.
func releases(t *sim.Task, length float64) float64 {
	if length <= float64(sim.MaxTime) {
		return float64(t.Jobs(time.Duration(length)))
	}
	return math.Ceil((length - float64(t.Offset)) / float64(t.Period))
}

// fits reports whether the span [from, until) can be simulated.
func (v *view) fits(from time.Duration, until float64) bool {
	most := float64(maxSpanJobs)
	if v.Queues() {
		most = eagerJobs
	}
	return until <= float64(2*sim.MaxTime) && v.Jobs(from, time.Duration(until)) <= most
}

// cycle is [steady.Regime.Cycle] for one that can be simulated.
func (v *view) cycle() (span engine.Span, renews, ok bool) {
	span, renews, ok = v.Cycle()
	return span, renews, ok && v.fits(span.From, float64(span.Until))
}

// narrow is split, unless the view's hyperperiod is the horizon and is better sampled whole.
func (r *run) narrow(v *view, who sim.TaskID) (core *view, apart []sim.TaskID) {
	if span, _, ok := v.cycle(); ok && v.horizon != nil && span == v.horizon.span && (r.Method == Crude || who == anyTask && !v.crowded()) {
		return v, nil
	}
	return r.split(v, who)
}

// running returns the probability that some job of a task, or of any, fails in a run that releases
// jobs for the given length. No node of the view can die.
func (r *run) running(v *view, who sim.TaskID, length float64) expression {
	if v.solitary() && len(v.Tasks) > 0 {
		v = v.where(func(i int) bool { return float64(v.Task(i).Offset) < length })
	}
	if _, holds := v.index[who]; len(v.Tasks) == 0 || who != anyTask && !holds || length <= 0 {
		return constant(0, 0)
	}
	core, apart := r.narrow(v, who)
	rest := r.apart(v, apart, func(t *sim.Task) count { return exactly(releases(t, length)) })
	if core == nil {
		return rest
	}
	return union(r.coupled(core, who, length), rest)
}

// coupled is running for a view that is not to be taken apart.
func (r *run) coupled(v *view, who sim.TaskID, length float64) expression {
	span, renews, ok := v.cycle()
	n := (length - float64(span.Begin)) / float64(v.Hyperperiod)
	ok = ok && n >= 1
	// With so many hyperperiods, one more or less is lost in the precision.
	many := ok && n*r.Precision >= 10
	if who == anyTask && length >= float64(v.Periodic+v.LongestPeriod())+v.FailsWithin() {
		return constant(1, 1)
	}
	if failing := r.failsEarly(v, who, length); failing != nil {
		return failing
	}
	switch {
	case ok && renews && !many:
		whole := math.Floor(n)
		rest := time.Duration(length) - span.Begin - time.Duration(whole)*v.Hyperperiod
		if length > float64(sim.MaxTime) {
			rest = time.Duration((n - whole) * float64(v.Hyperperiod))
		}
		return union(r.startUp(v, who, span), r.cycles(v, who, exactly(whole)), r.last(v, who, span.Begin, span.Begin+rest))
	case !many && (v.fits(0, length) || length <= float64(sim.MaxTime) && r.fold(v, who, 0, time.Duration(length)).segments != nil):
		return r.last(v, who, 0, time.Duration(length))
	case ok:
		cycles := count{math.Floor(n), n, math.Ceil(n)}
		if !renews {
			// The last jobs of the run have fewer to delay them.
			cycles[lower] = max(0, math.Floor(n-float64(v.LongestDeadline())/float64(v.Hyperperiod)))
		}
		return union(r.startUp(v, who, span), r.cycles(v, who, cycles))
	}
	first := min(float64(v.Time(probeJobs)), length)
	return r.uncovered(v, who, r.between(v, who, 0, time.Duration(first)), func(t *sim.Task) count { return exactly(releases(t, length)) })
}

// between returns the failure of the jobs released from a renewal until some time, in a run that goes on.
func (r *run) between(v *view, who sim.TaskID, from, until time.Duration) expression {
	span, _ := v.Window(from, until)
	span.From = from
	return r.spanFailure(v, who, span)
}

// last is between for a run that releases nothing later.
func (r *run) last(v *view, who sim.TaskID, from, until time.Duration) expression {
	return r.spanFailure(v, who, engine.Span{From: from, Begin: from, End: until, Until: until})
}

func (r *run) spanFailure(v *view, who sim.TaskID, span engine.Span) expression {
	if f := r.fold(v, who, span.From, span.End); f.segments != nil && span.From == span.Begin {
		folded := r.foldedFailure(v, who, span.From, f)
		span.From, span.Begin = f.end, f.end
		return union(folded, r.spanFailure(v, who, span))
	}
	switch {
	case v.Jobs(span.Begin, span.End) <= 0:
		return constant(0, 0)
	case !v.fits(span.From, float64(span.Until)):
		return r.uncovered(v, who, constant(0, 0), func(t *sim.Task) count { return exactly(float64(t.Jobs(span.End) - t.Jobs(span.Begin))) })
	}
	return r.some(r.segment(v, span), who, standing{})
}

// uncovered returns the failure of so many jobs that cannot all be simulated, given that of some of them.
func (r *run) uncovered(v *view, who sim.TaskID, some expression, jobs func(*sim.Task) count) expression {
	return beyondReach(some, v.bounds(who, jobs))
}

// beyondReach returns a probability within bounds that is no less than that of some event.
func beyondReach(some expression, b enumerate.Bounds) expression {
	return func(how reading) figure {
		f := atLeast(some, b.Low, b.High)(how)
		f.uncovered = true
		return f
	}
}

// failsEarly serves a view that never settles, and fails without a fault early in a long run. What
// comes after that can add only as much as the early failure lacks of certainty. For any other it returns nil.
func (r *run) failsEarly(v *view, who sim.TaskID, length float64) expression {
	early := v.Periodic + v.Memory
	if v.Settles || float64(early) >= length || !v.fits(0, float64(early+v.LongestDeadline())) {
		return nil
	}
	span, _ := v.Window(0, early)
	s := r.segment(v, span)
	r.check(r.build(s))
	t := r.term(s, who, engine.Some)
	if t.faultFree == nil {
		return nil
	}
	return atLeast(r.expression(t, standing{}), 0, 1)
}

// startUp returns the failure of the jobs before a view's cycle. A long wait for the last tasks
// to start is a run of the others, as far as their last renewal.
func (r *run) startUp(v *view, who sim.TaskID, cycle engine.Span) expression {
	if v.solitary() && !v.Bursts() && v.Recall() == 0 && v.Jobs(0, cycle.Begin) > eagerJobs {
		var last time.Duration
		for i := range v.Tasks {
			last = max(last, v.Task(i).Offset)
		}
		if at, ok := v.RenewalBefore(min(last, cycle.Begin)); ok && at > 0 {
			others := v.where(func(i int) bool { return v.Task(i).Offset < last })
			return union(r.running(others, who, float64(at)), r.between(v, who, at, cycle.Begin))
		}
	}
	return r.between(v, who, 0, cycle.Begin)
}

// hazard returns the probability of a failure in a view's cycle, given none before it.
func (r *run) hazard(v *view, who sim.TaskID) expression {
	span, renews, _ := v.cycle()
	s := r.segment(v, span)
	if renews {
		return r.some(s, who, standing{})
	}
	first := r.term(s, who, engine.First)
	// Hardly a run survives to a cycle that fails without a fault, as the one before it does.
	if first.faultFree != nil && !s.track.Observes(first.faultFree.Job) {
		if some := r.term(s, who, engine.Some); some.faultFree != nil {
			return atLeast(r.expression(some, standing{unproved: true}), 0, 1)
		}
	}
	return given(r.expression(first, standing{unproved: true}), r.between(v, who, span.From, span.Begin))
}

// cycles returns the probability of a failure in n hyperperiods from a view's cycle on, given none before it.
func (r *run) cycles(v *view, who sim.TaskID, n count) expression {
	span, renews, _ := v.cycle()
	each := repeated(r.hazard(v, who), n)
	if renews || span.From > 0 {
		return each
	}
	s, before := r.segment(v, span), r.between(v, who, 0, span.Begin)
	s.repeats = true
	first := r.term(s, who, engine.First)
	return r.proving(each, n, func(n count) enumerate.Bounds {
		b, lost := first.enumerated(func(f enumerate.Finding) enumerate.Bounds {
			return enumerate.Bounds{Low: f.Within(n[lower]).Low, High: f.Within(n[upper]).High}
		}), before(working).proved
		if lost.High == 1 {
			return enumerate.Bounds{High: 1}
		}
		return enumerate.Bounds{Low: min(b.Low/(1-lost.Low), 1), High: min(b.High/(1-lost.High), 1)}
	})
}

// laterHour returns the greatest probability of a failure within an hour after the first. No node of the view can die.
func (r *run) laterHour(v *view, who sim.TaskID) expression {
	jobs := func(t *sim.Task) count {
		n := hour / float64(t.Period)
		return count{n, n, math.Ceil(n)}
	}
	core, apart := r.narrow(v, who)
	rest := r.apart(v, apart, jobs)
	if core == nil {
		return rest
	}
	span, _, ok := core.cycle()
	if doomed := core.FailsWithin(); !ok && who == anyTask && !math.IsInf(doomed, 1) {
		// One of the hours that such a length of running touches has at least its share of the certain failure.
		return greater(constant(1/(math.Ceil(doomed/hour)+1), 1), r.coupled(core, who, hour))
	}
	if !ok {
		// The worst hour of the mission is no better than their mean.
		hours := math.Ceil(max(r.system.MissionHours, 1))
		return union(r.uncovered(core, who, scaled(r.coupled(core, who, hours*hour), exactly(1/hours)), jobs), rest)
	}
	// An hour may begin anywhere in a hyperperiod, and a failure in it may have its cause before it.
	n := hour / float64(core.Hyperperiod)
	later := r.cycles(core, who, count{n, n, math.Ceil(n+float64(core.Lead())/float64(core.Hyperperiod)) + 1})
	if hours := math.Ceil(float64(span.Begin) / hour); hours > 1 {
		start := r.startUp(core, who, span)
		later = greater(union(scaled(start, count{0, 0, 1}), later), scaled(start, exactly(1/hours)))
	}
	return union(later, rest)
}

// bearing returns the roots that bear on a task, or on anyTask.
func (r *run) bearing(who sim.TaskID) []*view {
	if who == anyTask {
		return slices.DeleteFunc(slices.Clone(r.roots), func(v *view) bool { return len(v.Tasks) == 0 })
	}
	return []*view{r.rootOf[who.Node]}
}

// failureWithin returns that of a task, or of the system, in the first length of a run. Groups fail independently.
func (r *run) failureWithin(who sim.TaskID, length float64) expression {
	var each []expression
	for _, v := range r.bearing(who) {
		switch spared, risk := r.spared(v, length); {
		case spared != nil:
			each = append(each, widened(r.running(spared, who, length), risk, risk))
		case v.Mortal():
			each = append(each, r.mortal(v, who, length))
		default:
			each = append(each, r.running(v, who, length))
		}
	}
	return union(each...)
}

func (r *run) missionFailure(who sim.TaskID) expression {
	return r.failureWithin(who, math.Round(r.system.MissionHours*hour))
}

// hourlyFailure returns what a requirement limits.
func (r *run) hourlyFailure(who sim.TaskID) expression {
	var first, later []expression
	mortal := false
	for _, v := range r.bearing(who) {
		if v.Mortal() {
			v, mortal = r.withDead(v, make([]bool, len(v.Nodes))), true
		}
		first, later = append(first, r.running(v, who, hour)), append(later, r.laterHour(v, who))
	}
	worst := greater(union(first...), union(later...))
	if !mortal {
		return worst
	}
	// The mission's failure is spread over its hours, but is not met if an hour without deaths would not be.
	hours := max(r.system.MissionHours, 1)
	spread := function{
		func(s side, x []float64) float64 {
			if s != upper && hours > 1 {
				return compound(min(x[0], 1-1e-12), 1/hours) // nearer to 1, rounding hides the rate
			}
			return compound(x[0], 1/hours)
		},
		func(_ int, x []float64, _ float64) float64 { return 1 / hours / max(1-x[0], 1e-12) },
	}.of(r.failureWithin(who, math.Round(hours*hour)))
	return greater(spread, scaled(worst, count{upper: 1}))
}
