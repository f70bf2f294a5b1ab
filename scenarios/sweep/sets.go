package sweep

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios"
)

// setsPerWorker sizes the batches of sets whose outcomes are held at once.
const setsPerWorker = 32

// setResult is what the averages need of one generated set.
type setResult struct {
	rows     []results.Row
	warnings []string
	// met is set unless a design is infeasible or a requirement is not shown to be met.
	met bool
	err error
}

// overSets evaluates a scenario's generated sets, and averages them in order.
func (p plan) overSets(ctx context.Context, s *scenarios.Scenario, job Job) (Point, error) {
	p.screen = p.strategy != "" && !p.simulate && len(s.Claims) == 0 && s.Lifetime == nil
	sets, first, workers := s.Generate.Sets, s.Generate.Set, job.Sampling.Workers
	point, means := Point{Passed: true}, newAverages(job.Sampling)
	batch := make([]setResult, min(sets, setsPerWorker*workers))
	for start := 0; start < sets; start += len(batch) {
		batch = batch[:min(len(batch), sets-start)]
		job.Sampling.Workers = max(workers/len(batch), 1)
		inParallel(ctx, workers, len(batch), func(i int) { batch[i] = p.oneSet(ctx, s, job, first+start+i) })
		if err := ctx.Err(); err != nil {
			return Point{}, err
		}
		for i, set := range batch {
			if set.err != nil {
				return Point{}, fmt.Errorf("set %d: %s", first+start+i, placeless(set.err))
			}
			if len(point.Warnings) == 0 {
				for _, warning := range set.warnings {
					point.Warnings = append(point.Warnings, fmt.Sprintf("set %d: %s", first+start+i, warning))
				}
			}
			means.add(set.rows)
			point.Passed = point.Passed && set.met
		}
	}
	point.Rows = means.rows()
	point.Passed = point.Passed && (&results.Report{Rows: point.Rows, Options: &results.Options{Only: job.Sampling.Only}}).Passed()
	return point, nil
}

func (p plan) oneSet(ctx context.Context, s *scenarios.Scenario, job Job, number int) (set setResult) {
	defer contain(&set.err)
	drawn, err := s.Draw(job.SweepSeed, number)
	if err != nil {
		return setResult{err: err}
	}
	if p.simulate {
		job.Sampling.Seed = derive(job.Sampling.Seed, strconv.Itoa(number))
	}
	found, err := p.carryOut(ctx, drawn, job.Sampling)
	if err != nil {
		return setResult{err: err}
	}
	accepted := indicator(acceptanceMetric, designSource, found.feasible)
	if found.feasible {
		set.met, set.warnings = true, found.warnings
	}
	if found.report != nil {
		requirements := *found.report
		requirements.Rows = nil
		set.met = requirements.Passed()
		if p.strategy == "" {
			accepted = indicator(acceptanceMetric, scheduleSource, schedulable(found.report))
		}
	}
	set.rows = append([]results.Row{accepted}, found.rows...)
	return set
}

// schedulable reports whether every node is shown to meet its deadlines, with every recovery running.
func schedulable(report *results.Report) bool {
	return !slices.ContainsFunc(report.Schedulability, func(s results.Schedulability) bool { return s.Schedulable != "yes" })
}

// inParallel calls do for each number below n, until ctx ends.
func inParallel(ctx context.Context, workers, n int, do func(int)) {
	var (
		next  atomic.Int64
		group sync.WaitGroup
	)
	work := func() {
		for i := int(next.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
			do(i)
		}
	}
	for range min(workers, n) - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
}
