package crosscheck

import (
	"errors"
	"math"
	"slices"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/degraded"
	"github.com/upset/upset/analytic/exact"
	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios/internal/restate"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/estimate"
)

// This file holds what bursts, deaths and replicas change in a check.

func (c *check) mortal() bool {
	return slices.ContainsFunc(c.system.Nodes, func(n sim.Node) bool { return n.PermanentRate > 0 })
}

func (c *check) isReplica(node, task int) bool {
	return slices.ContainsFunc(c.system.Votes, func(v sim.Vote) bool { return v.Replicas[0] == sim.TaskID{Node: node, Task: task} })
}

// ownFormula returns exact or, where nodes die or vote, degraded.
func (c *check) ownFormula(model analytic.System) formula {
	if !c.mortal() && len(c.system.Votes) == 0 {
		truth := exact.Evaluate(model)
		return formula{
			source: "exact", own: true,
			system: func() []value { return failure(truth.System.P, truth.System.Err) },
			task: func(n, t int) []value {
				v := truth.Tasks[n][t]
				return []value{{estimate.Failure, v.Failure.P, 0, v.Failure.Err}, {estimate.DUE, v.DUE.P, 0, v.DUE.Err}, {estimate.SDC, v.SDC.P, 0, v.SDC.Err}}
			},
		}
	}
	truth := degraded.Evaluate(restate.Degraded(c.system, model))
	of := func(metric estimate.Metric, v degraded.Value) value { return value{metric, v.P, v.Bound, v.Err} }
	return formula{
		source: "degraded", own: true,
		system: func() []value { return []value{of(estimate.Failure, truth.System)} },
		task: func(n, t int) []value {
			v := truth.Tasks[analytic.TaskID{Node: n, Task: t}]
			return []value{of(estimate.Failure, v.Failure), of(estimate.DUE, v.DUE), of(estimate.SDC, v.SDC)}
		},
	}
}

var (
	errBursts   = errors.New("faults that come in bursts are not independent")
	errReplicas = errors.New("no published formula knows replicas")
)

// meetsBursts reports whether bursts can bear on a subject.
func (c *check) meetsBursts(s subject) bool {
	alone := s.scope == results.Task && len(c.system.Edges) == 0 && !c.isReplica(s.node, s.task)
	if alone {
		return c.system.Nodes[s.node].Bursts.Occur()
	}
	return slices.ContainsFunc(c.system.Nodes, func(n sim.Node) bool { return n.Bursts.Occur() })
}

// objection returns why a formula does not speak of a subject, or nil. The published
// ones are judged even where they assume too much; our own are given only where they hold.
func (c *check) objection(f formula, s subject) error {
	switch {
	case f.own && c.meetsBursts(s):
		return errBursts
	case !f.own && len(c.system.Votes) > 0 && (s.scope == results.System || c.isReplica(s.node, s.task)):
		return errReplicas
	}
	return nil
}

// lastHorizon says that the rows are of the mission's last horizon, and drops the
// claims about the whole mission.
func (c *check) lastHorizon() {
	c.warn("nodes can die, so each failure is that in the mission's last horizon; horizons do not fail independently, " +
		"so mission_failure is left out, with any claim on it")
	for i := range c.subjects {
		s := &c.subjects[i]
		s.metrics = slices.DeleteFunc(slices.Clone(s.metrics), func(m estimate.Metric) bool { return m == missionFailure })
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
