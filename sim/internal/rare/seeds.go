package rare

import (
	"context"
	"math"
	"slices"

	"github.com/upset/upset/sim/internal/engine"
)

// seeds returns the episodes of the likeliest patterns found, the likeliest first,
// weighted by their probability.
func (t *trainer) seeds(ctx context.Context, rival float64) ([]sample, error) {
	n := t.node
	s := &searcher{player: n.newPlayer(t.engine, t.target), stream: t.stream, more: t.below(t.limit / 2), rival: rival}
	var finds []find
	if t.target.Task != AnyTask {
		finds = s.search(n.known[t.target.Task].Isolated)
	} else {
		var err error
		if finds, err = t.searchAlone(ctx); err != nil {
			return nil, err
		}
		// The node's commonest failure would hide the others, so each is sought alone.
		for _, o := range []engine.Outcome{engine.SDC, engine.DUE, engine.Miss} {
			if s.target.Outcomes = o.Set(); n.coupled(o) {
				s.rival = max(rival, s.likeliest(finds))
				finds = append(finds, s.search(false)...)
			}
		}
		s.target = t.target
	}
	finds = distinct(finds)
	if len(finds) > 1 {
		// Where not all can be kept, those that are should be of every sort.
		t.stream.Shuffle(len(finds)-1, func(i, j int) { finds[i+1], finds[j+1] = finds[j+1], finds[i+1] })
	}
	var (
		samples []sample
		stored  int
	)
	more := t.below(t.limit * 3 / 4)
	for _, f := range finds {
		if len(samples) > 0 && (!more() || stored > maxStoredDecisions) {
			break
		}
		if f.score >= finds[0].score-seedsWithin && s.replay(f.pattern) {
			samples = append(samples, newSample(s.decisions, f.score, t.aside))
			stored += len(samples[len(samples)-1].decisions)
		}
	}
	return samples, nil
}

// seedsWithin is how far below the best score a find is still a seed. A score can
// be far off where the times of traps matter.
const seedsWithin = 45

// likeliest returns the score that the best of the finds has on this node, or −Inf.
func (p *player) likeliest(finds []find) float64 {
	anyFailure := *p
	anyFailure.target.Outcomes = engine.Failures
	if len(finds) == 0 || !anyFailure.replay(slices.MaxFunc(finds, byScore).pattern) {
		return math.Inf(-1)
	}
	return anyFailure.score
}

// coupled reports whether faults in several jobs could bring an outcome about.
func (n *Node) coupled(o engine.Outcome) bool {
	for _, task := range n.known {
		if task.Possible.Has(o) && !task.Isolated {
			return true
		}
	}
	return false
}

// searchAlone finds each task's own ways to fail. It runs one job at a time, at a
// cost that does not depend on how many others the node has.
func (t *trainer) searchAlone(ctx context.Context) ([]find, error) {
	var finds []find
	more := t.below(t.limit / 4)
	for task := range int32(len(t.node.tasks)) {
		alone, err := t.node.Alone(ctx, task)
		if err != nil {
			return nil, err
		}
		e, jobs := engine.New(ctx, alone.track), t.node.tasks[task].jobs
		for _, o := range []engine.Outcome{engine.Miss, engine.DUE, engine.SDC} {
			if !alone.known[0].Possible.Has(o) {
				continue
			}
			s := &searcher{player: alone.newPlayer(e, Target{0, o.Set()}), stream: t.stream, more: more, rival: math.Inf(-1)}
			if found := s.search(true); len(found) > 0 {
				// One pattern stands for the others, unless faults are likely or can strike in many places.
				kept := distinct(found)
				if t.node.likeliest <= likelyAbove && t.node.tasks[task].executions <= longJob {
					kept = kept[:1]
				}
				for _, f := range kept {
					job := jobs[t.stream.IntN(len(jobs))]
					for i := range f.pattern {
						f.pattern[i].Job = job
					}
					finds = append(finds, find{f.pattern, f.score + math.Log(float64(len(jobs))), job})
				}
			}
		}
		t.engine.Work += e.Work
	}
	return finds, nil
}
