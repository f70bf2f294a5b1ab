package engine

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
)

// This file derives tracks that run the same tasks in other circumstances.

// Alone returns a track of one job of one task, with its pool to itself.
func (t *Track) Alone(ctx context.Context, task int32) (*Track, error) {
	alone := &Track{Tasks: []Task{t.Tasks[task]}, Jobs: []Job{{}, {Release: never}}, Processors: 1}
	own := &alone.Tasks[0]
	if own.Jobs, own.Processor, own.Vote = 1, 0, nil; own.Pool >= 0 {
		alone.Pools, own.Pool = []sim.Pool{{Size: t.Pools[own.Pool].Size, Tasks: []int{0}}}, 0
	}
	return alone, alone.survey(ctx)
}

// Apart returns a track on which each job is released at the deadline of the one
// before, or nil if those times would overflow. It is for tasks that use no pool.
func (t *Track) Apart(ctx context.Context) (*Track, error) {
	apart := &Track{Tasks: t.Tasks, Jobs: slices.Clone(t.Jobs), Pools: t.Pools, Processors: t.Processors}
	apart.starts, apart.before = make([]int32, 0, len(t.Jobs)), make([]float64, 0, len(t.Jobs))
	var release time.Duration
	for i := range t.Len() {
		apart.Jobs[i].Release = release
		if release += t.Tasks[t.Jobs[i].Task].Deadline; release > 2*sim.MaxTime {
			return nil, nil
		}
	}
	return apart, apart.survey(ctx)
}

// Misses reports the jobs that miss their deadline when each needs the processor
// time given for its task.
func (t *Track) Misses(ctx context.Context, demand []time.Duration, report func(job, task int32)) error {
	loaded := &Track{Tasks: make([]Task, len(t.Tasks)), Jobs: t.Jobs, Graph: t.Graph, Preemptive: t.Preemptive}
	for i, d := range demand {
		loaded.Tasks[i] = Task{Deadline: t.Tasks[i].Deadline, Kernel: kernels.None{}, Version: Version{Own: Execution{Length: d}}, Processor: t.Tasks[i].Processor, Pool: -1, cleanHazard: math.NaN()}
		loaded.Tasks[i].rehearse()
	}
	e := New(ctx, loaded)
	e.begin(math.Inf(1), faultFree{}, ObserverFunc(func(end *End) bool {
		if end.Outcome == Miss {
			report(end.Job, end.Task)
		}
		return true
	}))
	for next := 0; next < t.Len() && e.Err() == nil; {
		next = e.busyPeriod(next)
	}
	return e.Err()
}
