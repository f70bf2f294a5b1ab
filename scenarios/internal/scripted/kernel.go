package scripted

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
)

// maxNodes bounds what a kernel remembers, to some 50 MB. Past it, the script runs
// each time for whatever is new.
const maxNodes = 1 << 18

// halt is no action, so the engine stops at it and asks the kernel's owner why.
const halt = kernels.RunAgain + 1

// Kernel runs a program, and remembers its answers. It is safe for many goroutines.
//
// What a script does in a state is a tree: each inner node is a question to the engine,
// with a branch for each answer, and each leaf is a step. Next walks the tree, and asks the
// engine just what the script would. The script runs only where a branch is missing.
type Kernel struct {
	program *Program
	trees   table
	nodes   atomic.Int64
	// pools holds the size for each [kernels.Frame].
	pools sync.Map
	// mistake is the first that the script has made.
	mistake atomic.Pointer[Mistake]
}

// New returns a kernel that has met no state yet.
func New(p *Program) *Kernel { return &Kernel{program: p} }

// kind tells the nodes apart.
type kind uint8

const (
	leaf kind = iota
	chance
	take
	reclaim
)

// question is a call of a [kernels.Engine].
type question struct {
	kind   kind
	p      float64
	amount int64
}

func (q *question) put(e kernels.Engine) bool {
	switch q.kind {
	case chance:
		return e.Chance(q.p)
	case take:
		return e.Take(q.amount)
	default:
		e.Reclaim()
		return false
	}
}

// node is a part of a tree. Once it is in one, only its branches change, from nil.
type node struct {
	question
	no, yes atomic.Pointer[node]
	// step and memory are a leaf's.
	step   kernels.Step
	memory [4]int32
	// parent is nil at the root.
	parent *node
}

func (n *node) branch(answer bool) *atomic.Pointer[node] {
	if answer {
		return &n.yes
	}
	return &n.no
}

// Next implements [kernels.Kernel].
func (k *Kernel) Next(job *kernels.Job) kernels.Step {
	s := state{job.WCET, job.Memory, job.Last}
	n := k.trees.find(&s)
	if n == nil {
		n = k.learn(s, job.Engine, nil, false)
	}
	for n.kind != leaf {
		answer := n.put(job.Engine)
		child := n.branch(answer).Load()
		if child == nil {
			child = k.learn(s, job.Engine, n, answer)
		}
		n = child
	}
	job.Memory = n.memory
	return n.step
}

// learn runs the script for the branch that is missing under a node or, if that is nil, for
// a new state. It returns the leaf. The engine has answered the questions down to that
// branch, and must not hear them twice, so their answers are replayed to the script.
func (k *Kernel) learn(s state, e kernels.Engine, under *node, answer bool) *node {
	var replay []bool // the last answer first
	if under != nil {
		replay = append(replay, answer)
		for n := under; n.parent != nil; n = n.parent {
			replay = append(replay, n.parent.yes.Load() == n)
		}
	}
	first := &node{parent: under}
	last, added := first, int64(1)
	step, memory, mistake := k.program.runNext(s, func(q question) bool {
		if n := len(replay) - 1; n >= 0 {
			given := replay[n]
			replay = replay[:n]
			return given
		}
		given, child := q.put(e), &node{parent: last}
		last.question = q
		last.branch(given).Store(child)
		last = child
		added++
		return given
	})
	if mistake != nil {
		k.mistake.CompareAndSwap(nil, mistake)
		step.Action = halt
	}
	last.step, last.memory = step, memory

	// If another goroutine was first, it has stored the same question.
	switch {
	case k.nodes.Add(added) > maxNodes:
	case under == nil:
		k.trees.add(s).root.CompareAndSwap(nil, first)
	default:
		under.branch(answer).CompareAndSwap(nil, first)
	}
	return last
}

// PoolSize is the Pool of a [kernels.Sharer], for a program that [Program.Shares]. It has
// another name so that the kernels of other programs are no Sharers.
func (k *Kernel) PoolSize(frame kernels.Frame) int64 {
	if size, known := k.pools.Load(frame); known {
		return size.(int64)
	}
	size, mistake := k.program.runPool(frame)
	k.mistake.CompareAndSwap(nil, mistake)
	k.pools.Store(frame, int64(size))
	return int64(size)
}

// Mistake returns the first that the script has made under this kernel, or nil.
func (k *Kernel) Mistake() *Mistake { return k.mistake.Load() }

// Try ends a job's first execution in each class, so that the plainest mistakes show
// before a run. Chance gives its likelier answer, and the pool is never short.
func (k *Kernel) Try(wcet time.Duration) {
	for class := range faults.Class(faults.Classes) {
		k.Next(&kernels.Job{WCET: wcet, Last: class, Engine: usual{}})
	}
}

// usual is the engine of [Kernel.Try].
type usual struct{}

func (usual) Chance(p float64) bool { return p >= 0.5 }
func (usual) Take(int64) bool       { return true }
func (usual) Reclaim()              {}
