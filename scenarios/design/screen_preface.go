package design

import (
	"cmp"
	"math"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/preface"
	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios"
)

var prefacePolicies = map[string]preface.Policy{
	"preface": preface.Proactive, "tmr": preface.TMR,
	"reghenzani": preface.ByReghenzani, "reghenzani-sdc": preface.ByReghenzaniWithSDC,
	"rtailor": preface.ByRTailor, "rtailor-sdc": preface.ByRTailorWithSDC,
}

// tally sums the figures of the tasks that have a requirement.
type tally struct {
	meanUtilization float64
	// hazard is −ln of the probability that no job of the mission fails.
	hazard float64
	unmet  bool
}

func (t *tally) add(a *preface.Assignment, utilization, jobs, required float64) {
	t.meanUtilization += a.MeanExecutions * utilization
	if jobs > 0 {
		t.hazard -= jobs * math.Log1p(-a.FailureWithSDC)
	}
	t.unmet = t.unmet || a.FailureWithSDC >= required
}

func (t *tally) appendTo(rows []results.Row) []results.Row {
	met := 1.0
	if t.unmet {
		met = 0
	}
	return append(rows, figure("mean_utilization", designSource, t.meanUtilization),
		figure("mission_failure", "preface", math.Abs(math.Expm1(-t.hazard))), figure("requirements_met", "preface", met))
}

func appendPrefaceFigures(rows []results.Row, s *scenarios.Scenario, model analytic.System, policy preface.Policy) ([]results.Row, error) {
	limits, _, err := hourlyLimits(s)
	if err != nil {
		return nil, err
	}
	var sum tally
	for _, node := range model.Nodes {
		for i, t := range node.Tasks {
			if limit := limits[t.Name]; limit > 0 {
				a, err := assign(node, i, policy, limit)
				if err != nil {
					return nil, err
				}
				utilization := float64(t.WCET) / cmp.Or(t.Frequency, 1) / float64(t.Period)
				sum.add(&a, utilization, jobsInMission(s, t.Offset, t.Period), preface.Required(paperLimit(limit, t.Period), t.Period))
			}
		}
	}
	return sum.appendTo(rows), nil
}
