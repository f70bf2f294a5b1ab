package liu

import "math/bits"

// A frontier is a set of states that merges those with the same cells. It keeps
// them in order of arrival, so that every sum over it repeats to the last bit.
type frontier struct {
	states []state
	// slots is a hash table with linear probing, of indexes into states plus one.
	slots []int32
}

// reset empties the frontier, and prepares it for about that many states.
func (f *frontier) reset(expect int) {
	f.states = f.states[:0]
	f.resize(expect)
}

func (f *frontier) resize(expect int) {
	size := 4 << bits.Len(uint(expect))
	if size > cap(f.slots) {
		f.slots = make([]int32, size)
	}
	f.slots = f.slots[:size]
	clear(f.slots)
	for i := range f.states {
		*f.slot(&f.states[i]) = int32(i + 1)
	}
}

func (f *frontier) add(s *state) {
	slot := f.slot(s)
	if *slot != 0 {
		f.states[*slot-1].join(s)
		return
	}
	f.states = append(f.states, *s)
	*slot = int32(len(f.states))
	if 2*len(f.states) > len(f.slots) {
		f.resize(len(f.states))
	}
}

// slot returns the place of s in the table, which holds 0 if s is new.
func (f *frontier) slot(s *state) *int32 {
	const golden = 0x9e3779b97f4a7c15
	hash := ((uint64(s.errors)*golden+uint64(s.held.cell))*golden + uint64(s.load.cell)) * golden
	first, _ := bits.Mul64(hash, uint64(len(f.slots)))
	for i := int(first); ; i++ {
		slot := &f.slots[i&(len(f.slots)-1)]
		if *slot == 0 {
			return slot
		}
		if o := &f.states[*slot-1]; o.load.cell == s.load.cell && o.held.cell == s.held.cell && o.errors == s.errors {
			return slot
		}
	}
}
