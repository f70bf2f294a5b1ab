package rare

import (
	"math"
)

// Proposal is the distribution from which a target's episodes are drawn: a
// mixture of what the pilot runs learned and of parts that no pilot run can spoil.
// It does not change once made.
type Proposal struct {
	node   *Node
	target Target
	parts  weighted[*part]
	// logScale is the logarithm of the unit in which weights are summed.
	logScale float64
	// logPilot is the logarithm of the greatest estimate of any pilot run.
	logPilot float64
	// work is the last pilot run's jobs a trial.
	work float64
}

// part is a component of the mixture.
type part struct {
	share  float64
	origin *origin
	policy policy
}

// maxParts is the most parts that a proposal has.
const maxParts = 8

// model is what was learned from a set of samples.
type model struct {
	byJob, byTask *origin
	fine, loose   *learned
}

func fitModel(samples []sample, copies float64) *model {
	var length, weight float64
	for _, s := range samples {
		if s.decisions != nil {
			length, weight = length+s.weight*float64(len(s.decisions)), weight+s.weight
		}
	}
	fine := fitPolicy(samples, copies)
	return &model{fitOrigin(samples, true), fitOrigin(samples, false), fine, fine.loosened(length / max(weight, negligibleWeight))}
}

// newProposal mixes the model of the latest pilot run with that of the search's
// patterns, either of which may be nil, and with the defensive parts. The natural
// part gives every possible episode a chance, which keeps the estimate unbiased.
func (n *Node) newProposal(target Target, piloted, searched *model) *Proposal {
	p := &Proposal{node: n, target: target}
	add := func(share float64, o *origin, pol policy) {
		if o.sites.total() > 0 {
			p.parts.add(&part{share, o, pol}, share)
		}
	}
	own := n.balanced
	if target.Task != AnyTask {
		own = &origin{}
		for _, s := range n.sitesOf(target.Task) {
			own.add(s, 1)
		}
	}
	if piloted != nil {
		add(0.60, piloted.byJob, piloted.fine)
		add(0.16, piloted.byTask, piloted.loose)
		add(0.04, own, piloted.loose)
	}
	if searched != nil {
		add(0.10, searched.byJob, searched.fine)
	}
	add(0.03, own, &forcing{rate: 0.6, firstOnly: true})
	add(0.03, n.balanced, &forcing{rate: 0.15})
	add(0.01, n.balanced, &forcing{rate: 0.5})
	add(0.03, n.natural, natural{})
	return p
}

// logWeight returns the logarithm of an episode's likelihood ratio, apart from
// the fault-free choices before it. The denominator is the whole mixture's, so
// that a part which covers the episode well bounds its weight whoever drew it.
func (p *Proposal) logWeight(decisions []decision) float64 {
	var (
		logs    [maxParts]float64
		last    policy
		density float64
	)
	first := &decisions[0]
	for i, part := range p.parts.items {
		logs[i] = math.Log(part.share / p.parts.total() * p.node.siteDensity(part.origin, first.site()))
		if math.IsInf(logs[i], -1) {
			continue
		}
		if part.policy != last {
			last, density = part.policy, logDensity(part.policy, decisions)
		}
		logs[i] += density
	}
	return math.Log(first.p[first.Option]) + logDensity(natural{}, decisions) - logSum(logs[:len(p.parts.items)])
}

// TrialWork returns about how many jobs a trial dispatches.
func (p *Proposal) TrialWork() float64 { return p.work }

// Guess returns the last pilot run's estimate.
func (p *Proposal) Guess() float64 { return math.Exp(p.logScale) }

// Probes returns the number of episodes that a trial forces.
func (p *Proposal) Probes() int { return p.node.probes }
