package sim_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
)

const ms = time.Millisecond

func ExampleSystem() {
	system := sim.System{Nodes: []sim.Node{{Name: "cpu", Scheduler: sim.RM, Rate: 1e-3, Tasks: []sim.Task{
		{Name: "sense", WCET: time.Millisecond, Period: 4 * time.Millisecond, Kernel: kernels.Reexecute{Retries: 1}},
		{Name: "act", WCET: time.Millisecond, Period: 6 * time.Millisecond},
	}}}}
	system.Horizon, _ = system.DefaultHorizon()
	fmt.Println(system.Horizon, system.Validate())
	// Output: 12ms <nil>
}

func TestExecutionTimeRoundsUpExactly(t *testing.T) {
	for _, c := range []struct {
		wcet      time.Duration
		frequency float64
		want      time.Duration
	}{
		{7 * ms, 0, 7 * ms},
		{7 * ms, 1, 7 * ms},
		{7 * ms, 0.7, 10 * ms},
		{21, 0.7, 30}, // 30.000000000000004 in floating point
		{1, 0.3, 4},
		{1, 0.999999999, 2},
		{1, 1e-9, time.Second},
		{1<<53 + 1, 0.5, 1<<54 + 2},
		{sim.MaxTime / 2, 0.5, sim.MaxTime},
		{sim.MaxTime/2 + 1, 0.5, sim.MaxTime + 1},
		{1, 1e-300, sim.MaxTime + 1},
	} {
		if got := (&sim.Task{WCET: c.wcet, Frequency: c.frequency}).ExecutionTime(); got != c.want {
			t.Errorf("%d ns at %g takes %d, want %d", c.wcet, c.frequency, got, c.want)
		}
	}
}

func TestJobsAreReleasedBeforeTheHorizon(t *testing.T) {
	task := sim.Task{Period: 10, Offset: 3}
	for horizon, want := range map[time.Duration]int64{0: 0, 3: 0, 4: 1, 13: 1, 14: 2, 103: 10} {
		if got := task.Jobs(horizon); got != want {
			t.Errorf("%d jobs before %d, want %d", got, horizon, want)
		}
	}
}

func TestUrgency(t *testing.T) {
	tasks := []sim.Task{{Period: 20, Priority: 7}, {Period: 30, Deadline: 5, Priority: -2}}
	for scheduler, want := range map[sim.Scheduler][2]int64{
		"": {120, 105}, sim.EDF: {120, 105}, sim.RM: {20, 30}, sim.DM: {20, 5}, sim.FP: {7, -2}, sim.Static: {0, 1},
	} {
		node := sim.Node{Scheduler: scheduler, Tasks: tasks}
		if got := [2]int64{node.Urgency(0, 100), node.Urgency(1, 100)}; got != want || scheduler.Preemptive() == (scheduler == sim.Static) {
			t.Errorf("%q: urgencies %d, want %d; preemptive %t", scheduler, got, want, scheduler.Preemptive())
		}
	}
}

func TestDefaultHorizon(t *testing.T) {
	for name, c := range map[string]struct {
		tasks []sim.Task
		want  time.Duration
		whole bool
	}{
		"hyperperiod":            {[]sim.Task{{Period: 4 * ms}, {Period: 6 * ms}, {Period: 10 * ms}}, 60 * ms, true},
		"offset within it":       {[]sim.Task{{Period: 4}, {Period: 6, Offset: 11}}, 12, true},
		"offset at its end":      {[]sim.Task{{Period: 4}, {Period: 6, Offset: 12}}, 24, true},
		"a million jobs":         {[]sim.Task{{Period: 1}, {Period: 999_999}}, 999_999, true},
		"one job more":           {[]sim.Task{{Period: 1}, {Period: 1_000_000}}, 999_999, false},
		"coprime periods":        {[]sim.Task{{Period: 1_000_003}, {Period: 1_000_033}}, 49_999 * 1_000_033, false},
		"the longest time":       {[]sim.Task{{Period: sim.MaxTime}}, sim.MaxTime, true},
		"overflow":               {[]sim.Task{{Period: sim.MaxTime}, {Period: sim.MaxTime - 1}}, sim.MaxTime, false},
		"offset past short runs": {[]sim.Task{{Period: 1}, {Period: 7, Offset: 2_000_000}}, 2_000_001, false},
	} {
		// Tasks count alike on any node.
		system := sim.System{Nodes: []sim.Node{{Tasks: c.tasks[:1]}, {}, {Tasks: c.tasks[1:]}}}
		if got, whole := system.DefaultHorizon(); got != c.want || whole != c.whole {
			t.Errorf("%s: got %d ns and %t, want %d and %t", name, got, whole, c.want, c.whole)
		}
	}
}
