package crosscheck

import (
	"cmp"
	"slices"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios/internal/script"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/estimate"
)

// rowOf returns the row of an estimate, without its patterns.
func rowOf(key results.Key, e estimate.Estimate) results.Row {
	row := results.Row{Key: key, Source: results.Simulation, Value: e.Value, Sampling: &results.Sampling{
		Low: e.Low, High: e.High, StdError: e.StdError, Method: string(e.Method), Trials: e.Trials, Status: results.Status(e.Status),
		EffectiveSamples: e.EffectiveSamples, LargestShare: e.LargestShare,
	}}
	if e.Proved {
		row.ProvedLow, row.ProvedHigh = &e.ProvedLow, &e.ProvedHigh
	}
	return row
}

// allKnown returns a simulated row with the narrowest interval that its sample and its proved
// bounds give together. The bounds stand alone if the sample is unreliable, or lies outside them.
func allKnown(row results.Row) results.Row {
	if row.ProvedLow == nil {
		return row
	}
	known := *row.Sampling
	known.Low, known.High = max(row.Low, *row.ProvedLow), min(row.High, *row.ProvedHigh)
	if row.Status == results.Unreliable || known.Low > known.High {
		known.Low, known.High, known.Status = *row.ProvedLow, *row.ProvedHigh, results.Bounded
	}
	row.Sampling = &known
	return row
}

// simulatedRow returns the row of a metric, given the estimate of its quantity.
func (c *check) simulatedRow(s subject, metric estimate.Metric, e estimate.Estimate) results.Row {
	row := rowOf(s.key(metric), e)
	if metric == estimate.MissionFailure {
		return row // its examples may lie beyond what a trace shows
	}
	for _, p := range e.Patterns {
		var counts []results.FaultCount
		for _, f := range p.Faults {
			counts = append(counts, c.faultCount(f))
		}
		pattern := results.NewPattern(c.system.Nodes[p.Node].Tasks[p.Task].Name, string(p.Outcome), counts, p.Share)
		pattern.Example = script.Format(c.system, p.Example)
		row.Patterns = append(row.Patterns, pattern)
	}
	return row
}

// faultCount names a count's class, and its task or else its node.
func (c *check) faultCount(f estimate.FaultCount) results.FaultCount {
	class := f.Class.String()
	if f.Class == faults.Benign {
		class = "chance"
	}
	count := results.FaultCount{Class: cmp.Or(string(f.Lasting), string(f.Variation), class), Count: f.Count}
	if f.Task < 0 {
		count.Node = c.system.Nodes[f.Node].Name
	} else {
		count.Task = script.TaskName(c.system, sim.TaskID{Node: f.Node, Task: f.Task})
	}
	return count
}

// judged returns the rows of the formulas for a simulated row, with their verdicts.
func (c *check) judged(simulated results.Row) []results.Row {
	rows := slices.Clone(c.formulas[simulated.Key])
	for i := range rows {
		rows[i].Check = results.Judge(rows[i], allKnown(simulated), c.report.Options.Tolerance)
	}
	return rows
}

func (c *check) addSimulated(s subject, found *estimate.Result) {
	for _, metric := range s.metrics {
		e, ok := found.Estimates[s.quantity(metric)]
		if !ok && metric == estimate.WorstJob {
			continue // it was no goal
		}
		if !ok {
			for _, row := range c.formulas[s.key(metric)] {
				c.warn(row.Source + " is left out for " + s.name + " " + row.Metric + ": no execution of the task ever finished")
			}
			continue
		}
		row := c.simulatedRow(s, metric, e)
		c.report.Rows = append(append(c.report.Rows, row), c.judged(row)...)
	}
	if s.requirement > 0 {
		c.report.Requirements = append(c.report.Requirements, s.standing(found.Estimates[s.quantity(estimate.HourlyFailure)]))
	}
}

// standing holds the estimate of the subject's failure within an hour to its requirement.
func (s *subject) standing(hourly estimate.Estimate) results.Requirement {
	row := allKnown(rowOf(s.key(estimate.HourlyFailure), hourly))
	row.Value = min(max(row.Value, row.Low), row.High)
	return results.Require(row, s.requirement)
}

// goals returns what must be precise: every failure, due, sdc and violation, the system's mission, the worst
// jobs where they are wanted, and whatever a formula or a requirement is given for. The simulation
// learns of those only whether to go on sampling, and whether to explain.
func (c *check) goals() []estimate.Goal {
	goals := []estimate.Goal{}
	worstJobs := c.report.Options.WorstJob || failsByTimesAlone(c.system)
	for _, s := range c.subjects {
		if !s.key("").SelectedBy(c.report.Options.Only) {
			continue
		}
		for _, metric := range s.metrics {
			always := metric == estimate.Failure || metric == estimate.DUE || metric == estimate.SDC ||
				metric == estimate.Violation || metric == estimate.WorstJob && worstJobs ||
				metric == estimate.MissionFailure && (s.scope == results.System || s.requirement > 0)
			if !always && c.formulas[s.key(metric)] == nil {
				continue
			}
			goals = append(goals, estimate.Goal{
				Quantity: s.quantity(metric),
				Settled:  func(e estimate.Estimate) bool { return !c.hasVerdict(s.key(metric), e, results.Inconclusive) },
				Explain: func(e estimate.Estimate) bool {
					return metric != estimate.MissionFailure && c.hasVerdict(s.key(metric), e, results.Optimistic)
				},
			})
		}
		if s.requirement > 0 {
			goals = append(goals, estimate.Goal{
				Quantity: s.quantity(estimate.HourlyFailure),
				Settled:  func(e estimate.Estimate) bool { return s.standing(e).Standing != results.NotShown },
			})
		}
	}
	return goals
}

// hasVerdict reports whether an estimate earns some formula the verdict.
func (c *check) hasVerdict(key results.Key, e estimate.Estimate, verdict results.Verdict) bool {
	return slices.ContainsFunc(c.judged(rowOf(key, e)), func(row results.Row) bool { return row.Verdict == verdict })
}
