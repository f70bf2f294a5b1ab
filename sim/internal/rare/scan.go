package rare

import (
	"math"
	"slices"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/internal/engine"
)

// A random search meets the ways to fail that many jobs share. It passes over those that few
// jobs have, or that need a narrow window of time, though they may be the likeliest. The scan
// tries every pattern of one fault, at every job and in every piece of time; then every pattern of
// two, and so on, for as long as it can afford to.

const (
	// scansWithin is how far below the best score a pattern is still tried.
	scansWithin = 9
	// A scan may dispatch leastScanJobs, and scanJobsPerJob more for each job of the track; timedScans
	// times as many where times matter.
	timedScans                    = 6
	leastScanJobs, scanJobsPerJob = 500_000, 100
	// maxScanFinds is how many patterns are kept whole. The others only add to their site.
	maxScanFinds = 2000
	maxScanDepth = 8
)

// scanner tries patterns in order of their number of faults.
type scanner struct {
	*searcher
	// best is the greatest score of a pattern that hits, and depth the faults of those being tried.
	best  float64
	depth int
	// deeper is set if some pattern of that depth was likely enough to extend.
	deeper bool
	// finds is a sample of the hits, of which there were so many.
	finds []find
	hits  int
	// masses sums the hits' probabilities, in units of exp(scale), by their first fault.
	sites   []site
	masses  map[site]float64
	scale   float64
	windows *windows
}

// step is a pattern in the order of its faults' choices, which need not be that of their addresses.
type step struct {
	faults []fault
	// timed indexes the last fault that has a time, or is open, and timing is that of its choice.
	timed  int
	timing engine.Timing
	// within is the piece of its times in which the later faults' choices are met.
	within piece
	// onlyTimed is set where the pattern is extended only by faults that have a time of their own.
	onlyTimed bool
	// share is the logarithm of the share of the times that the earlier timed faults stand for.
	share float64
}

// scan extends what a search found, and returns the distribution of first faults that it saw to hit.
func (s *searcher) scan(best float64, limit int64, into *windows) ([]find, *origin) {
	track := s.node.track
	c := &scanner{searcher: s, best: best, masses: map[site]float64{}, scale: math.NaN(), windows: into, deeper: true}
	allowance := leastScanJobs + scanJobsPerJob*int64(track.Len())
	if s.node.timed {
		allowance *= timedScans
	}
	limit = s.engine.Work + min(limit, allowance)
	outer := s.more
	defer func() { s.more = outer }()
	s.more = func() bool { return s.engine.Work < limit && s.engine.Err() == nil }
	stretches := track.StretchOf(track.Window[1]-1) + 1
	for c.depth = 1; c.depth <= maxScanDepth && c.deeper && s.more(); c.depth++ {
		c.deeper = false
		start := s.engine.Work
		for i := 0; i < stretches && s.more(); i++ {
			// A prime stride spreads a scan that is cut short over the track.
			c.scanStretch(i * 16_777_259 % stretches)
			// Without times to find, a depth that cannot be finished is not worth the rest.
			if need := float64(s.engine.Work-start) / float64(i+1) * float64(stretches); i >= 64 && !s.node.timed && need > 2*float64(limit-start) {
				limit = 0
			}
		}
	}
	o := &origin{}
	for _, at := range c.sites {
		o.add(at, c.masses[at])
	}
	return c.finds, o
}

func (c *scanner) scanStretch(stretch int) {
	c.source, c.lastJob = pattern(nil).fate, open
	c.episode(stretch)
	c.extend(step{timed: open}, 0)
}

// extend tries each further fault in the episode that has just been played.
func (c *scanner) extend(from step, score float64) {
	met := c.met
	if n := len(from.faults); n > 0 {
		met = met[1+slices.IndexFunc(met, func(m choiceMet) bool { return m.Address == from.faults[n-1].Address }):]
	}
	for _, at := range slices.Clone(met) {
		for option := faults.Class(1); option < engine.Options; option++ {
			if at.p[option] == 0 || score+math.Log(at.p[option]) < c.best-scansWithin || !c.more() {
				continue
			}
			if len(from.faults) == c.depth {
				c.deeper = true
				return
			}
			timing := at.timing.Of(option)
			timed := option == faults.Trap && c.node.timed
			if at.Varies() {
				timed = timing.Length > 1
			}
			if from.onlyTimed && !timed {
				continue
			}
			next := from
			next.faults = append(slices.Clip(from.faults), fault{at.Address, engine.Fate{Option: option, When: 0.5}})
			if timed {
				next.timed, next.timing, next.within = len(from.faults), timing, piece{0, timing.Length}
				if from.timed != open {
					low, high := from.within.quantiles(from.timing)
					next.share += math.Log((high - low) / float64(len(representatives)))
				}
			}
			c.visit(next)
		}
	}
}

// representatives are the places in a piece of time from which a pattern is extended by another timed fault.
var representatives = [...]float64{0.5, 0.98, 0.02}

// visit plays a pattern, at every piece of its last time.
func (c *scanner) visit(at step) {
	script := pattern(slices.Clone(at.faults))
	script.sort()
	if at.timed == open {
		c.settle(at, script, 0)
		return
	}
	i, _ := script.find(at.faults[at.timed].Address)
	for _, p := range c.pieces(script, i, at.timing, at.within) {
		low, high := p.quantiles(at.timing)
		for n, place := range representatives {
			at.within, at.onlyTimed = p, n > 0
			script[i].When = low + place*(high-low)
			at.faults[at.timed].When = script[i].When
			if c.settle(at, script, math.Log(high-low)) {
				c.windows.note(c.decisions, script[i].Address, p, c.finds[len(c.finds)-1].score)
				break
			}
			if len(script) == c.depth {
				break
			}
		}
	}
}

// settle plays a pattern, and notes its hit or extends it. It reports whether there was a hit to note.
func (c *scanner) settle(at step, script pattern, measure float64) bool {
	hit := c.replay(script)
	if len(c.struck) < len(script) {
		return false // some fault never struck, so this is a shorter pattern
	}
	score := c.odds + measure + at.share
	if !hit {
		c.extend(at, score)
		return false
	}
	if len(script) < c.depth {
		return false // it was noted at its own depth
	}
	c.best = max(c.best, score)
	if math.IsNaN(c.scale) {
		c.scale = score
	}
	first := c.site()
	if c.masses[first] == 0 {
		c.sites = append(c.sites, first)
	}
	c.masses[first] += math.Exp(max(-maxLogWeight, min(score-c.scale, maxLogWeight)))
	// The newest find is last. Once there are enough, the one before it takes a random place, or none.
	c.hits++
	if n := len(c.finds); n == maxScanFinds {
		if i := c.stream.IntN(c.hits); i < n {
			c.finds[i] = c.finds[n-1]
		}
		c.finds = c.finds[:n-1]
	}
	c.finds = append(c.finds, find{slices.Clone(c.struck), score, c.victim.Job, c.faulted})
	return true
}
