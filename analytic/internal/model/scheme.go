package model

import (
	"cmp"
	"time"

	"github.com/upset/upset/analytic"
)

// Segments is a number of a job's segments, and the length of each at full speed.
type Segments struct {
	Count int
	WCET  time.Duration
}

// Cut returns the segments of a task under checkpoint. The first are a nanosecond
// longer than the rest, unless there are none of them.
func Cut(t *analytic.Task) (first, rest Segments) {
	n := time.Duration(t.Recovery.Checkpoints)
	return Segments{int(t.WCET % n), (t.WCET + n - 1) / n}, Segments{int(n - t.WCET%n), t.WCET / n}
}

// ProgramWCET returns the length of one of the task's programs at full speed.
func ProgramWCET(t *analytic.Task, p analytic.Program) time.Duration { return cmp.Or(p.WCET, t.WCET) }

// Verdicts says what a program can lead to under recovery blocks: the next is called
// for, or its result passes though it is wrong, or it passes and is right.
func (c Classes) Verdicts(r *analytic.Recovery, p analytic.Program) (rejected, escaped, passed bool) {
	var designFault, falseAlarm float64
	if c.Design {
		designFault, falseAlarm = p.DesignFault, r.FalseAlarm
	}
	wrong, right := c.SDC || designFault > 0, designFault < 1
	rejected = c.Detected() || wrong && r.TestCoverage > 0 || right && falseAlarm > 0
	return rejected, wrong && r.TestCoverage < 1, right && falseAlarm < 1
}

// validScheme is valid for checkpoint, recovery blocks, n-version and duplex.
func validScheme(t *analytic.Task) bool {
	r := &t.Recovery
	for _, p := range r.Programs {
		if !between(p.WCET, 0, MaxTime) || !probabilities(p.DesignFault) {
			return false
		}
	}
	switch r.Kernel {
	case analytic.Checkpoint:
		return between(time.Duration(r.Checkpoints), 1, t.WCET) && r.Retries >= 0 &&
			between(r.Overhead, 0, MaxTime) && between(r.Rollback, 0, MaxTime)
	case analytic.RecoveryBlocks:
		return len(r.Programs) >= 1 && between(r.Overhead, 0, MaxTime) && probabilities(r.TestCoverage, r.FalseAlarm)
	case analytic.NVersion:
		return len(r.Programs) >= 2 && probabilities(r.CommonMode)
	default:
		return probabilities(r.Undetected)
	}
}
