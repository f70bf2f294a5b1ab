package engine

import (
	"cmp"
	"slices"
	"time"
)

// services is the engine as the kernel that is being asked sees it.
type services Engine

// Chance implements kernels.Engine. An answer that is certain is no choice.
func (s *services) Chance(p float64) bool {
	likelier := p >= 0.5
	if !(p > 0 && p < 1) {
		return likelier
	}
	s.coin = chanceOdds(p)
	s.choice.Slot++
	if (*Engine)(s).choose(s.asking, &s.coin, Timing{}).Option == 0 {
		return likelier
	}
	s.asking.history.Flips++
	(*Engine)(s).witness(Incident{Cause: Draw, Choice: s.choice.Address})
	return !likelier
}

// Take implements kernels.Engine.
func (s *services) Take(amount int64) bool {
	level := s.level()
	if level == nil || amount < 0 || *level < amount {
		return false
	}
	*level -= amount
	return true
}

// Reclaim implements kernels.Engine.
func (s *services) Reclaim() {
	if level := s.level(); level != nil {
		*level += int64(s.asking.saved)
		s.asking.saved = 0
	}
}

// level is what a pool holds for the jobs of one release.
type level struct {
	release time.Duration
	pool    int
	value   int64
}

// level returns the asking job's pool, filled if this is its first use, or nil. The levels
// are kept in order, and only while a job can draw on them.
func (s *services) level() *int64 {
	task := &s.track.Tasks[s.asking.key.task()]
	if task.Pool < 0 {
		return nil
	}
	full := level{s.track.Jobs[s.asking.key.job()].Release, task.Pool, s.track.Pools[task.Pool].Size}
	order := func(a, b level) int { return cmp.Or(cmp.Compare(a.release, b.release), cmp.Compare(a.pool, b.pool)) }
	i, found := slices.BinarySearchFunc(s.levels, full, order)
	if !found {
		oldest := s.now - s.track.longestDeadline
		if s.track.Features&Continues != 0 {
			oldest = s.track.Jobs[(*Engine)(s).Oldest()].Release
		}
		s.levels = slices.DeleteFunc(s.levels, func(l level) bool { return l.release < oldest })
		i, _ = slices.BinarySearchFunc(s.levels, full, order)
		s.levels = slices.Insert(s.levels, i, full)
	}
	return &s.levels[i].value
}

// drawsOn reports whether some live job may yet draw on a level, and finds it other than full.
func (s *State) drawsOn(t *Track, l level) bool {
	if l.value == t.Pools[l.pool].Size {
		return false
	}
	var room [64]int32
	return slices.ContainsFunc(s.appendLive(room[:0], t, MaxJobs), func(job int32) bool {
		return t.Jobs[job].Release == l.release && t.Tasks[t.Jobs[job].Task].Pool == l.pool
	})
}
