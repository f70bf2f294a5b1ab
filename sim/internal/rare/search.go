package rare

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/internal/engine"
)

// find is a pattern that hits a target.
type find struct {
	pattern pattern
	score   float64
}

// searcher looks for the likeliest patterns that hit a target. Nothing it finds
// enters an estimate; it only tells the pilot runs where to begin.
type searcher struct {
	*player
	stream *faults.Stream
	// more reports whether there is work left to spend.
	more func() bool
}

// effort is how many storms to try, and how many of their hits to improve on.
type effort struct{ storms, hits int }

var (
	fullEffort = effort{storms: 800, hits: 32}
	// ownEffort serves where only the victim's own faults matter.
	ownEffort = effort{storms: 200, hits: 6}
)

// search returns a locally likeliest pattern for each storm that hits.
func (s *searcher) search(gentle bool) []find {
	var finds []find
	e := fullEffort
	if gentle {
		e = ownEffort
	}
	for storms := 0; storms < e.storms && len(finds) < e.hits && s.more(); storms++ {
		if s.weather(s.node.brew(s.target, gentle, s.stream)) {
			finds = append(finds, s.improve(s.reduce(slices.Clone(s.struck), s.more)))
		}
	}
	return finds
}

// improve walks among the patterns that hit, by Metropolis's rule on their
// probability, and returns the likeliest that it met. Moving faults into longer
// executions, which are hit more often, is what lets another fault be dropped.
func (s *searcher) improve(current pattern) find {
	s.replay(current)
	score, met := s.score, slices.Clone(s.met)
	best, trial := find{slices.Clone(current), score}, pattern(nil)
	for step := 0; step < min(10+40*len(current), 1200) && s.more(); step++ {
		trial = s.mutate(append(trial[:0], current...), met)
		if !s.replay(trial) || s.score < score-s.stream.Gap()/2 {
			continue
		}
		current, score, met = append(current[:0], s.struck...), s.score, append(met[:0], s.met...)
		if score > best.score {
			best = find{append(best.pattern[:0], current...), score}
		}
	}
	return best
}

// mutate changes a pattern in place. met holds the choices of its episode.
func (s *searcher) mutate(p pattern, met []choiceMet) pattern {
	i := s.stream.IntN(len(p))
	moved := p[i]
	switch move := s.stream.IntN(10); {
	case move < 2:
		return p.without(i, move == 0)
	case move < 4:
		if at := slices.IndexFunc(met, func(c choiceMet) bool { return c.Address == moved.Address }); at >= 0 {
			p[i].Fate = s.drawFault(&met[at], engine.Fate{})
		}
		return p
	default:
		if p = p.without(i, s.stream.IntN(4) > 0); move < 6 && len(p) > 0 {
			p = p.without(s.stream.IntN(len(p)), true)
		}
		at := s.drawPlace(p, met)
		return p.with(fault{at.Address, s.drawFault(&at, moved.Fate)})
	}
}

// drawPlace draws a choice for a fault to move to: mostly one of the episode's,
// with a leaning to the exposed ones, or one beside another fault, or one just
// before the episode.
func (s *searcher) drawPlace(p pattern, met []choiceMet) choiceMet {
	at := met[s.stream.IntN(len(met))]
	switch way := s.stream.IntN(8); {
	case way < 3:
		for range 1 << (2 * way) {
			if other := met[s.stream.IntN(len(met))]; other.p[1]+other.p[2]+other.p[3] > at.p[1]+at.p[2]+at.p[3] {
				at = other
			}
		}
	case way < 5 && len(p) > 0:
		beside := p[s.stream.IntN(len(p))].Address
		at = s.node.firstChoice(beside.Job)
		at.Execution = beside.Execution
	case way == 5:
		at = s.node.firstChoice(max(0, met[0].Job-1-int32(zipf(32, s.stream))))
	}
	return at
}

func (n *Node) firstChoice(job int32) choiceMet {
	return choiceMet{engine.Address{Job: job}, n.track.Tasks[n.track.Jobs[job].Task].Own.Odds.P}
}

// drawFault draws a fault that a choice allows, mostly the one given if it can.
func (s *searcher) drawFault(at *choiceMet, like engine.Fate) engine.Fate {
	if like.Option != faults.Benign && at.p[like.Option] > 0 && s.stream.IntN(4) > 0 {
		return like
	}
	always := forcing{rate: 1}
	return drawFate(&always, &decision{p: at.p}, open, s.stream)
}

// seeds returns the episodes of the likeliest patterns found, weighted by their probability.
func (t *trainer) seeds(ctx context.Context) ([]sample, error) {
	n := t.node
	s := &searcher{player: n.newPlayer(t.engine, t.target), stream: t.stream, more: t.below(t.limit / 2)}
	var finds []find
	if t.target.Task != AnyTask {
		finds = s.search(n.known[t.target.Task].Isolated)
	} else {
		// The node's commonest failure would hide the others, so each is sought alone.
		for _, o := range []engine.Outcome{engine.Miss, engine.DUE, engine.SDC} {
			if s.target.Outcomes = o.Set(); n.coupled(o) {
				finds = append(finds, s.search(false)...)
			}
		}
		alone, err := t.searchAlone(ctx)
		if err != nil {
			return nil, err
		}
		finds, s.target = append(finds, alone...), t.target
	}
	slices.SortStableFunc(finds, func(a, b find) int { return cmp.Compare(b.score, a.score) })
	finds = slices.CompactFunc(finds, func(a, b find) bool { return slices.Equal(a.pattern, b.pattern) })

	var (
		samples []sample
		stored  int
	)
	more := t.below(t.limit * 3 / 4)
	for _, f := range finds {
		if len(samples) > 0 && (!more() || stored > maxStoredDecisions) {
			break
		}
		if s.replay(f.pattern) {
			samples = append(samples, sample{site: s.decisions[0].site(), decisions: slices.Clone(s.decisions), logWeight: f.score})
			stored += len(s.decisions)
		}
	}
	return samples, nil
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
	more := t.below(t.limit * 5 / 8)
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
			s := &searcher{player: alone.newPlayer(e, Target{0, o.Set()}), stream: t.stream, more: more}
			if found := s.search(true); len(found) > 0 {
				best := slices.MaxFunc(found, func(a, b find) int { return cmp.Compare(a.score, b.score) })
				job := jobs[t.stream.IntN(len(jobs))]
				for i := range best.pattern {
					best.pattern[i].Job = job
				}
				finds = append(finds, find{best.pattern, best.score + math.Log(float64(len(jobs)))})
			}
		}
		t.engine.Work += e.Work
	}
	return finds, nil
}
