package estimate

import (
	"math"
	"slices"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/rare"
)

// This file is the controller: it decides what to run next, and when to stop. It looks at the rows,
// finds the terms that keep them from their precision, and gives those more of the route that suits them.

const (
	// extension is how many times as long an unsettled goal may run.
	extension = 4
	// maxRoundGrowth bounds how many times the trials multiply between two looks at the rows.
	maxRoundGrowth = 4
	// slight is the share of the precision that the terms which are left to their bounds may take up together.
	slight = 0.05
	// secondRouteJobs is what may go into sampling the system's failure where its bounds are already precise.
	secondRouteJobs = 40_000_000
	// trainingOverhead is the jobs that take about as long as fitting the simplest proposal.
	trainingOverhead = 300_000
	// courtesyJobs is what may go into the rows that are no goals, and a term of theirs is sampled
	// only on a track of up to courtesyTrack jobs.
	courtesyJobs, courtesyTrack = 4_000_000, 2000
)

// control runs the phases: a survey of plain trials, enumeration, and then sampling for the
// system's goals, for the other goals, and for what else is cheap.
func (r *run) control() error {
	r.limit = r.Budget
	if r.Method != Crude {
		if err := r.survey(r.horizons, surveyJobs); err != nil {
			return err
		}
	}
	r.stage = [2]float64{0, 0.2}
	if r.Method == Auto || r.Method == Enumeration {
		if err := r.enumerate(); err != nil {
			return err
		}
	}
	var system, goals, others []*row
	for _, w := range r.rows {
		w.common = w.common || r.isCommon(w)
		switch {
		case w.goal == nil && w.courtesy && w.terms != nil && !w.common && !r.dwarfed(w):
			others = append(others, w)
		case w.goal == nil || r.Method == Enumeration && w.terms != nil:
		case w.Node < 0:
			system = append(system, w)
			fallthrough
		default:
			goals = append(goals, w)
		}
	}
	if r.Trials > 0 && r.Method != Enumeration {
		r.limit = math.MaxInt64
		r.horizons.wanted = r.Trials
		r.stage = [2]float64{0.2, 1}
		if err := r.refine(append(goals, others...)); err != nil {
			return err
		}
		return r.explain()
	}
	if r.Method == Enumeration {
		others = nil
	}
	if r.Method == Crude {
		r.horizons.wanted = 1
	}
	for i, rows := range [][]*row{system, goals, others} {
		r.stage = [2]float64{r.stage[1], [...]float64{0.5, 0.95, 1}[i]}
		r.limit = r.Budget
		if i == 0 && len(goals) > len(system) {
			r.limit -= (r.Budget - r.jobs) / 4
		} else if i == 2 {
			r.limit = min(r.Budget, r.jobs+courtesyJobs)
		}
		if err := r.refine(rows); err != nil {
			return err
		}
	}
	r.limit = r.Budget
	return r.explain()
}

// dwarfed reports whether a row is of a task's misses, which are proved to add nothing to its
// failure, on a node that is not small.
func (r *run) dwarfed(w *row) bool {
	const smallJobs = 32
	if w.Metric != Miss {
		return false
	}
	v, who := r.rootOf[w.Node], sim.TaskID{Node: w.Node, Task: w.Task}
	core, _ := r.split(v, who)
	return core == nil && v.horizon.jobs() > smallJobs
}

// isCommon reports whether plain trials of the whole horizon are to answer a row.
func (r *run) isCommon(w *row) bool {
	if w.direct == nil || r.Method != Auto || !r.sampledFirst(w) {
		return w.direct != nil && r.Method == Crude
	}
	i, _ := w.direct(&r.horizons.survey)
	return !r.horizons.isRare(i, w.Task >= 0)
}

// refine samples in rounds until the rows are precise, or the phase's limit is in the way.
func (r *run) refine(rows []*row) error {
	for round := 1.0; ; round++ {
		p := &plan{run: r, left: float64(r.limit - r.jobs)}
		for _, w := range rows {
			p.consider(w)
		}
		if err := r.start(p.fresh); err != nil {
			return err
		}
		if err := r.retrain(); err != nil {
			return err
		}
		drew, within, err := r.draw()
		if err != nil || !within || !drew && len(p.fresh) == 0 {
			return err
		}
		r.report(round / (round + 2))
	}
}

// plan is a round being planned.
type plan struct {
	*run
	// left is the work that is not yet promised.
	left float64
	// fresh holds the terms to start sampling.
	fresh []*term
}

// consider asks for what a row needs next.
func (p *plan) consider(w *row) {
	if w.common {
		if e, ok := p.directly(w); ok && p.Trials == 0 && e.Status != Certain {
			f, _ := plainFigure(e.interval())
			p.growPlain(p.horizons, e.interval(), p.growth(w, &f, e))
		} else if !ok && p.horizons.drawn.Trials == 0 {
			p.horizons.wanted = max(p.horizons.wanted, 1)
		}
		return
	}
	how := working
	if p.sampledFirst(w) {
		how = sampling
	}
	f := w.terms(how)
	if how == sampling && p.Method == Auto && p.Trials == 0 && p.prefersBounds(&f, working) && p.costOf(&f) > secondRouteJobs {
		return
	}
	parts := merged(f.parts)
	if p.open(w, &f, parts, how) || p.Trials > 0 {
		return
	}
	e := p.summarize(&f)
	growth := p.growth(w, &f, e)
	for _, part := range parts {
		if part.source != fromPlain && part.source != fromNone {
			continue
		}
		i := p.plainOf(part.term)
		if excess := part.slope * i.High / (slight * p.Precision * f.value); part.source == fromNone && f.value > 0 {
			p.growUnseen(part.segment.series, excess)
		} else if part.source == fromNone || part.slope*(i.High-i.Low) > (f.below+f.above)/(4*math.Sqrt(float64(len(parts)))) {
			p.growPlain(part.segment.series, i, growth)
		}
	}
	if growth > 1 {
		p.growSteered(w, slices.DeleteFunc(parts, func(p part) bool { return p.source != fromSteered }), e, growth)
	}
}

