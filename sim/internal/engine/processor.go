package engine

import (
	"math"
	"slices"
	"time"
)

// processor is the state of one node.
type processor struct {
	// waiting holds the ready jobs that have not started, most urgent last.
	waiting []key
	// started holds the running jobs, last, on top of those that they preempted.
	// Priorities are fixed, so the jobs resume in the reverse order.
	started []active
	// A waiting job with a key below bar takes a core. The bar is the key of the least urgent
	// running job masked by preempts, which has all bits set or none.
	bar, preempts key
	cores         int
	// death is never for one that survives.
	death time.Duration
	// bursts holds those that have been drawn, of which the first past are over.
	bursts []burst
	past   int
}

const anyKey = key(math.MaxUint64)

func (p *processor) empty() bool { return len(p.waiting)+len(p.started) == 0 }

// running returns the jobs that have a core, most urgent last.
func (p *processor) running() []active { return p.started[max(0, len(p.started)-p.cores):] }

// onCore returns the job that a core runs, or nil. Core 0 has the most urgent.
func (p *processor) onCore(core int) *active {
	if n := len(p.started) - 1 - core; n >= 0 && core < p.cores {
		return &p.started[n]
	}
	return nil
}

// push adds a running job. All but its key is left to the caller.
func (p *processor) push(k key) *active {
	n := len(p.started)
	if n == cap(p.started) {
		p.started = slices.Grow(p.started, 1)
	}
	p.started = p.started[:n+1]
	for ; n > 0 && p.started[n-1].key < k; n-- {
		p.started[n] = p.started[n-1]
	}
	p.started[n].key = k
	p.setBar()
	return &p.started[n]
}

// remove takes out a job that has started.
func (p *processor) remove(k key) {
	last := len(p.started) - 1
	if p.started[last].key != k {
		p.closeUp(k)
	}
	p.started = p.started[:last]
	p.setBar()
}

// closeUp moves the jobs above one down over it.
func (p *processor) closeUp(k key) {
	i := p.find(k)
	copy(p.started[i:], p.started[i+1:])
}

// find returns the place of a job among those that have started, or -1.
func (p *processor) find(k key) int {
	i := len(p.started) - 1
	for i >= 0 && p.started[i].key != k {
		i--
	}
	return i
}

func (p *processor) setBar() {
	p.bar = anyKey
	if n := len(p.started) - p.cores; n >= 0 {
		p.bar = p.started[n].key & p.preempts
	}
}
