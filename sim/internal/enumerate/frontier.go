package enumerate

import (
	"bytes"
	"container/heap"
	"hash/maphash"

	"github.com/upset/upset/sim/internal/engine"
)

// entry is a state with its weights.
type entry struct {
	state   engine.State
	key     []byte
	weights []float64
	hash    uint64
	// serial orders the states of one instant, so that sums do not depend on the hash.
	serial int64
}

// bytes returns about how much memory an entry takes. A byte of the key stands for up to 16 of the state.
func (e *entry) bytes() int { return 1024 + 17*len(e.key) + 8*len(e.weights) }

// frontier holds the states that are yet to be expanded.
type frontier struct {
	track *engine.Track
	// index finds a state by its hash. Should two differ and share one, the second is just not merged.
	index map[uint64]*entry
	queue queue
	spare []*entry
	// room is the memory left.
	room   int
	serial int64
	key    []byte
}

var seed = maphash.MakeSeed()

// add merges a state into the frontier, and returns false if there is no room for it.
func (f *frontier) add(state *engine.State, weights []float64) bool {
	f.key = state.AppendKey(f.key[:0], f.track)
	hash := maphash.Bytes(seed, f.key) + uint64(state.Now())*0x9e3779b97f4a7c15
	twin := f.index[hash]
	if twin != nil && twin.state.Now() == state.Now() && bytes.Equal(twin.key, f.key) {
		for i, w := range weights {
			twin.weights[i] += w
		}
		return true
	}
	if f.room < 0 {
		return false
	}
	var e *entry
	if n := len(f.spare); n > 0 {
		e, f.spare = f.spare[n-1], f.spare[:n-1]
	} else {
		e = new(entry)
	}
	e.state.Set(state)
	e.key, e.weights = append(e.key[:0], f.key...), append(e.weights[:0], weights...)
	e.hash, e.serial = hash, f.serial
	f.serial++
	f.room -= e.bytes()
	f.index[hash] = e
	heap.Push(&f.queue, e)
	return true
}

// pop removes the earliest state, or returns nil.
func (f *frontier) pop() *entry {
	if len(f.queue) == 0 {
		return nil
	}
	e := f.queue[0]
	heap.Pop(&f.queue)
	delete(f.index, e.hash)
	f.room += e.bytes()
	return e
}

// recycle takes back an entry that pop returned.
func (f *frontier) recycle(e *entry) { f.spare = append(f.spare, e) }

// queue is a heap of entries, earliest first.
type queue []*entry

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }

func (q queue) Less(i, j int) bool {
	a, b := q[i].state.Now(), q[j].state.Now()
	return a < b || a == b && q[i].serial < q[j].serial
}

func (q *queue) Push(e any) { *q = append(*q, e.(*entry)) }

func (q *queue) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}