// costOf returns the work that has gone into sampling a figure's terms, and about what those not begun would take.
func (r *run) costOf(f *figure) (work float64) {
	for _, p := range merged(f.parts) {
		work += float64(p.spent)
		if !p.starting && p.bounds().High*p.slope > slight*r.Precision*f.value {
			work += max(4*p.segment.episode()*leastProbes, trainingOverhead)
		}
	}
	return work
}

// open starts the terms whose bounds leave a row in doubt, and reports whether there are any. Misses
// come last: they are the dearest to search for, and the other terms may show that they do not matter.
func (p *plan) open(w *row, f *figure, parts []part, how reading) (some bool) {
	doubt := func(part part) float64 {
		b := part.prior
		switch {
		case part.route != unsampled || part.settled:
			return 0
		case w.goal == nil && part.segment.jobs() > courtesyTrack:
			return 0
		case how == sampling:
			return part.slope * part.bounds().High
		case !part.segment.repeats:
			b = part.bounds()
		}
		return part.slope * (b.High - b.Low)
	}
	if how != sampling && f.high-f.low <= p.Precision/2*f.value {
		return false
	}
	parts = slices.DeleteFunc(slices.Clone(parts), func(p part) bool { return doubt(p) == 0 })
	bar := max(slight*p.Precision*f.value/float64(len(parts)), rare.Negligible*negligibleMargin)
	if f.value == 0 {
		isMiss := func(p part) bool { return p.target.Outcomes == engine.Miss.Set() }
		if slices.ContainsFunc(parts, func(p part) bool { return !isMiss(p) }) {
			parts = slices.DeleteFunc(parts, isMiss)
		}
		if how == sampling {
			bar = 0 // a row that rests on samples gets one, however small it is
		}
		// A term whose bound says something, and is dwarfed by another such, can wait too.
		for _, part := range parts {
			if part.bounds().High < 1 {
				bar = max(bar, 1e-6*doubt(part))
			}
		}
	}
	for _, part := range parts {
		if doubt(part) > bar {
			some = true
			if !part.starting {
				part.starting, p.fresh = true, append(p.fresh, part.term)
			}
		}
	}
	return some
}

// growth returns by what factor the trials behind a row should grow: 1 or less if they will do.
func (r *run) growth(w *row, f *figure, e Estimate) float64 {
	if e.Status == Certain || e.Status == Negligible || e.Status != Unreliable && e.High < rare.Negligible {
		return 1
	}
	if f.value == 0 {
		return math.Inf(1)
	}
	// Sampling has the precision that the bounds leave. If they leave too little, it stops where it adds little to them.
	width := max(f.below, f.above) / f.value
	bounds := max(f.high-f.value, f.value-f.low) / f.value
	room := r.Precision - bounds
	if room < r.Precision/4 {
		room = max(r.Precision, DefaultPrecision, min(bounds/4, 0.1))
	}
	switch {
	case width > room:
		return max(1.02*square(width/room), 1.05)
	case e.Status == Unreliable:
		return 2
	case e.Trials == 0 || w.goal == nil || w.goal.Settled == nil || bounds > width:
		return 1
	}
	if w.preciseAt == 0 {
		w.preciseAt = e.Trials
	}
	if whole, _, _ := r.estimate(w); w.goal.Settled(whole) {
		return 1
	}
	return min(1.5, extension*float64(w.preciseAt)/float64(e.Trials))
}

func square(x float64) float64 { return x * x }

// start chooses a route for each of some terms, and gives those that are steered a proposal.
func (r *run) start(terms []*term) error {
	var steer []*term
	for _, t := range terms {
		if err := r.build(t.segment); err != nil {
			return err
		}
		if t.certain {
			continue
		}
		isRare, err := r.isRare(t)
		if err != nil {
			return err
		}
		if isRare {
			steer = append(steer, t)
		} else if err := r.startPlain(t); err != nil {
			return err
		}
	}
	if err := r.train(steer); err != nil {
		return err
	}
	for _, t := range steer {
		if t.proposal != nil {
			t.route = steered
			t.restart(r.Trials)
		} else if err := r.startPlain(t); err != nil { // they at least give a limit
			return err
		}
	}
	return nil
}

// draw brings every series and every steered term up to the trials that are wanted of it. It
// reports whether it drew any, and false for within if the limit stopped it.
func (r *run) draw() (drew, within bool, err error) {
	before := r.jobs
	drew, within, err = r.drawSteered()
	r.starved = r.starved || !within
	for _, s := range r.segments {
		if err != nil || s.series == nil || s.series.wanted <= s.series.drawn.Trials {
			continue
		}
		trials := s.series.drawn.Trials
		ok, failure := r.extend(s.series, &s.series.drawn, plainStream, s.series.missing(r.Trials > 0), r.limit)
		drew, within, err = drew || s.series.drawn.Trials > trials, within && ok, failure
	}
	return drew || r.jobs > before, within, err
}
