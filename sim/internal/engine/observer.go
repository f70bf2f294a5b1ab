package engine

import (
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
)

// Outcome is how a job ended.
type Outcome uint8

// The outcomes. A kernel's final action converts to one.
const (
	Correct = Outcome(kernels.Deliver)
	SDC     = Outcome(kernels.DeliverWrong)
	DUE     = Outcome(kernels.GiveUp)
	Miss    = Outcome(kernels.RunAgain)
)

// Outcomes is a set of outcomes.
type Outcomes uint8

// Failures is every outcome but Correct.
const Failures = Outcomes(1<<SDC | 1<<DUE | 1<<Miss)

// Set returns the set that holds only o.
func (o Outcome) Set() Outcomes { return 1 << o }

// Has reports whether o is in the set.
func (s Outcomes) Has(o Outcome) bool { return s&o.Set() != 0 }

// End is the record of a job that has ended.
type End struct {
	Job, Task int32
	Outcome   Outcome
	// Tolerated marks a failure that is no violation, and Aborted a job that did not run to its
	// end. BestEffort is that of the task.
	Tolerated, Aborted, BestEffort bool
	// Ran counts the executions that finished, by class.
	Ran [faults.Classes]int32
	// Busy is the processor time that the job took.
	Busy time.Duration
	// At is when it ended, unless it was aborted.
	At time.Duration
}

// Observer is told of every job that ends, except those that the injector was
// never asked about and that ended as their task's [Task.Clean] does.
type Observer interface {
	// Ended returns false to abandon the run.
	Ended(end *End) bool
}

// ObserverFunc makes a function an [Observer].
type ObserverFunc func(end *End) bool

// Ended implements [Observer].
func (f ObserverFunc) Ended(end *End) bool { return f(end) }
