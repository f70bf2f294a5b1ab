package design

import (
	"cmp"
	"math"
	"time"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/preface"
	"github.com/upset/upset/faults"
	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/sim"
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

// screenPlain is Screen for the systems of the paper: independent tasks at full speed on
// one node under EDF, with deadlines at their periods. It builds no model, and takes the
// logarithms of each profile and requirement once. It reports false for any other system,
// for an error, and for a utilization too near 1 for floating point.
func screenPlain(s *scenarios.Scenario, policy preface.Policy) (Screening, bool) {
	f, share := plainFaults(s), plainShare(s)
	if f == nil || share < 0 {
		return Screening{}, false
	}
	var (
		assigners memo[*faults.Outcomes, preface.Assigner]
		logsKept  memo[float64, float64]
		sum       tally
		worst     float64
	)
	for i := range s.Tasks {
		t := &s.Tasks[i]
		profile, limit := cmp.Or(t.Outcomes, f.Outcomes, &alwaysDUE), cmp.Or(float64(t.Requirement), share)
		assigner, known := assigners.at(profile)
		if !known {
			var err error
			if *assigner, err = preface.NewAssigner(policy, float64(f.Rate), analytic.Outcomes(*profile), maxExecutions); err != nil {
				return Screening{}, false
			}
		}
		logKept, known := logsKept.at(limit)
		if !known {
			*logKept = math.Log1p(-min(limit, 1))
		}
		required := math.Abs(math.Expm1(t.Period.Hours() * *logKept)) // as preface.Required
		a := assigner.Assign(t.WCET, required)
		if !a.Met {
			return Screening{}, true
		}
		utilization := float64(t.WCET) / float64(t.Period)
		// Below this rate no later task can raise an error, so an overload settles it.
		if worst += float64(a.Executions) * utilization; worst > 1+1e-9 && f.Rate < 0.99 {
			return Screening{}, true
		}
		sum.add(&a, utilization, t.Period, required)
	}
	if worst > 1-1e-9 {
		return Screening{}, worst > 1+1e-9
	}
	rows := append(make([]results.Row, 0, 4), figure(worstUtilization, designSource, worst))
	return Screening{Feasible: true, Rows: sum.appendTo(rows, s.Mission())}, true
}

var alwaysDUE = faults.AlwaysDUE()

// plainFaults returns the faults of a plain system's node, and nil for any other system.
func plainFaults(s *scenarios.Scenario) *scenarios.Faults {
	f := &s.Faults
	if len(s.Nodes) > 0 {
		n := &s.Nodes[0]
		if f = cmp.Or(n.Faults, f); len(s.Nodes) > 1 || len(n.Levels) > 0 || cmp.Or(n.Scheduler, sim.EDF) != sim.EDF {
			return nil
		}
	}
	if len(s.Tasks) == 0 || f.Bursts != (faults.Bursts{}) {
		return nil
	}
	for i := range s.Tasks {
		t := &s.Tasks[i]
		if t.Deadline != 0 && t.Deadline != t.Period || t.Frequency != 0 && t.Frequency != 1 ||
			t.FailureProbability != nil || len(t.After)+len(t.Replicas) > 0 {
			return nil
		}
	}
	return f
}

// plainShare returns what hourlyLimits gives a task that has no requirement, or -1 if
// there is such a task and it gets none.
func plainShare(s *scenarios.Scenario) float64 {
	left, others := float64(s.Requirement), 0
	for i := range s.Tasks {
		if left -= float64(s.Tasks[i].Requirement); s.Tasks[i].Requirement == 0 {
			others++
		}
	}
	switch {
	case others == 0:
		return 0
	case left <= 0:
		return -1
	}
	return left / float64(others)
}

// memo remembers the values of a few keys, without allocating.
type memo[K comparable, V any] struct {
	keys   [12]K
	values [12]V
	added  int
}

// at returns the place of a key's value, and whether that is already filled.
func (m *memo[K, V]) at(key K) (*V, bool) {
	for i := range min(m.added, len(m.keys)) {
		if m.keys[i] == key {
			return &m.values[i], true
		}
	}
	i := m.added % len(m.keys)
	m.keys[i], m.added = key, m.added+1
	return &m.values[i], false
}
