package twin

import (
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
)

// Kind is the kind of an event.
type Kind uint8

// The kinds.
const (
	Released  Kind = iota
	Ran            // the job had its node from At to Until
	Completed      // an execution ended, of Class
	Ended          // the kernel ended the job with Action
	Missed
	Voted // the replicas of Job voted for Action, which is RunAgain for a miss
	Sent  // the bus carried a message from Job to To, from At to Until
)

// Event is one entry of the log.
type Event struct {
	Kind Kind
	// Execution, from 0, is the one that ran or completed. Version and FullSpeed are its step's.
	Execution int32
	Version   uint8
	FullSpeed bool
	// Done is how long the execution had run at At. It is negative while overhead is left.
	Done      time.Duration
	Job, To   JobID
	At, Until time.Duration
	Class     faults.Class
	Action    kernels.Action
	// Replica marks the end of a job that only counts in a vote.
	Replica bool
	// Tolerated marks a failure that is no violation.
	Tolerated bool
}
