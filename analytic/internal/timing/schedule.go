package timing

import (
	"slices"
	"time"

	"github.com/upset/upset/analytic/internal/model"
)

// Schedule is what a test learns by going through the jobs of a horizon.
type Schedule struct {
	// Misses counts the times that a job of each task was found late. In a fixed set,
	// that is its number of missed deadlines.
	Misses []int64
	// Response is the longest response time that was found for each task.
	Response []time.Duration
	// Whole is false if the test stopped before the last job.
	Whole bool

	// watched marks the tasks whose misses matter, and open counts those that have
	// yet to miss. The test stops when none is left.
	watched []bool
	open    int
}

// newSchedule watches no task, and so never stops early, if watched is nil.
func (s *Set) newSchedule(watched []bool) *Schedule {
	out := &Schedule{Misses: make([]int64, len(s.loads)), Response: make([]time.Duration, len(s.loads)), watched: watched}
	for _, w := range watched {
		if w {
			out.open++
		}
	}
	if watched == nil {
		out.open = 1
	}
	return out
}

func (out *Schedule) record(task int, response, deadline time.Duration) {
	if response <= deadline {
		out.Response[task] = max(out.Response[task], response)
		return
	}
	if out.Misses[task]++; out.Misses[task] == 1 && out.watched != nil && out.watched[task] {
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
	tests := []func() *Schedule{func() *Schedule { return s.walk(horizon, false, watched) }}
	switch {
	case s.blocks:
		tests = []func() *Schedule{
			func() *Schedule { return s.explore(horizon, true, watched) },
			func() *Schedule { return s.explore(horizon, false, watched) },
		}
	case slices.ContainsFunc(s.loads, func(l load) bool { return l.pool >= 0 }):
		tests = append(tests, func() *Schedule { return s.walk(horizon, true, watched) })
	}
	for _, test := range tests {
		for i := range watched {
			watched[i] = !safe[i] && s.loads[i].worst <= s.loads[i].deadline
		}
		if !slices.Contains(watched, true) {
			break
		}
		if out := test(); out.Whole {
			for i := range safe {
				safe[i] = safe[i] || out.Misses[i] == 0
			}
		}
	}
	return safe
}

// Worst goes through the jobs released in [0, horizon) in their worst case. If it
// finds no miss in the whole horizon, there can be none. A miss that it finds is
// one that can occur if the set is attained and, where jobs block, [Set.Discrete].
// In a fixed set it counts the misses.
func (s *Set) Worst(horizon time.Duration) *Schedule {
	if s.blocks {
		return s.explore(horizon, false, nil)
	}
	return s.walk(horizon, !s.Fixed(), nil)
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
