package design

import (
	"cmp"
	"math"
	"time"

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
	// hourlyHazard is −ln of the probability that no job fails in an hour.
	hourlyHazard float64
	unmet        bool
}

func (t *tally) add(a *preface.Assignment, utilization float64, period time.Duration, required float64) {
	t.meanUtilization += a.MeanExecutions * utilization
	t.hourlyHazard -= math.Log1p(-a.FailureWithSDC) * float64(time.Hour) / float64(period)
	t.unmet = t.unmet || a.FailureWithSDC >= required
}

func (t *tally) appendTo(rows []results.Row, missionHours float64) []results.Row {
	met := 1.0
	if t.unmet {
		met = 0
	}
	return append(rows, figure("mean_utilization", designSource, t.meanUtilization),
		figure("mission_failure", "preface", math.Abs(math.Expm1(-t.hourlyHazard*missionHours))), figure("requirements_met", "preface", met))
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
				sum.add(&a, float64(t.WCET)/cmp.Or(t.Frequency, 1)/float64(t.Period), t.Period, preface.Required(min(limit, 1), t.Period))
			}
		}
	}
	return sum.appendTo(rows, s.Mission()), nil
}
