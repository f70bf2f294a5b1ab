package twin

import (
	"slices"
	"time"

	"github.com/upset/upset/sim"
)

// services answers one call of a job's kernel.
type services struct {
	*run
	job   *job
	draws int
}

type poolID struct {
	node, pool int
	release    time.Duration
}

func (s *services) Chance(p float64) bool {
	if p <= 0 || p >= 1 {
		return p >= 1
	}
	s.draws++
	return s.script.Chance(s.job.JobID, s.job.execution, s.draws, p)
}

func (s *services) Take(amount int64) bool {
	id, ok := s.pool()
	if !ok || s.pools[id.node][id.pool].Size-s.used[id] < amount {
		return false
	}
	s.used[id] += amount
	return true
}

func (s *services) Reclaim() {
	if id, ok := s.pool(); ok {
		s.used[id] -= int64(s.job.saved)
		s.job.saved = 0
	}
}

func (s *services) pool() (poolID, bool) {
	p := slices.IndexFunc(s.pools[s.job.Node], func(p sim.Pool) bool { return slices.Contains(p.Tasks, s.job.Task) })
	return poolID{s.job.Node, p, s.job.Release}, p >= 0
}
