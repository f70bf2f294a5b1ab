package model

import (
	"slices"
	"time"

	"github.com/upset/upset/analytic"
)

// Scheme reports whether the kernel is one of the classical software schemes, whose
// jobs [DemandOf] describes.
func Scheme(k analytic.Kernel) bool {
	return k == analytic.Checkpoint || k == analytic.RecoveryBlocks || k == analytic.NVersion || k == analytic.Duplex
}

// Demand is the processor time that one job takes, were there no deadline.
type Demand struct {
	// Base is a job without errors, which has Executions of them.
	Base       time.Duration
	Executions int
	// A job has at most Recoveries, each of at most Step.
	Recoveries int64
	Step       time.Duration
	// Worst is the longest job that can occur.
	Worst time.Duration
	// First is the first execution, and Longest the longest that can run.
	First, Longest time.Duration
}

// DemandOf returns the demand of a task under a [Scheme], whose executions can take
// the given classes.
func DemandOf(t *analytic.Task, c Classes) Demand {
	r, f := &t.Recovery, Frequency(t)
	var d Demand
	switch r.Kernel {
	case analytic.Checkpoint:
		first, rest := Cut(t)
		d.First, d.Executions = ExecutionTime(first.WCET, f), r.Checkpoints
		work := Add(Times(int64(first.Count), d.First), Times(int64(rest.Count), ExecutionTime(rest.WCET, f)))
		d.Base, d.Step = Add(work, Times(int64(r.Checkpoints-1), r.Overhead)), Add(r.Rollback, d.First)
		if c.Detected() {
			d.Recoveries = int64(r.Retries)
		}
		d.Worst = Add(d.Base, Times(d.Recoveries, d.Step))
	case analytic.RecoveryBlocks:
		d.First, d.Executions = programTime(t, 0), 1
		d.Base, d.Worst = d.First, d.First
		for i, p := range r.Programs[:len(r.Programs)-1] {
			if rejected, _, _ := c.Verdicts(r, p); !rejected {
				break
			}
			next := programTime(t, i+1)
			d.Recoveries, d.Step = d.Recoveries+1, max(d.Step, Add(r.Overhead, next))
			d.Worst, d.Longest = Add(d.Worst, Add(r.Overhead, next)), max(d.Longest, next)
		}
	case analytic.NVersion:
		d.First, d.Executions = programTime(t, 0), len(r.Programs)
		for i := range r.Programs {
			length := programTime(t, i)
			d.Base, d.Longest = Add(d.Base, length), max(d.Longest, length)
		}
		d.Worst = d.Base
	default:
		d.First, d.Executions = ExecutionTime(t.WCET, f), 2
		d.Base, d.Worst = Times(2, d.First), Times(2, d.First)
	}
	d.Longest = max(d.Longest, d.First)
	return d
}

func programTime(t *analytic.Task, i int) time.Duration {
	return ExecutionTime(ProgramWCET(t, t.Recovery.Programs[i]), Frequency(t))
}

// maxCourses bounds the ways through its segments that are gone through for a job.
const maxCourses = 1 << 12

// Lengths returns, in order, every time that a job of demand d can take if no trap
// cuts an execution short. It returns nil if they are too many.
func Lengths(t *analytic.Task, c Classes, d Demand) []time.Duration {
	lengths := []time.Duration{d.Worst}
	switch r := &t.Recovery; {
	case r.Kernel == analytic.RecoveryBlocks:
		end := d.First
		for i, p := range r.Programs[:d.Recoveries] {
			if _, escaped, passed := c.Verdicts(r, p); escaped || passed {
				lengths = append(lengths, end)
			}
			end = Add(end, Add(r.Overhead, programTime(t, i+1)))
		}
	case !c.Detected():
	case r.Kernel == analytic.Duplex:
		lengths = append(lengths, d.First)
	case r.Kernel == analytic.Checkpoint:
		lengths = rolledBack(t, d)
	}
	slices.Sort(lengths)
	return slices.Compact(lengths)
}

// rolledBack is Lengths for segments that can meet DUEs. A job ends in its last
// segment after any number of rollbacks, and in an earlier one only after all.
func rolledBack(t *analytic.Task, d Demand) (lengths []time.Duration) {
	r := &t.Recovery
	if retries := float64(r.Retries) + 1; retries*(retries+float64(r.Checkpoints)) > maxCourses {
		return nil
	}
	first, rest := Cut(t)
	short := ExecutionTime(rest.WCET, Frequency(t))
	var end time.Duration
	for segment := range r.Checkpoints {
		length, least := d.First, d.Recoveries
		if segment >= first.Count {
			length = short
		}
		if end = Add(end, length); segment == r.Checkpoints-1 {
			least = 0
		}
		for rollbacks := least; rollbacks <= d.Recoveries; rollbacks++ {
			// Each repeats a segment like the job's first, or like this one.
			for early := range rollbacks + 1 {
				lengths = append(lengths, Add(end, Add(Times(early, d.Step), Times(rollbacks-early, Add(r.Rollback, length)))))
			}
		}
		end = Add(end, r.Overhead)
	}
	return lengths
}
