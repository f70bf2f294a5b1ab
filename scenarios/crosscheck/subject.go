package crosscheck

import (
	"math"

	"github.com/upset/upset/results"
	"github.com/upset/upset/sim/estimate"
)

// subject is what rows are about: the system, a node or a task.
type subject struct {
	scope      results.Scope
	name       string
	node, task int
	metrics    []estimate.Metric
	// perHour is the number of horizons or jobs in an hour.
	perHour float64
	// requirement is zero where there is none.
	requirement float64
}

// missionFailure is derived from estimate.Failure.
const missionFailure estimate.Metric = "mission_failure"

var taskMetrics = []estimate.Metric{
	estimate.Failure, estimate.DUE, estimate.SDC, estimate.Miss, missionFailure,
	estimate.ExecutionsBenign, estimate.ExecutionsDUE, estimate.ExecutionsSDC,
}

func (c *check) listSubjects() {
	c.subjects = []subject{{
		scope: results.System, node: -1, task: -1, metrics: []estimate.Metric{estimate.Failure, missionFailure},
		perHour: 1 / c.system.Horizon.Hours(), requirement: float64(c.scenario.Requirement),
	}}
	tasks := map[string]subject{}
	for n, node := range c.system.Nodes {
		c.subjects = append(c.subjects, subject{scope: results.Node, name: node.Name, node: n, task: -1, metrics: []estimate.Metric{estimate.Utilization}})
		for t, task := range node.Tasks {
			tasks[task.Name] = subject{scope: results.Task, name: task.Name, node: n, task: t, metrics: taskMetrics, perHour: 1 / task.Period.Hours()}
		}
	}
	for _, task := range c.scenario.Tasks {
		s := tasks[task.Name]
		s.requirement = float64(task.Requirement)
		c.subjects = append(c.subjects, s)
	}
}

func (s *subject) key(metric estimate.Metric) results.Key {
	return results.Key{Scope: s.scope, Name: s.name, Metric: string(metric)}
}

// quantity returns what the simulation measures for a metric.
func (s *subject) quantity(metric estimate.Metric) estimate.Quantity {
	if metric == missionFailure {
		metric = estimate.Failure
	}
	return estimate.Quantity{Node: s.node, Task: s.task, Metric: metric}
}

// over turns a row of the subject's failure into that of a failure within some hours.
func (s *subject) over(hours float64, row results.Row) results.Row {
	n, p := s.perHour*hours, row.Value
	compound := func(p float64) float64 { return math.Abs(math.Expm1(n * math.Log1p(-min(max(p, 0), 1)))) }
	row.Metric, row.Value = string(missionFailure), compound(p)
	row.ErrorBound = max(compound(p+row.ErrorBound)-row.Value, row.Value-compound(p-row.ErrorBound))
	if row.Sampling != nil {
		sampling := *row.Sampling
		sampling.Low, sampling.High, sampling.Patterns = compound(row.Low), compound(row.High), nil
		if p < 1 {
			sampling.StdError *= n * math.Exp((n-1)*math.Log1p(-p))
		}
		row.Sampling = &sampling
	}
	return row
}
