package crosscheck

import (
	"math"
	"slices"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios/internal/script"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/estimate"
)

// simulatedRow returns the row of a metric, given the estimate of its quantity.
func (c *check) simulatedRow(s subject, metric estimate.Metric, e estimate.Estimate) results.Row {
	row := results.Row{Key: s.key(metric), Source: results.Simulation, Value: e.Value, Sampling: &results.Sampling{
		Low: e.Low, High: e.High, StdError: e.StdError, Method: string(e.Method), Trials: e.Trials, Status: results.Status(e.Status),
		EffectiveSamples: e.EffectiveSamples, LargestShare: e.LargestShare,
	}}
	if metric == missionFailure {
		if !c.horizonRepeats() {
			row.Status = results.Unreliable
		}
		return s.over(c.report.MissionHours, row)
	}
	for _, p := range e.Patterns {
		var counts []results.FaultCount
		for _, f := range p.Faults {
			count := results.FaultCount{Node: c.system.Nodes[f.Node].Name, Class: string(f.Lasting), Count: f.Count}
			if f.Lasting == "" {
				count = results.FaultCount{Task: script.TaskName(c.system, sim.TaskID{Node: f.Node, Task: f.Task}), Class: f.Class.String(), Count: f.Count}
				if f.Class == faults.Benign {
					count.Class = "chance"
				}
			}
			counts = append(counts, count)
		}
		pattern := results.NewPattern(c.system.Nodes[p.Node].Tasks[p.Task].Name, string(p.Outcome), counts, p.Share)
		pattern.Example = script.Format(c.system, p.Example)
		row.Patterns = append(row.Patterns, pattern)
	}
	return row
}

// judged returns the rows of the formulas for a simulated row, with their verdicts.
func (c *check) judged(simulated results.Row) []results.Row {
	rows := slices.Clone(c.formulas[simulated.Key])
	for i := range rows {
		rows[i].Check = results.Judge(rows[i], simulated, c.report.Options.Tolerance)
	}
	return rows
}

func (c *check) addSimulated(s subject, found *estimate.Result) {
	for _, metric := range s.metrics {
		e, ok := found.Estimates[s.quantity(metric)]
		if !ok {
			for _, row := range c.formulas[s.key(metric)] {
				c.warn(row.Source + " is left out for " + s.name + " " + row.Metric + ": no execution of the task ever finished")
			}
			continue
		}
		row := c.simulatedRow(s, metric, e)
		c.report.Rows = append(append(c.report.Rows, row), c.judged(row)...)
		if metric == estimate.Failure {
			c.require(s, row)
		}
	}
}

// requireOfMortal judges a requirement on two bounds: the mission fails if its last
// horizon does, and no hour is worse than an hour of such horizons.
func (c *check) requireOfMortal(s subject, failure results.Row) results.Requirement {
	last, upper := results.Require(failure, s.requirement), results.Require(s.over(1, failure), s.requirement)
	spread := func(p float64) float64 { return math.Abs(math.Expm1(math.Log1p(-p) / c.report.MissionHours)) }
	if upper.Value, upper.Low = min(upper.Value, spread(last.Value)), min(upper.Low, spread(last.Low)); upper.Standing == results.NotMet && upper.Low <= s.requirement {
		upper.Standing = results.NotShown
	}
	return upper
}

func (c *check) require(s subject, failure results.Row) {
	switch {
	case s.requirement == 0:
	case isMortal(c.system):
		c.report.Requirements = append(c.report.Requirements, c.requireOfMortal(s, failure))
	default:
		c.report.Requirements = append(c.report.Requirements, results.Require(s.over(1, failure), s.requirement))
	}
	if last := len(c.report.Requirements) - 1; s.requirement > 0 && !c.horizonRepeats() {
		c.report.Requirements[last].Standing = results.NotShown
	}
}

// horizonRepeats reports whether a mission is made of copies of the horizon: each task's
// period divides it, and no job can outlast its period.
func (c *check) horizonRepeats() bool {
	for _, node := range c.system.Nodes {
		for _, t := range node.Tasks {
			if c.system.Horizon%t.Period != 0 || t.Offset+t.RelativeDeadline() > t.Period {
				return false
			}
		}
	}
	return true
}

// goals returns what must be precise: every failure, due and sdc, and whatever a
// formula is given for. The simulation learns of a formula only whether to go on
// sampling, and whether to explain.
func (c *check) goals() []estimate.Goal {
	goals := []estimate.Goal{}
	for _, s := range c.subjects {
		for _, metric := range s.metrics {
			always := metric == estimate.Failure || metric == estimate.DUE || metric == estimate.SDC
			key := s.key(metric)
			if metric == missionFailure || !key.SelectedBy(c.report.Options.Only) || !always && c.formulas[key] == nil {
				continue
			}
			goals = append(goals, estimate.Goal{
				Quantity: s.quantity(metric),
				Settled:  func(e estimate.Estimate) bool { return !c.hasVerdict(s, metric, e, results.Inconclusive) },
				Explain:  func(e estimate.Estimate) bool { return c.hasVerdict(s, metric, e, results.Optimistic) },
			})
		}
	}
	return goals
}

// hasVerdict reports whether an estimate earns some formula the verdict.
func (c *check) hasVerdict(s subject, metric estimate.Metric, e estimate.Estimate, verdict results.Verdict) bool {
	rows := c.judged(c.simulatedRow(s, metric, e))
	if metric == estimate.Failure {
		rows = append(rows, c.judged(c.simulatedRow(s, missionFailure, e))...)
	}
	return slices.ContainsFunc(rows, func(row results.Row) bool { return row.Verdict == verdict })
}
