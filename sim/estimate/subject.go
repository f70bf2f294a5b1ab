package estimate

import (
	"slices"

	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/rare"
	"github.com/upset/upset/sim/internal/stats"
)

// subject is the system or a task: something that fails, in independent parts.
// The system's parts are its nodes, and a task's are its three ways to fail.
type subject struct {
	failure Quantity
	parts   []*part
	// possible holds the outcomes that are not ruled out, and plain those of them
	// that plain trials estimate.
	possible, plain engine.Outcomes
}

// part is one target of importance sampling, or of an explanation.
type part struct {
	// id keys the part's random streams.
	id     uint64
	node   int
	target rare.Target
	// steered is set where importance sampling estimates the part.
	steered bool
	// dropped is set where the part got no proposal, and is not known to be dwarfed by another.
	dropped bool
	// alone is set where one job of an isolated task stands for them all.
	alone bool

	proposal *rare.Proposal
	sums     rare.Sums
	blocks   uint64
	// wanted is the number of trials to have after the next round.
	wanted int64
	// costly is set where a goal needs so many more trials that a better proposal
	// is worth the loss of those drawn. retrained counts the times it has had one.
	costly    bool
	retrained uint64

	// summary is that of sums, and causes what explains it.
	summary rare.Summary
	causes  []rare.Cause
}

func (s *subject) steered() []*part {
	var parts []*part
	for _, p := range s.parts {
		if p.steered {
			parts = append(parts, p)
		}
	}
	return parts
}

// partsOf returns the parts that a quantity of the subject is made of.
func (s *subject) partsOf(q Quantity) []*part {
	var parts []*part
	for _, p := range s.parts {
		if p.target.Outcomes&metricOutcomes[q.Metric] != 0 {
			parts = append(parts, p)
		}
	}
	return parts
}

func (r *run) subjectOf(q Quantity) *subject {
	if metricOutcomes[q.Metric] == 0 {
		return nil
	}
	return r.subjects[Quantity{q.Node, q.Task, Failure}]
}

// chooseMethods makes the subjects, the system first, and says which of their
// parts importance sampling is to estimate.
func (r *run) chooseMethods() []*subject {
	system := &subject{failure: SystemFailure()}
	subjects := []*subject{system}
	r.eachTask(func(node, task int) {
		s := &subject{failure: Quantity{node, task, Failure}, possible: r.nodes[node].known[task].Possible}
		wanted := false
		for metric := range metricOutcomes {
			wanted = wanted || r.goalOf[Quantity{node, task, metric}] != nil
		}
		for _, o := range failures {
			if !s.possible.Has(o) {
				continue
			}
			p := &part{id: uint64(node)<<32 | uint64(task+1)<<2 | uint64(o), node: node, target: rare.Target{Task: int32(task), Outcomes: o.Set()}}
			p.steered = wanted && r.model.FaultFreeShare(node, task, o.Set()) == 0 && r.isRare(s.failure, o.Set())
			if s.parts = append(s.parts, p); !p.steered {
				s.plain |= o.Set()
			}
		}
		if n := len(system.parts); s.possible != 0 && (n == 0 || system.parts[n-1].node != node) {
			system.possible = engine.Failures
			system.parts = append(system.parts, &part{id: uint64(node) << 32, node: node, target: rare.Target{Task: rare.AnyTask, Outcomes: engine.Failures}})
		}
		subjects = append(subjects, s)
	})
	system.plain = system.possible
	if r.goalOf[system.failure] != nil && !r.model.FailsAnyway() && r.isRare(system.failure, engine.Failures) {
		system.plain = 0
		for _, p := range system.parts {
			p.steered = true
		}
	}
	r.subjects = map[Quantity]*subject{}
	for _, s := range subjects {
		r.subjects[s.failure] = s
	}
	return subjects
}

// isRare reports whether importance sampling is to estimate a failure. Auto leaves
// to plain trials what they measure to 1% in about a million trials and a few
// seconds. Where most trials meet faults anyway, it also leaves them whatever they
// measure in about a second, since one trial then serves every quantity.
func (r *run) isRare(q Quantity, outcomes engine.Outcomes) bool {
	const fewTrials, fewJobs, manyJobs = 1.2e6, 2e7, 2e8
	if r.Method != Auto {
		return r.Method == Importance
	}
	e, _ := r.plainEstimate(&r.survey, q, outcomes)
	if e.Status != Sampled {
		return e.Status == Unseen
	}
	growth := square(stats.NewLevel(DefaultConfidence).Z * e.StdError / e.Value / DefaultPrecision)
	trials, jobs := growth*float64(r.survey.Trials), growth*float64(r.survey.Work)
	if q.Task >= 0 && r.hidesLasting(q.Node, e.Value, trials) {
		return true
	}
	return jobs > manyJobs && trials > fewTrials/30 || trials > fewTrials && (r.model.Hazard() < 1 || jobs > fewJobs)
}

// hidesLasting reports whether plain trials would hardly meet a death or a burst that
// could yet move a task's failure: one such trial can fail all its jobs.
func (r *run) hidesLasting(node int, failure, trials float64) bool {
	const leastShare, fewMet = 1e-3, 300
	return slices.ContainsFunc(r.nodes[node].track.LastingHazards(), func(h float64) bool { return h > leastShare*failure && h*trials < fewMet })
}
