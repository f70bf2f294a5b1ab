package estimate

import (
	"fmt"
	"math"
	"slices"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/crude"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/rare"
	"github.com/upset/upset/sim/internal/stats"
)

// row is a quantity in the course of a run.
type row struct {
	Quantity
	// goal is nil if the row keeps nothing going. courtesy is set if its system or task has a goal.
	goal     *Goal
	courtesy bool
	// terms is nil unless the row is a failure. direct is nil unless plain trials of the whole
	// horizon measure it; it returns false if they have nothing to say.
	terms  expression
	direct func(*crude.Tally) (stats.Interval, bool)
	// common is set where those trials are the ones to report.
	common bool
	// preciseAt is the number of trials at which it first was precise.
	preciseAt int64
}

// listRows makes those of every quantity, the system's first, and gives them their goals.
func (r *run) listRows() error {
	goals := map[Quantity]*Goal{}
	subjects := map[sim.TaskID]bool{}
	for _, g := range r.goals() {
		if goals[g.Quantity] != nil {
			return fmt.Errorf("goal %+v is given twice", g.Quantity)
		}
		goals[g.Quantity], subjects[sim.TaskID{Node: g.Node, Task: g.Task}] = &g, true
	}
	add := func(who sim.TaskID, metric Metric, terms expression, direct func(*crude.Tally) (stats.Interval, bool)) {
		q := Quantity{who.Node, who.Task, metric}
		r.rows = append(r.rows, &row{Quantity: q, goal: goals[q], courtesy: subjects[who] && metric != HourlyFailure, terms: terms, direct: direct, common: terms == nil})
		delete(goals, q)
	}
	addMission := func(who sim.TaskID) {
		if r.system.MissionHours == 0 {
			return
		}
		add(who, MissionFailure, r.missionFailure(who), nil)
		add(who, HourlyFailure, r.hourlyFailure(who), nil)
	}
	var groups []expression
	for _, v := range r.bearing(anyTask) {
		groups = append(groups, r.horizonFailure(v))
	}
	whole := func(t *crude.Tally) (stats.Interval, bool) { return t.Failure(r.level), true }
	if slices.ContainsFunc(r.roots, func(v *view) bool { return v.standing.tail > 0 }) {
		whole = nil
	}
	add(anyTask, Failure, union(groups...), whole)
	addMission(anyTask)
	for g, v := range r.roots {
		for p, n := range v.Nodes {
			add(sim.TaskID{Node: n, Task: -1}, Utilization, nil, func(t *crude.Tally) (stats.Interval, bool) {
				return t.Utilization(r.level, g, p, r.system.Horizon), true
			})
		}
		for i, who := range v.Tasks {
			for _, metric := range []Metric{DUE, SDC, Miss, Failure} {
				target := engine.Target{Task: int32(i), Outcomes: metricOutcomes[metric]}
				direct := func(t *crude.Tally) (stats.Interval, bool) { return t.Estimate(r.level, g, target), true }
				if v.horizon.track.Tasks[i].Jobs == 0 || !v.standing.covers(v.Task(i)) {
					direct = nil
				} else if v.horizon.facts.Tasks[i].Possible&target.Outcomes == 0 {
					direct = func(*crude.Tally) (stats.Interval, bool) { return stats.Interval{}, true }
				}
				add(who, metric, r.taskShare(v, who, target.Outcomes), direct)
			}
			addMission(who)
			for _, metric := range []Metric{ExecutionsBenign, ExecutionsDUE, ExecutionsSDC} {
				add(who, metric, nil, func(t *crude.Tally) (stats.Interval, bool) { return t.Executions(r.level, g, i, metricClasses[metric]) })
			}
		}
	}
	for _, g := range r.goals() {
		if goals[g.Quantity] != nil {
			return fmt.Errorf("goal %+v is no quantity of the system", g.Quantity)
		}
	}
	return nil
}

// goals returns those of the options, or the default ones.
func (r *run) goals() []Goal {
	if r.Goals != nil {
		return r.Goals
	}
	goals := []Goal{{Quantity: SystemFailure()}}
	if r.system.MissionHours > 0 {
		goals = append(goals, Goal{Quantity: Quantity{-1, -1, MissionFailure}})
	}
	for n, node := range r.system.Nodes {
		for t := range node.Tasks {
			for _, m := range []Metric{Failure, DUE, SDC} {
				goals = append(goals, Goal{Quantity: Quantity{n, t, m}})
			}
		}
	}
	return goals
}

// sampledFirst reports whether a row is to rest on a sample even where bounds would do.
func (r *run) sampledFirst(w *row) bool {
	return r.Method == Crude || r.Method == Importance || r.Method == Auto && (r.Trials > 0 || w.Quantity == SystemFailure())
}

// directly returns what plain trials of the whole horizon say of a row.
func (r *run) directly(w *row) (Estimate, bool) {
	tally := r.horizons.fullest()
	if w.common && w.goal != nil {
		tally = r.horizons.tally()
	}
	if w.direct == nil || tally.Trials == 0 {
		return Estimate{}, false
	}
	i, ok := w.direct(tally)
	e := Estimate{Value: i.Value, Low: i.Low, High: i.High, StdError: i.StdError, Status: Sampled, Method: Crude, Trials: tally.Trials}
	if e.Low == e.High {
		e.Status = Certain
	} else if e.Value == 0 {
		e.Status = Unseen
	}
	return e, ok
}

