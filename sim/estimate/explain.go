package estimate

import (
	"cmp"
	"slices"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/rare"
)

const (
	// maxPatterns is how many patterns an estimate lists, and leastShare the smallest.
	maxPatterns = 5
	leastShare  = 0.005
	// maxExplainingJobs bounds the explanation of one part.
	maxExplainingJobs = 4_000_000
)

// explain finds the causes of the batch's parts, and lets their proposals go.
func (b *batch) explain() error {
	limit := min(maxExplainingJobs, (b.limit-b.jobs)/int64(2*len(b.parts)+1))
	return b.each(len(b.parts), func(i int) (int64, error) {
		p := b.parts[i]
		causes, work, err := p.proposal.Explain(b.ctx, faults.NewStream(b.Seed, explainStream+p.id, 0), limit)
		if !p.steered {
			p.summary.Value = p.proposal.Guess()
		}
		p.causes, p.proposal = slices.Clone(causes[:min(len(causes), maxPatterns)]), nil
		return work, err
	})
}

// explainPlain finds the causes of the failures that plain trials estimated, where
// a goal asks for them. Under Auto, the system's failure always gets them.
func (r *run) explainPlain(subjects []*subject) error {
	var parts []*part
	for _, s := range subjects {
		for _, p := range s.parts {
			if !p.steered && r.faultFree(s, p) == nil && r.wantsCauses(s, p) {
				parts = append(parts, p)
			}
		}
	}
	r.stage[0] = r.stage[1]
	for chunk := range slices.Chunk(parts, batchSubjects) {
		b := &batch{run: r, parts: chunk, limit: r.jobs + int64(len(chunk))*3*maxExplainingJobs}
		if r.Trials == 0 {
			b.limit = min(b.limit, r.Budget)
		}
		if err := b.train(); err != nil {
			return err
		}
		if err := b.explain(); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) wantsCauses(s *subject, p *part) bool {
	for metric, outcomes := range metricOutcomes {
		q := Quantity{s.failure.Node, s.failure.Task, metric}
		g := r.goalOf[q]
		if g == nil || outcomes&p.target.Outcomes == 0 {
			continue
		}
		if e, _ := r.estimate(q); e.Value > 0 && (q == SystemFailure() && r.Method != Crude || g.Explain != nil && g.Explain(e)) {
			return q == SystemFailure() || r.partValue(s, p) > 0
		}
	}
	return false
}

// faultFree returns the pattern of a part that fails without any fault, with its
// probability as its Share, or nil. If any node fails so, that explains the system.
func (r *run) faultFree(s *subject, p *part) *Pattern {
	if task := s.failure.Task; task >= 0 {
		share := r.model.FaultFreeShare(p.node, task, p.target.Outcomes)
		if share == 0 {
			return nil
		}
		outcome := failures[slices.IndexFunc(failures[:], p.target.Outcomes.Has)]
		return &Pattern{Node: p.node, Task: task, Outcome: outcomeMetrics[outcome], Share: share}
	}
	if !r.model.FailsAnyway() {
		return nil
	}
	for n, node := range r.nodes {
		for _, end := range node.track.FaultFree(0, node.track.Stretches()) {
			if end.Outcome != engine.Correct {
				return &Pattern{Node: n, Task: int(end.Task), Outcome: outcomeMetrics[end.Outcome], Share: 1}
			}
		}
	}
	return nil
}

// patterns merges the causes of a quantity's parts.
func (r *run) patterns(s *subject, q Quantity) []Pattern {
	var (
		patterns []Pattern
		total    float64
	)
	for _, p := range s.partsOf(q) {
		value := r.partValue(s, p)
		if pattern := r.faultFree(s, p); pattern != nil {
			if q == SystemFailure() {
				return []Pattern{*pattern}
			}
			pattern.Share = min(pattern.Share, value)
			patterns = append(patterns, *pattern)
		}
		for _, c := range p.causes {
			patterns = append(patterns, p.pattern(&r.nodes[p.node], c, value))
		}
		total += value
	}
	for i := range patterns {
		patterns[i].Share /= total
	}
	patterns = slices.DeleteFunc(patterns, func(p Pattern) bool { return !(p.Share >= leastShare) })
	slices.SortStableFunc(patterns, func(a, b Pattern) int { return cmp.Compare(b.Share, a.Share) })
	return patterns[:min(len(patterns), maxPatterns)]
}

// pattern returns a cause with its probability as its Share.
func (p *part) pattern(n *node, c rare.Cause, value float64) Pattern {
	task := func(t int32) int {
		if p.alone {
			return int(p.target.Task)
		}
		return int(t)
	}
	pattern := Pattern{Node: p.node, Task: task(c.Task), Outcome: outcomeMetrics[c.Outcome], Share: c.Share * value}
	for _, f := range c.Faults {
		pattern.Faults = append(pattern.Faults, FaultCount{Task: task(f.Task), Class: f.Class, Count: f.N, Lasting: lastingKinds[f.Cause]})
	}
	for _, i := range c.Example {
		// The one job of a task that ran alone stands for its first. Jobs that ran apart kept their numbers.
		job := n.track.Jobs[i.Choice.Job]
		if p.alone {
			id := n.group.Tasks[p.target.Task]
			job = engine.Job{Task: p.target.Task, Release: n.group.System.Nodes[id.Node].Tasks[id.Task].Offset}
		}
		pattern.Example = append(pattern.Example, n.group.Fault(i, job))
	}
	return pattern
}
