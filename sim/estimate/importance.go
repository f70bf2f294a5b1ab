package estimate

import (
	"math"
	"slices"

	"github.com/upset/upset/faults"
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
	// A part that is no goal is made precise too, if this many trials will do.
	courtesyTrials = 100_000
	// An isolated task is run alone where a probe would dispatch more jobs than this.
	aloneAbove = 16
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
		if p.wanted = b.Trials; b.Trials == 0 {
			p.wanted = int64(max(leastTrials, leastProbes/p.proposal.Probes()))
		}
	}
	for round := 1.0; ; round++ {
		if within, err := b.sample(); err != nil {
			return err
		} else if !within || b.Trials > 0 || !b.plan() {
			b.starved = b.starved || !within
			return b.explain()
		}
		b.report(round / (round + 2))
	}
}

// rareNode returns the node on which to sample a part, and its target there.
func (b *batch) rareNode(p *part) (*rare.Node, rare.Target, error) {
	n := &b.nodes[p.node]
	if n.rare == nil {
		var err error
		if n.rare, err = rare.NewNode(b.ctx, &b.system.Nodes[p.node], n.track, n.known); err != nil {
			return nil, p.target, err
		}
	}
	if p.target.Task == rare.AnyTask || !n.known[p.target.Task].Isolated || n.rare.ProbeWork() <= aloneAbove && n.track.Hazard() < 1 {
		return n.rare, p.target, nil
	}
	alone, err := n.rare.Alone(b.ctx, p.target.Task)
	p.alone = true
	return alone, rare.Target{Outcomes: p.target.Outcomes}, err
}

// train gives the parts their proposals, and drops the parts that get none: those
// that no pattern was found to hit, and those that the budget cannot pay for.
func (b *batch) train() error {
	type job struct {
		part      *part
		node      *rare.Node
		target    rare.Target
		exhausted bool
	}
	var jobs []job
	left := float64(b.limit - b.jobs)
	for _, p := range b.parts {
		node, target, err := b.rareNode(p)
		if err != nil {
			return err
		}
		if least := node.ProbeWork() * leastProbes; least <= left || b.Trials > 0 {
			jobs, left = append(jobs, job{part: p, node: node, target: target}), left-least
		}
	}
	limit := min(maxTrainingJobs, (b.limit-b.jobs)/int64(3*len(jobs)+1))
	err := b.each(len(jobs), func(i int) (work int64, err error) {
		j := jobs[i]
		j.part.proposal, work, err = j.node.Train(b.ctx, j.target, faults.NewStream(b.Seed, trainStream+j.part.id, 0), limit)
		jobs[i].exhausted = work >= limit/2
		return work, err
	})
	b.starved = b.starved || len(jobs) < len(b.parts) || slices.ContainsFunc(jobs, func(j job) bool { return j.exhausted && j.part.proposal == nil })
	b.parts = slices.DeleteFunc(b.parts, func(p *part) bool { return p.proposal == nil })
	return err
}

// each does n pieces of work side by side, and charges them to the run.
func (r *run) each(n int, do func(i int) (work int64, err error)) error {
	type done struct {
		work int64
		err  error
	}
	var failure error
	parallel.Ordered(r.ctx, r.Workers, int64(n),
		func(_ int, i int64, d *done) { d.work, d.err = do(int(i)) },
		func(_ int64, d *done) bool {
			r.jobs, failure = r.jobs+d.work, d.err
			r.report(0)
			return failure == nil
		})
	if failure != nil {
		return failure
	}
	return r.ctx.Err()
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

// plan sets the trials that each part is to have after the next round, and
// returns false if no goal needs more, or can be met within the limit.
func (b *batch) plan() (more bool) {
	left := float64(b.limit - b.jobs)
	for _, s := range b.subjects {
		for _, metric := range []Metric{DUE, SDC, Miss, Failure} {
			q := Quantity{s.failure.Node, s.failure.Task, metric}
			g, most := b.goalOf[q], math.Inf(1)
			if g == nil {
				g, most = &goal{}, courtesyTrials
			}
			if !b.measures(q) {
				continue
			}
			parts := slices.DeleteFunc(s.partsOf(q), func(p *part) bool { return p.proposal == nil })
			e, _ := b.run.estimate(q)
			if growth := g.growth(e, b.Precision); growth > 1 {
				more = grow(parts, allot(parts, e, growth), most, &left) || more
			}
		}
	}
	return more
}

// allot returns the trials for each part that shrink the variance of their sum by
// the given factor at the least work (Neyman's allocation). A part that cannot
// be trusted, and matters, is at least doubled.
func allot(parts []*part, e Estimate, growth float64) []float64 {
	trials := make([]float64, len(parts))
	spread := func(p *part) float64 { return p.summary.StdError / e.Value * math.Sqrt(float64(p.sums.Trials)) }
	cost := func(p *part) float64 { return math.Sqrt(float64(p.sums.Work+1) / float64(p.sums.Trials)) }
	var variance, total float64
	for _, p := range parts {
		variance, total = variance+math.Pow(p.summary.StdError/e.Value, 2), total+spread(p)*cost(p)
	}
	// Where plain trials hold nearly all of the variance, more of these will not help.
	helps := variance > 0.05*math.Pow(e.StdError/e.Value, 2)
	for i, p := range parts {
		if helps {
			trials[i] = spread(p) / cost(p) * total * growth / variance
		}
		if p.summary.Seen && !p.summary.Trusted && e.Status == Unreliable {
			trials[i] = max(trials[i], 2*float64(p.sums.Trials))
		}
	}
	return trials
}

// grow moves the parts towards the given trials, unless those are more than most,
// or clearly cost more than the work left.
func grow(parts []*part, trials []float64, most float64, left *float64) (grew bool) {
	work := func(p *part, trials float64) float64 {
		return max(0, trials-float64(p.wanted)) * float64(p.sums.Work) / float64(p.sums.Trials)
	}
	var needed float64
	for i, p := range parts {
		if needed += work(p, trials[i]); trials[i] > most || needed > 2**left {
			return false
		}
	}
	for i, p := range parts {
		if next := min(trials[i], maxRoundGrowth*float64(p.sums.Trials)); next > float64(p.wanted) {
			*left -= work(p, next)
			p.wanted, grew = int64(math.Ceil(next)), true
		}
	}
	return grew
}