// estimate returns what is known of a row so far, with the figure of its terms.
func (r *run) estimate(w *row) (Estimate, figure, bool) {
	direct, measured := r.directly(w)
	if w.terms == nil {
		return direct, figure{}, measured
	}
	f := w.terms(final)
	e := r.summarize(&f)
	best := e
	if r.sampledFirst(w) {
		f = w.terms(sampling)
		e = r.summarize(&f)
	}
	switch {
	case !measured || r.Method == Enumeration || e.Status == Certain:
	case w.common || e.Status != Sampled && e.Status != Unreliable && (direct.Value > 0 || e.Value == 0) && direct.High-direct.Low < (e.High-e.Low)/2:
		e = direct
	case direct.interval().Width() < 1 && direct.Low > 2*e.High:
		e.Status = Unreliable // plain trials that saw the event several times are a second opinion
	}
	if r.Method == Auto || r.Method == Enumeration {
		e = r.withProof(e, best, &f)
	}
	if r.Trials > 0 && r.Method != Enumeration && (e.Method != Enumeration || e.Status == Certain) {
		e.Trials = r.Trials // each trial runs every term once
	}
	e.Uncovered = f.uncovered
	return e, f, true
}

// withProof gives an estimate its proved bounds. It returns the best of all routes instead if
// that is precise where the sample is not, and the bounds if the sample lies far outside them.
func (r *run) withProof(e, best Estimate, f *figure) Estimate {
	bounds := within(f.proved.Low, f.proved.High)
	proved, reach := r.summarize(&bounds), max(1, refutedBeyond/r.level.Z)
	refuted := e.Method != Enumeration && (e.Value-reach*(e.Value-e.Low) > proved.High || e.Value+reach*(e.High-e.Value) < proved.Low)
	switch {
	case refuted || e.Method == Enumeration:
		e = proved
	case r.Trials == 0 && (e.Status != Sampled || e.interval().Width() > r.Precision) && best.Status != Unreliable && best.High-best.Low < e.High-e.Low:
		e = best
	}
	e.Proved, e.ProvedLow, e.ProvedHigh = true, proved.Low, proved.High
	e.Refuted = refuted || slices.ContainsFunc(f.parts, func(p part) bool {
		return p.refuted && p.summary.Trusted && p.slope*p.bounds().Low > harmlessShare*e.Value
	})
	return e
}

// A term that failed its diagnostics spoils a row unless it is a smaller share than this.
const harmlessShare = 1e-3

// summarize turns a figure into an estimate.
func (r *run) summarize(f *figure) Estimate {
	// The few operations that join the terms each round.
	const rounding = 1e-13
	e := Estimate{Value: f.value, Low: max(0, f.low-f.below), High: min(1, f.high+f.above), StdError: f.stdError, Status: Sampled, Method: Crude}
	var (
		used    [fromTooSmall + 1]bool
		counted = map[*series]bool{}
		inverse float64
	)
	for _, p := range merged(f.parts) {
		used[p.source] = true
		switch p.source {
		case fromSteered:
			share := min(p.slope*p.summary.Value/f.value, 1)
			inverse += share * share / p.summary.Effective
			e.LargestShare = max(e.LargestShare, share*p.summary.LargestShare)
			if !p.summary.Trusted && !(share < harmlessShare) {
				e.Status = Unreliable
			}
			fallthrough
		case fromTooSmall:
			e.Method = Importance
			e.Trials += p.sums.Trials
		case fromPlain, fromNone:
			if s := p.segment.series; !counted[s] && (p.source == fromPlain || f.value == 0) {
				counted[s] = true
				e.Trials += s.tally().Trials
			}
		}
	}
	if inverse > 0 {
		e.EffectiveSamples = 1 / inverse
	}
	seen := used[fromPlain] || used[fromSteered]
	switch {
	case e.Low == e.High:
		e.Status = Certain
	case e.Status == Unreliable:
	case e.Value == 0 && used[fromNone] && e.High > rare.Negligible:
		e.Status = Unseen
	case e.Value == 0 && (e.High <= rare.Negligible || used[fromTooSmall] && e.High < math.Sqrt(rare.Negligible)):
		e.Status = Negligible
	case !seen || f.high-f.low > max(f.below+f.above, r.Precision*f.value):
		e.Status = Bounded
	}
	if !seen && !used[fromNone] && !used[fromTooSmall] {
		e.Method = r.Method
		if r.Method == Auto {
			e.Method = Enumeration
		}
		if e.Status != Certain {
			e.Low, e.High = e.Low*(1-rounding), min(1, e.High*(1+rounding))
		}
	}
	return e
}

// merged lists each term of some parts once, with the sum of its slopes.
func merged(parts []part) []part {
	var all []part
	index := map[*term]int{}
	for _, p := range parts {
		i, known := index[p.term]
		if !known {
			index[p.term], all = len(all), append(all, p)
			continue
		}
		all[i].slope += p.slope
		all[i].source, all[i].settled = max(all[i].source, p.source), all[i].settled && p.settled
	}
	return all
}
