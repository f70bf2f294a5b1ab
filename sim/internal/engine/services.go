package engine

import (
	"time"

	"github.com/upset/upset/sim/internal/parallel"
)

// services is the engine as the running job's kernel sees it.
type services Engine

func (s *services) running() *active { return &s.started[len(s.started)-1] }

// Chance implements kernels.Engine. An answer that is certain is no choice.
func (s *services) Chance(p float64) bool {
	likelier := p >= 0.5
	if !(p > 0 && p < 1) {
		return likelier
	}
	a := s.running()
	s.coin = chanceOdds(p)
	s.choice.Slot++
	if (*Engine)(s).choose(a, &s.coin, s.now).Option == 0 {
		return likelier
	}
	a.history.Flips++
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
	if level, a := s.level(), s.running(); level != nil {
		*level += int64(a.saved)
		a.saved = 0
	}
}

// pool holds a shared budget's level for each period that can still have jobs
// running: more than one where the deadline exceeds the period.
type pool []level

type level struct {
	run    uint64
	period time.Duration
	value  int64
}

func newPools(t *Track) []pool {
	pools := make([]pool, len(t.Pools))
	for p := range pools {
		periods := int64(1)
		for _, i := range t.Pools[p].Tasks {
			task := &t.Tasks[i]
			periods = max(periods, min(task.Jobs, int64(task.Deadline/task.Period)+1))
		}
		pools[p] = parallel.Private[level](int(periods), int(periods))
	}
	return pools
}

// level returns the running job's pool, filled if this is its first use, or nil.
func (s *services) level() *int64 {
	a := s.running()
	task := &s.track.Tasks[a.key.task()]
	if task.Pool < 0 {
		return nil
	}
	p, period := s.pools[task.Pool], (a.deadline-task.Deadline)/task.Period
	l := &p[int(period)%len(p)]
	if l.run != s.run || l.period != period {
		*l = level{run: s.run, period: period, value: s.track.Pools[task.Pool].Size}
	}
	return &l.value
}
