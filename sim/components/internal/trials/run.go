package trials

import (
	"context"
	"slices"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/estimate"
	"github.com/upset/upset/sim/internal/stats"
)

const (
	// Purposes keep these random streams apart from each other, and from those of other packages.
	pilotPurpose, estimatePurpose = 0x90 << 56, 0x91 << 56

	pilotTrials, pilotEvents = 4096, 1 << 19
	// A row is left to plain trials if they reach 1% within plainEvents.
	plainEvents = 5e6
	// One trial may take a hundredth of the budget, or else trialEvents.
	trialEvents = 4_000_000
)

type run struct {
	estimate.Options
	ctx    context.Context
	level  stats.Level
	goals  map[estimate.Quantity]estimate.Goal
	result *estimate.Result
}

// Run estimates the rows, under options whose defaults are filled in. Nil goals mean all rows.
func Run(ctx context.Context, rows []Row, options estimate.Options) *estimate.Result {
	r := &run{
		Options: options, ctx: ctx, level: stats.NewLevel(options.Confidence), goals: map[estimate.Quantity]estimate.Goal{},
		result: &estimate.Result{Estimates: map[estimate.Quantity]estimate.Estimate{}},
	}
	for _, goal := range options.Goals {
		if earlier, later := r.goals[goal.Quantity].Settled, goal.Settled; earlier != nil {
			goal.Settled = func(e estimate.Estimate) bool { return earlier(e) && (later == nil || later(e)) }
		}
		r.goals[goal.Quantity] = goal
	}
	if options.Goals == nil {
		for _, row := range rows {
			r.goals[row.Quantity] = estimate.Goal{Quantity: row.Quantity}
		}
	}
	plain := make([]*Reading, len(rows))
	for i, row := range rows {
		plain[i] = row.Plain
	}
	chosen, limits := slices.Clone(plain), map[estimate.Quantity]float64{}
	if r.Method != estimate.Crude {
		for _, j := range r.jobs(rows, plain) {
			pilot := j.pilot()
			for i, row := range j.rows {
				f := pilot.find(i, row, row.Plain, r.level)
				if chosen[j.places[i]] = r.choose(row, &f, pilot, chosen[:j.places[i]]); !row.Mean && !pilot.cut {
					limits[row.Quantity] = f.High
				}
			}
		}
	}
	jobs := r.jobs(rows, chosen)
	for i, j := range jobs {
		j.sample(i, len(jobs))
	}
	for q, limit := range limits {
		if e := r.result.Estimates[q]; e.Status == estimate.Unseen {
			e.High = min(e.High, limit)
			r.result.Estimates[q] = e
		}
	}
	return r.result
}

// choose returns the reading for a row, given a pilot run of plain trials and the readings chosen before.
func (r *run) choose(row *Row, f *finding, pilot *tally, before []*Reading) *Reading {
	rare := row.Rare
	if row.Scarce != nil && !pilot.cut && f.Value < 0.2 {
		rare = row.Scarce
	}
	if row.Common != nil && !pilot.cut && f.Value > 0.99 {
		return row.Common
	}
	if rare == nil || rare.Suits != nil && !pilot.cut && !rare.Suits(f.Value) {
		return row.Plain
	}
	// A reliability near 1 is cheap either way, but has more digits as the complement of a rare failure.
	complement := !row.Mean && f.Value > 0.5 && len(before) > 0 && before[len(before)-1].Sampler == rare.Sampler
	cheap := !pilot.cut && f.Status == estimate.Sampled && f.shortfall(0.01)*float64(pilot.events) < plainEvents
	if r.Method == estimate.Auto && cheap && !complement {
		return row.Plain
	}
	return rare
}

// jobs groups the rows by the samplers of their readings.
func (r *run) jobs(rows []Row, readings []*Reading) []*job {
	var jobs []*job
	bySampler := map[*Sampler]*job{}
	for i, reading := range readings {
		j := bySampler[reading.Sampler]
		if j == nil {
			j = &job{run: r, sampler: reading.Sampler, number: uint64(len(jobs))}
			jobs, bySampler[reading.Sampler] = append(jobs, j), j
		}
		j.rows, j.readings, j.places = append(j.rows, &rows[i]), append(j.readings, reading), append(j.places, i)
	}
	return jobs
}

// pilot runs a few trials, which no estimate uses.
func (j *job) pilot() *tally {
	t := new(tally)
	stream := faults.NewStream(j.Seed, pilotPurpose|j.number, 0)
	j.draw(j.sampler.New(), stream, pilotTrials, pilotEvents, pilotEvents/2, t)
	j.result.Jobs += t.events
	return t
}
