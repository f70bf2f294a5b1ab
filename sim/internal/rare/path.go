package rare

import (
	"math"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/internal/engine"
)

// decision is a choice in an episode, what a policy may know of it, and its fate.
type decision struct {
	fault
	task int32
	// earlier counts the episode's faults before this choice.
	earlier int32
	// age is the time since the job's release, in steps of the node's grain.
	age     uint32
	history uint32
	p       [engine.Options]float64
}

// fault is a choice with its fate.
type fault struct {
	engine.Address
	engine.Fate
}

func (d *decision) site() site { return site{kind{d.Execution, d.Slot, d.Option}, d.task, d.Job} }

// path is an episode's choices, from its first fault until the target is hit.
type path struct {
	decisions []decision
	faults    int32
	grain     time.Duration
}

func newPath(track *engine.Track) path {
	shortest := track.Tasks[0].WCET
	for i := range track.Tasks {
		shortest = min(shortest, track.Tasks[i].WCET)
	}
	return path{grain: max(1, shortest/2)}
}

func (p *path) reset() { p.decisions, p.faults = p.decisions[:0], 0 }

// open appends a choice whose fate is yet to be settled.
func (p *path) open(c *engine.Choice) *decision {
	history := uint64(c.Slot)
	for _, count := range [...]int32{c.History.Ran[0], c.History.Ran[1], c.History.Ran[2], c.History.Ran[3], c.History.Flips} {
		history = history*61 + uint64(count)
	}
	p.decisions = append(p.decisions, decision{
		fault: fault{Address: c.Address}, task: c.Task, earlier: p.faults,
		age: uint32(c.Age / p.grain), history: uint32(history ^ history>>32), p: c.Odds.P,
	})
	return &p.decisions[len(p.decisions)-1]
}

func (p *path) settle(d *decision, fate engine.Fate) engine.Fate {
	if d.Fate = fate; fate.Option != faults.Benign {
		p.faults++
	}
	return fate
}

// logProduct multiplies probabilities without underflow, and with few logarithms.
type logProduct struct {
	log, recent float64
}

const flushBelow = 1e-140

func one() logProduct { return logProduct{recent: 1} }

func (l *logProduct) times(p float64) {
	if p < flushBelow || l.recent < flushBelow {
		l.log += math.Log(p) + math.Log(l.recent)
		l.recent = 1
		return
	}
	l.recent *= p
}

func (l *logProduct) total() float64 { return l.log + math.Log(l.recent) }

// logSum returns the logarithm of the sum of the numbers whose logarithms are given.
func logSum(logs []float64) float64 {
	top := math.Inf(-1)
	for _, l := range logs {
		top = max(top, l)
	}
	if math.IsInf(top, 0) {
		return top
	}
	var sum float64
	for _, l := range logs {
		sum += math.Exp(l - top)
	}
	return top + math.Log(sum)
}
