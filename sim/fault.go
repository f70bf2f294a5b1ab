package sim

import (
	"time"

	"github.com/upset/upset/faults"
)

// Fault is one thing that goes wrong in one run. A system and a list of faults fix a
// run, which package trace shows.
type Fault struct {
	Kind FaultKind
	// Node indexes the system's nodes.
	Node int
	// Task indexes the node's tasks. It, Job and Execution, which count from 0, place
	// an ExecutionFault or an UnlikelyDraw. It and Job place a DrawnTime or a LateRelease.
	Task      int
	Job       int64
	Execution int
	// Draw counts, from 0, the kernel's draws after that execution whose answer is not certain.
	Draw int
	// Class is that of an ExecutionFault or a BurstFault.
	Class faults.Class
	// At is the time since the horizon began, and may be negative for a BurstOnset. For
	// an ExecutionFault that traps, it is how long the execution has run; zero means half of it.
	// For a DrawnTime it is the job's time at full speed, and for a LateRelease its delay.
	At time.Duration
	// Core is the one that a BurstFault hits. Core 0 runs the node's most urgent job, core 1 the next, and so on.
	Core int
}

// FaultKind says what a [Fault] is.
type FaultKind uint8

// The kinds of fault.
const (
	ExecutionFault FaultKind = iota // hits one execution of one job
	UnlikelyDraw                    // a kernel's call to Chance goes the less likely way
	BurstFault                      // hits whatever the node executed in the nanosecond before At
	BurstOnset                      // a burst begins; it does nothing but through its faults
	NodeDeath
	DrawnTime   // a job takes another time than its task's [Task.UsualTime]
	LateRelease // a job is ready only some time after its release
)

// InJob reports whether the fault is placed by its job, and not by its time.
func (f Fault) InJob() bool { return f.Kind <= UnlikelyDraw || f.Kind >= DrawnTime }
