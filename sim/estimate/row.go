package estimate

import (
	"fmt"
	"slices"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/crude"
	"github.com/upset/upset/sim/internal/engine"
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
				add(who, metric, r.taskShare(v, who, target.Outcomes), r.directShare(g, target))
			}
			if v.Task(i).Tolerates != (sim.Tolerance{}) {
				add(who, Violation, r.violationShare(v, who), r.directShare(g, engine.Target{Task: int32(i), Outcomes: engine.Failures, Violations: true}))
			}
			if goals[Quantity{who.Node, who.Task, WorstJob}] != nil {
				add(who, WorstJob, r.worstJob(v, who), nil)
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

// directShare returns how plain trials of the whole horizon measure a share of a task's jobs in a root, or nil if they do not.
func (r *run) directShare(root int, target engine.Target) func(*crude.Tally) (stats.Interval, bool) {
	switch v, i := r.roots[root], int(target.Task); {
	case v.horizon.track.Tasks[i].Jobs == 0 || !v.standing.covers(v.Task(i)):
		return nil
	case v.horizon.facts.Tasks[i].Possible&target.Outcomes == 0:
		return func(*crude.Tally) (stats.Interval, bool) { return stats.Interval{}, true }
	}
	return func(t *crude.Tally) (stats.Interval, bool) { return t.Estimate(r.level, root, target), true }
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
			if node.Tasks[t].Tolerates != (sim.Tolerance{}) {
				goals = append(goals, Goal{Quantity: Quantity{n, t, Violation}})
			}
		}
	}
	return goals
}

// sampledFirst reports whether a row is to rest on a sample even where bounds would do.
func (r *run) sampledFirst(w *row) bool {
	return r.Method == Crude || r.Method == Importance || r.Method == Auto && (r.Trials > 0 || w.Quantity == SystemFailure())
}
