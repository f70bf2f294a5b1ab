package rare

import (
	"math"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/internal/engine"
)

// outcome is what came of playing faults out.
type outcome struct {
	hit bool
	// victim is the job that hit the target.
	victim engine.End
	// struck holds the faults of the last episode.
	struck pattern
	// score is the logarithm of how likely those faults are, against none.
	score float64
	// odds is the same without regard to their times.
	odds float64
	// course is a hash of the order of the choices and the ends in all the episodes played.
	course uint64
	// met holds the last episode's choices, those before its first fault too.
	met []choiceMet
	// faulted counts those of struck that are faults, or as rare.
	faulted int
}

type choiceMet struct {
	engine.Address
	p      odds
	timing engine.Timing
}

// player is the injector and the observer that plays chosen faults out.
type player struct {
	node   *Node
	engine *engine.Engine
	target engine.Target
	source func(*engine.Choice) engine.Fate
	// lastJob is the job at whose end to stop, or open.
	lastJob int32
	// draws is the most that a kernel has been seen to make after one execution.
	draws int32
	// most is how many faults may strike an episode.
	most int
	// passing is how many hits to let go by, so that a later one is the victim. passed counts them.
	passing, passed int
	outcome
	path
}

func (n *Node) newPlayer(e *engine.Engine, target engine.Target) *player {
	return &player{node: n, engine: e, target: target, most: math.MaxInt, path: n.newPath()}
}

// replay plays a pattern's episodes until one hits the target, and reports whether one did.
func (p *player) replay(script pattern) bool {
	track := p.node.track
	p.source, p.lastJob, p.hit, p.course, p.passed = script.fate, open, false, 0, 0
	for rest := script; len(rest) > 0 && !p.hit; {
		next := track.Start(p.episode(track.StretchOf(rest[0].Job)))
		i, _ := rest.find(engine.Address{Job: next, Execution: math.MinInt32})
		rest = rest[i:]
	}
	return p.hit
}

// hits counts the jobs that a pattern fails and that a probe may be aimed at: one, unless each counts for the target.
func (p *player) hits(script pattern) int {
	if !p.node.aimed() || p.target.Measure != engine.Mean {
		return 1
	}
	p.passing = math.MaxInt
	p.replay(script)
	p.passing = 0
	return max(1, p.passed)
}

// episode plays from the start of a stretch, and returns the stretch at which it ended.
func (p *player) episode(stretch int) int {
	p.outcome = outcome{struck: p.struck[:0], met: p.met[:0], course: p.course}
	p.reset()
	next, _ := p.engine.Run(stretch, engine.Always, p, p)
	p.struck.sort()
	return next
}

// Quiet implements [engine.Injector].
func (p *player) Quiet() float64 { return engine.Always }

// Decide implements [engine.Injector].
func (p *player) Decide(c *engine.Choice) engine.Fate {
	if p.hit {
		return engine.Fate{}
	}
	fate := p.source(c)
	if isFault(c, fate) && p.faulted >= p.most && fate.Option == engine.Far && c.Varies() {
		fate = engine.Fate{Option: engine.More, When: fate.When}
	}
	if isFault(c, fate) && p.faulted >= p.most {
		fate = engine.Fate{}
	} else if isFault(c, fate) {
		p.faulted++
	}
	if c.Cause() == engine.Draw {
		p.draws = max(p.draws, c.Slot)
	}
	p.met = append(p.met, choiceMet{c.Address, c.Odds.P, c.Timing})
	p.mix(c.Job, c.Execution<<8^c.Slot)
	if fate.Option != faults.Benign {
		p.strike(c, fate)
	}
	if len(p.struck) > 0 {
		p.settle(p.open(c), fate)
	}
	return fate
}

// isFault reports whether a fate is a fault, or a draw that is as rare.
func isFault(c *engine.Choice, fate engine.Fate) bool {
	return fate.Option != faults.Benign && (!c.Varies() || c.Odds.P[fate.Option] < likelyAbove)
}

// strike enters a fault in the outcome. A draw counts with the probability of its value, or one further out.
func (p *player) strike(c *engine.Choice, fate engine.Fate) {
	p.struck = append(p.struck, fault{c.Address, fate})
	odds := math.Log(c.Odds.P[fate.Option])
	if !c.Varies() {
		odds += c.Odds.Hazard
	}
	p.odds += odds
	p.score += odds
	if side := c.Timing.Of(fate.Option); c.Varies() {
		p.score += math.Log(side.Quantile(side.Time(fate)))
	} else if fate.Option == faults.Trap {
		p.score += math.Log(naturalTiming[binOf(fate.When)] / widestBin)
	}
}

// site returns that of the hit that was just played.
func (p *player) site() site {
	if p.node.aimed() {
		return p.node.victimSite(p.victim.Job)
	}
	return p.decisions[0].site()
}

// Ended implements [engine.Observer].
func (p *player) Ended(end *engine.End) bool {
	p.mix(end.Job, ^int32(end.Outcome))
	if p.node.track.Hits(p.target, end) && len(p.struck) > 0 {
		p.passed++
		p.hit, p.victim = p.passed > p.passing, *end
		for i, a := 0, p.node.aimAt(end.Job, nil); i < len(p.decisions) && p.hit && p.node.aimed(); i++ {
			a.relate(&p.decisions[i])
		}
	}
	return !p.hit && end.Job != p.lastJob && !p.node.track.Spoils(p.target, end) && !p.node.isLast(p.target, end)
}

// mix adds to the course, as FNV-1a does but a word at a time.
func (p *player) mix(a, b int32) {
	const prime = 1099511628211
	p.course = (p.course ^ uint64(uint32(a))<<32 ^ uint64(uint32(b))) * prime
	p.course ^= p.course >> 29
}

// reduce removes, in place, the faults that the hit does not need: none of those
// left can go on its own. It gives up when more returns false.
func (p *player) reduce(faults pattern, more func() bool) pattern {
	var trial pattern
	try := func() bool {
		if !p.replay(trial) {
			return false
		}
		faults = append(faults[:0], p.struck...)
		return true
	}
	for size := len(faults) / 2; size > 1; size /= 2 {
		for i := 0; i+size <= len(faults) && more(); {
			trial = append(append(trial[:0], faults[:i]...), faults[i+size:]...)
			if !try() {
				i += size
			}
		}
	}
	for i := len(faults) - 1; i >= 0 && len(faults) > 1 && more(); i = min(i, len(faults)) - 1 {
		trial = append(trial[:0], faults...).without(i, true)
		if !try() && faults[i].Slot == 0 {
			trial = append(trial[:0], faults...).without(i, false)
			try()
		}
	}
	return faults
}
