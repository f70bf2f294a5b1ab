package rare

import (
	"context"
	"math"
	"slices"

	"github.com/upset/upset/faults"
)

// Negligible is the probability below which an estimate need not be precise.
const Negligible = 1e-100

const (
	firstPilotProbes = 400
	maxPilotProbes   = 1 << 16
	maxPilots        = 12
	// maxStoredDecisions bounds the memory of a pilot run.
	maxStoredDecisions = 150_000
	// trialsPerVariance is the trials that 1% at 95% takes for each unit of relative
	// variance. Piloting goes on while it has cost less than pilotShare of those.
	trialsPerVariance = 38416
	pilotShare        = 0.1
)

// trainer fits one target's proposal.
type trainer struct {
	*Sampler
	ctx    context.Context
	target Target
	limit  int64
}

// below returns a test of whether training has done less than the given work.
func (t *trainer) below(work int64) func() bool {
	return func() bool { return t.engine.Work < work && t.engine.Err() == nil && t.ctx.Err() == nil }
}

// Train fits a proposal to a target by the cross-entropy method, starting from
// the patterns that a search finds, in about limit jobs at most. It returns the
// jobs it took, and no proposal if it met no episode that hits the target.
func (n *Node) Train(ctx context.Context, target Target, stream *faults.Stream, limit int64) (*Proposal, int64, error) {
	t := &trainer{Sampler: n.newSampler(ctx), ctx: ctx, target: target, limit: limit}
	t.stream.Reset(stream.Uint64(), 0, 0)
	if n.natural.sites.total() == 0 {
		return nil, 0, nil
	}
	seeds, err := t.seeds(ctx)
	if err != nil {
		return nil, t.engine.Work, err
	}
	p := t.pilots(seeds)
	if err := t.engine.Err(); err != nil {
		return nil, t.engine.Work, err
	}
	return p, t.engine.Work, ctx.Err()
}

func (t *trainer) pilots(seeds []sample) *Proposal {
	var searched *model
	last := pilot{logValue: math.Inf(-1), variance: math.Inf(1), work: t.node.ProbeWork() * float64(t.node.probes)}
	if len(seeds) > 0 {
		temper(seeds, min(float64(len(seeds))/3, 8))
		// Each pattern counts often enough that the policy can repeat its whole length.
		searched = fitModel(seeds, 8+2*float64(len(seeds[0].decisions)))
		last.logValue = seeds[0].logWeight
	}
	piloted, logPilot, more := searched, math.Inf(-1), t.below(t.limit)
	for round, probes, spent := 0, firstPilotProbes, 0.0; round < maxPilots && more(); round++ {
		run := t.pilot(t.node.newProposal(t.target, piloted, searched), probes, more)
		if len(run.samples) == 0 && (piloted == nil || round > 2) {
			break
		}
		if spent += float64(run.trials); len(run.samples) > 0 {
			hits := float64(len(run.samples))
			temper(run.samples, min(hits/3, 16+math.Sqrt(hits)))
			piloted, logPilot = fitModel(run.samples, 1), max(logPilot, run.logValue)
			agrees := math.Abs(run.logValue-last.logValue) < 1
			last = run
			settled := agrees && run.effective >= minEffective && spent >= pilotShare*trialsPerVariance*run.variance
			if round > 0 && (settled || logPilot < math.Log(Negligible)-20 && run.effective >= 10) {
				break
			}
		}
		probes = min(2*probes, maxPilotProbes)
	}
	if piloted == nil {
		return nil
	}
	p := t.node.newProposal(t.target, piloted, searched)
	p.logScale, p.logPilot, p.work = last.logValue, logPilot, last.work
	return p
}

// pilot is the result of a pilot run.
type pilot struct {
	samples []sample
	trials  int
	// logValue is the logarithm of its estimate, variance the relative variance of a
	// trial, and work the jobs of one.
	logValue, variance, effective, work float64
}

func (t *trainer) pilot(p *Proposal, probes int, more func() bool) pilot {
	var (
		run    pilot
		logs   []float64
		stored int
	)
	start := t.engine.Work
	for ; run.trials == 0 || run.trials*t.node.probes < probes && more(); run.trials++ {
		t.trial(p, func(logWeight float64) {
			if math.IsInf(logWeight, -1) {
				return
			}
			s := sample{site: t.probe.decisions[0].site(), logWeight: logWeight}
			if stored < maxStoredDecisions {
				s.decisions, stored = slices.Clone(t.probe.decisions), stored+len(t.probe.decisions)
			}
			run.samples, logs = append(run.samples, s), append(logs, logWeight)
		})
	}
	total, trials := logSum(logs), float64(run.trials)
	for i := range logs {
		logs[i] *= 2
	}
	run.logValue, run.effective = total-math.Log(trials), math.Exp(2*total-logSum(logs))
	run.variance = max(0, 1/run.effective-1/(trials*float64(t.node.probes))) * trials
	run.work = float64(t.engine.Work-start) / trials
	return run
}
