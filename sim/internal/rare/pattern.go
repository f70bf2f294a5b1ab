package rare

import (
	"cmp"
	"slices"

	"github.com/upset/upset/sim/internal/engine"
)

// pattern is a set of faults, in order of address.
type pattern []fault

func compareAddresses(a, b engine.Address) int {
	if a.Job != b.Job {
		return cmp.Compare(a.Job, b.Job)
	}
	return cmp.Or(cmp.Compare(a.Execution, b.Execution), cmp.Compare(a.Slot, b.Slot))
}

func (p pattern) sort() {
	slices.SortFunc(p, func(a, b fault) int { return compareAddresses(a.Address, b.Address) })
}

func (p pattern) find(a engine.Address) (int, bool) {
	return slices.BinarySearchFunc(p, a, func(f fault, a engine.Address) int { return compareAddresses(f.Address, a) })
}

// without removes the fault at index i, in place. With closeUp, a faulty execution
// goes altogether, and the job's later faults move one execution forward.
func (p pattern) without(i int, closeUp bool) pattern {
	gone := p[i]
	if !closeUp || gone.Slot > 0 {
		return slices.Delete(p, i, i+1)
	}
	p = slices.DeleteFunc(p, func(f fault) bool { return f.Job == gone.Job && f.Execution == gone.Execution })
	p[i:].shift(gone.Job, -1)
	return p
}

// with adds a fault, in place. A faulty execution is inserted before the one that
// had its number.
func (p pattern) with(f fault) pattern {
	i, found := p.find(f.Address)
	if f.Slot == 0 {
		p[i:].shift(f.Job, 1)
	} else if found {
		return p
	}
	return slices.Insert(p, i, f)
}

// shift renumbers the leading faults of one job.
func (p pattern) shift(job, by int32) {
	for i := 0; i < len(p) && p[i].Job == job; i++ {
		p[i].Execution += by
	}
}

// fate makes a pattern a script: the faults that it lists strike, and no others.
func (p pattern) fate(c *engine.Choice) engine.Fate {
	if i, found := p.find(c.Address); found && c.Odds.P[p[i].Option] > 0 {
		return p[i].Fate
	}
	return engine.Fate{}
}
