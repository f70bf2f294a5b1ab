package crosscheck

import (
	"github.com/upset/upset/results"
	"github.com/upset/upset/sim/estimate"
)

// subject is what rows are about: the system, a node or a task.
type subject struct {
	scope      results.Scope
	name       string
	node, task int
	metrics    []estimate.Metric
	// requirement is zero where there is none.
	requirement float64
}

func (c *check) listSubjects() {
	c.subjects = []subject{{
		scope: results.System, node: -1, task: -1, metrics: []estimate.Metric{estimate.Failure, estimate.MissionFailure},
		requirement: float64(c.scenario.Requirement),
	}}
	tasks := map[string]subject{}
	for n, node := range c.system.Nodes {
		c.subjects = append(c.subjects, subject{scope: results.Node, name: node.Name, node: n, task: -1, metrics: []estimate.Metric{estimate.Utilization}})
		for t, task := range node.Tasks {
			tasks[task.Name] = subject{scope: results.Task, name: task.Name, node: n, task: t, metrics: metricsOf(&task)}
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

func (s *subject) quantity(metric estimate.Metric) estimate.Quantity {
	return estimate.Quantity{Node: s.node, Task: s.task, Metric: metric}
}
