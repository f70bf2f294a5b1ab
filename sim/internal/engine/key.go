package engine

import "github.com/upset/upset/sim"

// key holds a job's rank, task and index. The smaller key runs first.
type key uint64

const (
	jobBits  = 24
	taskBits = 64 - 2*jobBits

	// MaxJobs is the most that a track holds: a horizon, with room for the jobs around it.
	MaxJobs = 1<<jobBits - 2

	// These do not compile if the model's limits outgrow a key.
	_ uint = MaxJobs - sim.MaxJobs
	_ uint = 1<<taskBits - sim.MaxTasks
)

func keyOf(job *Job, index int) key {
	return key(job.Rank)<<(taskBits+jobBits) | key(job.Task)<<jobBits | key(index)
}

func (k key) job() int32  { return int32(k & (1<<jobBits - 1)) }
func (k key) task() int32 { return int32(k >> jobBits & (1<<taskBits - 1)) }

// insert adds a key to a stack that has its smallest on top. A job just released
// is seldom less urgent than many that wait.
func insert(stack []key, k key) []key {
	i := len(stack)
	stack = append(stack, k)
	for ; i > 0 && stack[i-1] < k; i-- {
		stack[i] = stack[i-1]
	}
	stack[i] = k
	return stack
}
