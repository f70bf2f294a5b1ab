package scripted

import (
	"math/bits"
	"sync"
	"sync/atomic"
	"time"

	"github.com/upset/upset/faults"
)

// state is all that a script can see of a job.
type state struct {
	wcet   time.Duration
	memory [4]int32
	last   faults.Class
}

// hash mixes by wide multiplication, with two of wyhash's constants and the golden ratio.
func (s *state) hash() uint64 {
	pair := func(i int) uint64 { return uint64(uint32(s.memory[i])) | uint64(s.memory[i+1])<<32 }
	high, low := bits.Mul64(pair(0)^0xa0761d6478bd642f, pair(2)^0xe7037ed1a0b428db)
	high, low = bits.Mul64(high^low^uint64(s.wcet)<<2^uint64(s.last), 0x9e3779b97f4a7c15)
	return high ^ low
}

// entry is a state, and the root of the tree of what the script does in it.
type entry struct {
	state state
	root  atomic.Pointer[node]
}

// table is a hash table that only grows, with linear probing. Readers take no lock and
// write nothing, so workers do not contend. One that still holds the slots from before a
// growth can only miss an entry, and then finds it under the lock.
type table struct {
	slots atomic.Pointer[slots]
	mutex sync.Mutex // for writers
	count int
}

// slots has a length that is a power of two, and is at most half full.
type slots []atomic.Pointer[entry]

// seek returns the slot of a state and its entry, or else a free slot and nil.
func (all slots) seek(s *state) (*atomic.Pointer[entry], *entry) {
	for i := s.hash(); ; i++ {
		slot := &all[i&uint64(len(all)-1)]
		if e := slot.Load(); e == nil || e.state.wcet == s.wcet && e.state.last == s.last && e.state.memory == s.memory {
			return slot, e
		}
	}
}

// find returns the root of a state's tree, or nil.
func (t *table) find(s *state) *node {
	if all := t.slots.Load(); all != nil {
		if _, e := all.seek(s); e != nil {
			return e.root.Load()
		}
	}
	return nil
}

// add returns the entry of a state, which it makes if need be.
func (t *table) add(s state) *entry {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if all := t.slots.Load(); all == nil || 2*t.count >= len(*all) {
		t.grow()
	}
	slot, e := t.slots.Load().seek(&s)
	if e == nil {
		e = &entry{state: s}
		slot.Store(e)
		t.count++
	}
	return e
}

func (t *table) grow() {
	var old slots
	if all := t.slots.Load(); all != nil {
		old = *all
	}
	grown := make(slots, max(2*len(old), 64))
	for i := range old {
		if e := old[i].Load(); e != nil {
			slot, _ := grown.seek(&e.state)
			slot.Store(e)
		}
	}
	t.slots.Store(&grown)
}
