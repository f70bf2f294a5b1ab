package engine

import "math"

// Address names a choice. For a job's execution, Slot 0 is its class, and the next slots
// are the kernel's calls to Chance when it has ended. [Address.Cause] tells those from the others.
type Address struct {
	Job, Execution, Slot int32
}

// Cause is what a choice is about.
type Cause uint8

// The causes.
const (
	Transient Cause = iota // the class of an execution, at the node's own rate
	Draw                   // a kernel's call to Chance
	Strike                 // the faults that a burst adds to a slice of an execution
	Onset                  // whether a burst begins, and when
	Death                  // whether a processor dies, and when
	Size                   // how long a job takes
	Delay                  // how long after its release it is ready
)

// firstStrike is the first of an execution's slots for bursts. Each slice has two: its
// traps, and its other faults.
const firstStrike = 1 << 24

// The Execution of a job's draws. They come before its other choices in the order of addresses.
const (
	delayExecution = math.MinInt32 + 1 + iota
	sizeExecution
)

func deathOf(processor int) Address { return Address{Execution: -1, Slot: int32(processor) + 1} }

// onsetOf names the nth burst, from 1, after a job's release.
func onsetOf(job int32, processor int, n int32) Address {
	return Address{job, -2 - int32(processor), n}
}

// Cause returns what the choice is about.
func (a Address) Cause() Cause {
	switch {
	case a.Slot == 0:
		return Transient
	case a.Execution == sizeExecution:
		return Size
	case a.Execution == delayExecution:
		return Delay
	case a.Execution == -1:
		return Death
	case a.Execution < 0:
		return Onset
	case a.Slot >= firstStrike:
		return Strike
	}
	return Draw
}

// Varies reports whether the choice is a draw from a [Law].
func (a Address) Varies() bool { return a.Execution <= sizeExecution }

// Processor returns that of a death or an onset.
func (a Address) Processor() int {
	if a.Execution == -1 {
		return int(a.Slot) - 1
	}
	return int(-2 - a.Execution)
}

// Sort numbers the kinds of choice. It tells apart the causes, a kernel's successive
// draws, the processors that can die, and the first burst after a release from later ones.
func (a Address) Sort() uint32 {
	slot, cause := a.Slot, a.Cause()
	switch cause {
	case Strike:
		slot %= 2
	case Onset:
		slot = min(slot, 2)
	}
	return uint32(slot)<<3 | uint32(cause)
}
