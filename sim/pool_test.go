package sim_test

import (
	"errors"
	"reflect"
	"testing"

	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
)

func TestPools(t *testing.T) {
	budget, slack := kernels.SharedBudget{Retries: 2}, kernels.SharedSlack{}
	for name, c := range map[string]struct {
		tasks []sim.Task
		want  []sim.Pool
	}{
		"no sharers": {[]sim.Task{{WCET: 1, Period: 10}, {WCET: 1, Period: 10, Kernel: kernels.TEM{}}}, nil},
		"one for each type": {
			[]sim.Task{{WCET: 10, Period: 100, Kernel: budget}, {WCET: 10, Period: 100, Kernel: slack}, {WCET: 10, Period: 100, Kernel: budget}},
			[]sim.Pool{{Size: 2, Tasks: []int{0, 2}}, {Size: 70, Tasks: []int{1}}},
		},
		"earliest deadline, own frequencies": {
			[]sim.Task{{WCET: 10, Period: 100, Frequency: 0.5, Kernel: slack}, {WCET: 10, Period: 100, Deadline: 80, Kernel: slack}},
			[]sim.Pool{{Size: 50, Tasks: []int{0, 1}}},
		},
		"each job of a faster task": {
			[]sim.Task{{WCET: 5, Period: 30}, {WCET: 10, Period: 100, Kernel: slack}},
			[]sim.Pool{{Size: 70, Tasks: []int{1}}},
		},
		"demand that would overflow": {
			[]sim.Task{{WCET: sim.MaxTime, Period: 1}, {WCET: 1, Period: sim.MaxTime, Kernel: slack}},
			[]sim.Pool{{Size: -int64(sim.MaxTime), Tasks: []int{1}}},
		},
	} {
		if got, err := (&sim.Node{Tasks: c.tasks}).Pools(); err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %+v and %v, want %+v", name, got, err, c.want)
		}
	}
}

func TestSharersMustMatch(t *testing.T) {
	budget := kernels.SharedBudget{Retries: 1}
	for key, second := range map[string]sim.Task{
		"period":   {WCET: 1, Period: 20, Kernel: budget},
		"offset":   {WCET: 1, Period: 10, Offset: 1, Kernel: budget},
		"recovery": {WCET: 1, Period: 10, Kernel: kernels.SharedBudget{Retries: 2}},
	} {
		_, err := (&sim.Node{Tasks: []sim.Task{{WCET: 1, Period: 10, Kernel: budget}, second}}).Pools()
		if got, ok := errors.AsType[*sim.Error](err); !ok || got.Task != 1 || got.Key != key {
			t.Errorf("another %s: got %v", key, err)
		}
	}
}
