package sim_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
)

func TestValidateNamesThePlaceAndTheKey(t *testing.T) {
	const valid, atNode, atTask = "<nil>", "node 1: ", "node 1, task 0: "
	var (
		system *sim.System
		node   *sim.Node
		task   *sim.Task
	)
	for i, c := range []struct {
		want   string
		change func()
	}{
		{valid, func() {}},
		{valid, func() { task.WCET = 1000 }},
		{valid, func() { task.Deadline, task.Offset, task.Frequency = sim.MaxTime, 99, 0.5 }},
		{valid, func() { system.Horizon = 10 * sim.MaxJobs }},
		{"horizon: holds", func() { system.Horizon = 10*sim.MaxJobs + 1 }},
		{"horizon:", func() { system.Horizon = 0 }},
		{"horizon:", func() { system.Horizon = sim.MaxTime + 1 }},
		{"tasks:", func() { node.Tasks = nil }},
		{atNode + "scheduler:", func() { node.Scheduler = "llf" }},
		{atNode + "name:", func() { node.Tasks = make([]sim.Task, sim.MaxTasks+1) }},
		{atNode + "rate:", func() { node.Rate = faults.PerHour(math.Inf(1)) }},
		{atNode + "rate:", func() { node.Rate = -1 }},
		{atNode + "sensitivity:", func() { node.Sensitivity = math.NaN() }},
		{atNode + "frequencies:", func() { node.MinFrequency = 1.5 }},
		{atNode + "latency:", func() { node.Latency = -1 }},
		{atTask + "wcet:", func() { task.WCET = 0 }},
		{atTask + "period:", func() { task.Period = 0 }},
		{atTask + "deadline:", func() { task.Deadline = sim.MaxTime + 1 }},
		{atTask + "offset:", func() { task.Offset = -1 }},
		{atTask + "offset:", func() { task.Offset = system.Horizon }},
		{atTask + "frequency:", func() { task.Frequency = 0.4 }},
		{atTask + "frequency:", func() { task.Frequency = math.NaN() }},
		{atTask + "frequency: stretches", func() { task.WCET, task.Frequency = sim.MaxTime, 0.5 }},
		{atTask + "failure_probability:", func() { task.FailureProbability = 1 }},
		{atTask + "outcomes:", func() { task.Outcomes = &faults.Outcomes{DUE: 0.6, SDC: 0.6} }},
		{atTask + "recovery:", func() { task.Kernel = kernels.Proactive{Executions: 1, Votes: 2} }},
		{"node 1, task 1: period:", func() {
			task.Kernel = kernels.SharedSlack{}
			node.Tasks = append(node.Tasks, sim.Task{WCET: 1, Period: 20, Kernel: task.Kernel})
		}},
	} {
		system = &sim.System{Horizon: 100, Nodes: []sim.Node{{}, {MinFrequency: 0.5, Tasks: []sim.Task{{WCET: 1, Period: 10}}}}}
		node, task = &system.Nodes[1], &system.Nodes[1].Tasks[0]
		c.change()
		if got := fmt.Sprint(system.Validate()); !strings.HasPrefix(got, c.want) {
			t.Errorf("case %d: got %q, want %q first", i, got, c.want)
		}
	}
}
