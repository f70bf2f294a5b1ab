package timing

import (
	"slices"
	"time"

	"github.com/upset/upset/analytic/internal/model"
)

// Schedule is what a test learns by going through the jobs of a horizon.
type Schedule struct {
	// Misses counts the times that a job of each task was found late.
	Misses []int64
	// Response is the longest response time that was found for each task.
	Response []time.Duration
	// Whole is false if the test stopped before the last job.
	Whole bool

	// The test stops once open more of the watched tasks have missed.
	watched []bool
	open    int
}

func (s *Set) newSchedule(watched []bool) *Schedule {
	out := &Schedule{Misses: make([]int64, len(s.loads)), Response: make([]time.Duration, len(s.loads)), watched: watched}
	for _, w := range watched {
		if w {
			out.open++
		}
	}
	return out
}

func (out *Schedule) record(task int, response, deadline time.Duration) {
	if response <= deadline {
		out.Response[task] = max(out.Response[task], response)
		return
	}
	if out.Misses[task]++; out.Misses[task] == 1 && out.watched[task] {
		out.open--
	}
}

// Missed reports whether any job was found late.
func (out *Schedule) Missed() bool {
	return slices.ContainsFunc(out.Misses, func(n int64) bool { return n > 0 })
}

// Safe reports, for each task, whether it is proved that no errors can make a job
// released in [0, horizon) miss its deadline.
func (s *Set) Safe(horizon time.Duration) []bool {
	safe, watched := make([]bool, len(s.loads)), make([]bool, len(s.loads))
	if s.byDeadline {
		passes, _ := s.Demand()
		safe = slices.Repeat([]bool{passes}, len(s.loads))
	} else {
		for i, t := range s.Responses().Time {
			safe[i] = t > 0
		}
	}
	// Each test has two variants, of which neither proves all that the other does.
	test, variants := s.walk, []bool{false}
	if s.blocks {
		test, variants = s.explore, []bool{true, false}
	} else if slices.ContainsFunc(s.loads, func(l load) bool { return l.pool >= 0 }) {
		variants = []bool{false, true}
	}
	for _, variant := range variants {
		for i := range watched {
			watched[i] = !safe[i] && s.loads[i].worst <= s.loads[i].deadline
		}
		if !slices.Contains(watched, true) || !s.affordable(horizon) {
			break
		}
		if out := test(s.newSchedule(watched), horizon, variant); out.Whole {
			for i := range safe {
				safe[i] = safe[i] || out.Misses[i] == 0
			}
		}
	}
	return safe
}

// FirstMiss goes through the jobs released in [0, horizon) in their worst case, until
// one misses. If none does in the whole horizon, none can. A miss that it finds can
// occur if the set is attained and, where jobs block, [Set.Discrete].
func (s *Set) FirstMiss(horizon time.Duration) *Schedule {
	out := s.newSchedule(slices.Repeat([]bool{true}, len(s.loads)))
	if out.open = 1; s.blocks {
		return s.explore(out, horizon, false)
	}
	return s.walk(out, horizon, true)
}

// Misses returns how many jobs of each task, of those released in [0, horizon), miss
// their deadlines. It returns nil if errors can change that, or the jobs are too many.
func (s *Set) Misses(horizon time.Duration) []int64 {
	varies := func(l load) bool { return l.recoveries > 0 || l.shortest < l.base }
	if slices.ContainsFunc(s.loads, varies) || !s.affordable(horizon) {
		return nil
	}
	out := s.newSchedule(make([]bool, len(s.loads)))
	if out.open = 1; s.blocks {
		s.explore(out, horizon, false)
	} else {
		s.walk(out, horizon, false)
	}
	if !out.Whole {
		return nil
	}
	return out.Misses
}

// affordable is false if a test is sure to run out of work before the horizon's last job.
func (s *Set) affordable(horizon time.Duration) bool {
	var jobs float64
	for i := range s.loads {
		jobs += float64(model.Releases(horizon-s.loads[i].offset, s.loads[i].period))
	}
	if s.blocks {
		return jobs*float64(s.exploreCost()) <= float64(s.Work)
	}
	return jobs*walkCost <= float64(s.Work)
}

// Discrete reports whether a job can take every length that is counted for it.
// That is not so where traps cut executions short, or a pool's periods can overlap.
func (s *Set) Discrete() bool {
	return !slices.ContainsFunc(s.loads, func(l load) bool { return l.cut || l.pool >= 0 && l.deadline > l.period })
}

// Hyperperiod returns the least common multiple of the periods, or
// [model.Forever] if that is less.
func (s *Set) Hyperperiod() time.Duration {
	hyper := time.Duration(1)
	for i := 0; i < len(s.loads) && hyper < model.Forever; i++ {
		gcd, rest := hyper, s.loads[i].period
		for rest != 0 {
			gcd, rest = rest, gcd%rest
		}
		hyper = model.Times(int64(hyper/gcd), s.loads[i].period)
	}
	return hyper
}
