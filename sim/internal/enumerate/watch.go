package enumerate

import (
	"maps"
	"slices"

	"github.com/upset/upset/sim/internal/engine"
)

// A state has several weights. The first is its probability. A target that counts one
// failure a run has its own: the probability of the state with no such failure so far. A
// target of the measure First has one more, for the runs in which a job of the window has
// failed while an earlier job, which may yet spoil them, is live.

// watch says which weights a target has. Both are 0 where it has none.
type watch struct{ unharmed, pending int }

// reference returns the weight from which the target's probability in a hyperperiod follows.
func (w watch) reference() int {
	if w.pending > 0 {
		return w.unharmed
	}
	return 0
}

// watch gives the targets their weights, and sets those of the first state.
func (s *sweep) watch() {
	s.weights, s.first = []float64{1}, min(1, len(s.Targets))
	for _, target := range s.Targets {
		var w watch
		if target.Measure != engine.Mean {
			w.unharmed = len(s.weights)
			s.weights = append(s.weights, 1)
		}
		if target.Measure == engine.First {
			w.pending = len(s.weights)
			s.weights = append(s.weights, 0)
		}
		if target.Measure == engine.Mean || s.Repeats && w.reference() == 0 {
			s.first = 0
		}
		s.watches = append(s.watches, w)
	}
}

// count moves the weights of the branch just taken for the jobs that ended in it.
func (s *sweep) count() {
	w := s.weights
	for j := range s.jobs {
		end := &s.jobs[j]
		if s.ended != nil {
			s.ended(end, w[0])
		}
		for i, target := range s.Targets {
			switch at := s.watches[i]; {
			case s.track.Spoils(target, end):
				w[at.unharmed], w[at.pending] = 0, 0
			case !s.track.Hits(target, end):
			case target.Measure == engine.Mean:
				s.Findings[i].found += w[0]
			case target.Measure == engine.Some:
				s.Findings[i].found += w[at.unharmed]
				w[at.unharmed] = 0
			default:
				w[at.pending] += w[at.unharmed]
				w[at.unharmed] = 0
			}
		}
	}
	for i, at := range s.watches {
		if at.pending > 0 && w[at.pending] > 0 && s.engine.Oldest() >= s.track.Window[0] {
			s.Findings[i].found += w[at.pending]
			w[at.pending] = 0
		}
	}
}

// drop adds a share of a state's weights to the upper bounds.
func (s *sweep) drop(weights []float64, share float64) {
	early := s.from.state.Now() < s.track.Jobs[s.track.Window[0]].Release
	for i, at := range s.watches {
		w := weights[at.unharmed]
		if s.Repeats && at.pending == 0 {
			w = weights[0] // a run that has failed in this hyperperiod may fail in a later one
		} else if at.pending > 0 {
			w += weights[at.pending]
		}
		if w == 0 {
			continue
		}
		if f := &s.Findings[i]; early {
			f.early += max(w*share, tiny)
		} else {
			f.late += max(w*share, tiny)
		}
	}
}

// snapshot holds the weights of the states at an instant, by their keys.
type snapshot map[string][]float64

// note keeps a state that lies at either end of the window.
func (s *sweep) note(e *entry) {
	for i, job := range s.track.Window {
		if e.state.Now() == s.track.Jobs[job].Release {
			if s.ends[i] == nil {
				s.ends[i] = snapshot{}
			}
			s.ends[i][string(e.key)] = slices.Clone(e.weights)
		}
	}
}

// compare sets the factors by which one of the weights changes over the window. The likely
// states set the greater factor, and what the others have beyond it is the excess.
func (s *sweep) compare(f *Finding, weight int) {
	const likely = 1e-3
	at := func(end int, key string) float64 {
		if w := s.ends[end][key]; w != nil {
			return w[weight]
		}
		return 0
	}
	var top float64
	for key := range s.ends[0] {
		top = max(top, at(0, key))
	}
	f.shrink = 1
	for key := range s.ends[0] {
		if before := at(0, key); before > 0 {
			f.shrink = min(f.shrink, at(1, key)/before)
			if before >= likely*top {
				f.grow = max(f.grow, at(1, key)/before)
			}
		}
	}
	f.shrink *= 1 - f.rounding
	f.grow = min(f.grow, 1) * (1 + f.rounding)
	for _, key := range slices.Sorted(maps.Keys(s.ends[1])) {
		f.excess += max(0, at(1, key)*(1+f.rounding/2)-f.grow*at(0, key))
	}
}
