package estimate

import (
	"math"
	"slices"

	"github.com/upset/upset/sim/internal/parallel"
	"github.com/upset/upset/sim/internal/rare"
)

const (
	// batchSubjects is how many subjects are trained and sampled together: enough to
	// keep the workers busy, and few enough that their proposals take little memory.
	batchSubjects = 16
	// Every part gets at least this many probes and trials, so that its variance is
	// known before anything is decided from it.
	leastProbes, leastTrials = 8192, 256
	blockProbes              = 1024
	// maxTrainingJobs bounds the search and the pilot runs of one part.
	maxTrainingJobs = 30_000_000
	// A part is retrained, up to maxRetrainings times, if it needs more than
	// costlyProbes and its relative variance a probe is above poorVariance.
	maxRetrainings, costlyProbes, poorVariance = 3, 300_000, 8
	// A part that is no goal is made precise too, if this many trials will do.
	courtesyTrials = 100_000
	// Isolated tasks are run apart from the others where a probe would dispatch more jobs than
	// this, or where the others' faults would often come between.
	aloneAbove, aloneHazard = 16, 1e-4
	// On a node of up to smallNodeJobs, even misses that hardly matter are searched for.
	smallNodeJobs = 32
)

// batch is some subjects in the course of importance sampling.
type batch struct {
	*run
	subjects []*subject
	parts    []*part
	// limit is the run's work at which the batch must stop.
	limit    int64
	samplers []*rare.Sampler
}

// runImportance estimates the subjects a batch at a time, the system alone and
// first. A batch may spend all of the budget but half of the later subjects' even share.
func (r *run) runImportance(subjects []*subject) error {
	total, start, reserve := float64(len(subjects)), r.stage[1], (r.Budget-r.jobs)/int64(2*len(subjects)+1)
	for len(subjects) > 0 {
		size := min(batchSubjects, len(subjects))
		if subjects[0].failure == SystemFailure() {
			size = 1
		}
		b := &batch{run: r, subjects: subjects[:size], samplers: make([]*rare.Sampler, r.Workers)}
		subjects = subjects[size:]
		b.limit = r.Budget - reserve*int64(len(subjects))
		if r.Trials > 0 {
			b.limit = math.MaxInt64
		}
		r.stage = [2]float64{r.stage[1], 1 - (1-start)*float64(len(subjects))/total}
		for _, s := range b.subjects {
			b.parts = append(b.parts, s.steered()...)
		}
		if err := b.estimate(); err != nil {
			return err
		}
	}
	return nil
}

func (b *batch) estimate() error {
	if err := b.train(); err != nil {
		return err
	}
	for _, p := range b.parts {
		p.restart(b.Trials)
	}
	for round := 1.0; ; round++ {
		within, err := b.sample()
		if err != nil {
			return err
		}
		if b.starved = b.starved || !within; !within || b.Trials > 0 || !b.plan() {
			return b.explain()
		}
		if err := b.retrain(); err != nil {
			return err
		}
		b.report(round / (round + 2))
	}
}

// sample brings each part up to its wanted trials, and returns false if the limit stopped it.
func (b *batch) sample() (within bool, failure error) {
	// The parts' new blocks are numbered in one sequence, which ends[i] divides.
	ends, total := make([]int64, len(b.parts)), int64(0)
	firsts, trials := make([]uint64, len(b.parts)), make([]int64, len(b.parts))
	for i, p := range b.parts {
		firsts[i], trials[i] = p.blocks, max(0, p.wanted-p.sums.Trials)
		total += (trials[i] + p.blockTrials() - 1) / p.blockTrials()
		ends[i] = total
	}
	type block struct {
		part *part
		sums rare.Sums
		err  error
	}
	within = true
	parallel.Ordered(b.ctx, b.Workers, total,
		func(worker int, n int64, out *block) {
			i, _ := slices.BinarySearch(ends, n+1)
			if i > 0 {
				n -= ends[i-1]
			}
			p, size := b.parts[i], b.parts[i].blockTrials()
			if !b.samplers[worker].Serves(p.proposal) {
				b.samplers[worker] = p.proposal.NewSampler(b.ctx)
			}
			out.part = p
			out.err = b.samplers[worker].Block(p.proposal, b.Seed, importanceStream+p.id, firsts[i]+uint64(n), min(size, trials[i]-n*size), &out.sums)
		},
		func(n int64, out *block) bool {
			if failure, within = out.err, out.sums.Work <= b.limit-b.jobs; failure != nil || !within {
				return false
			}
			p := out.part
			p.sums.Merge(&out.sums)
			p.summary, p.blocks, b.jobs = p.proposal.Summarize(&p.sums), p.blocks+1, b.jobs+out.sums.Work
			if b.Trials > 0 {
				b.report(float64(n) / float64(total))
			}
			return true
		})
	if failure != nil {
		return false, failure
	}
	return within, b.ctx.Err()
}

// blockTrials returns the trials in one of the part's blocks.
func (p *part) blockTrials() int64 {
	return int64(max(1, min(float64(blockProbes/p.proposal.Probes()), blockJobs/p.proposal.TrialWork())))
}
