// Package sim is the model of a simulated system: nodes, their schedulers and
// their periodic tasks, in whole nanoseconds. Package estimate runs it.
package sim

import (
	"math/big"
	"strconv"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
)

// System is some nodes with their tasks, and the jobs of theirs that are observed.
type System struct {
	// Horizon is the span whose jobs are observed, each to its end. Unless Steady is set
	// it begins at 0, with every node empty, and no job is released after it.
	Horizon time.Duration
	// Steady places the horizon in a run that began long before and goes on after it.
	// Horizon is then what [System.Hyperperiod] returns. Where that is the whole
	// hyperperiod, the horizon begins at a multiple of it, once the schedule has settled.
	// Otherwise it begins when the last task has started, at the greatest offset.
	Steady bool
	// MissionHours is the length of the mission: one continuous run from an empty
	// start, which releases nothing later, whatever Horizon and Steady are. Zero means that there is none.
	MissionHours float64

	Nodes []Node
	// Edges join tasks into graphs.
	Edges []Edge
	// Votes join tasks as replicas.
	Votes []Vote
	// AgeHours is how long the nodes have been exposed to permanent faults when the horizon begins.
	AgeHours float64
}

// Node is a processor, with a fault process of its own, and the tasks bound to it.
type Node struct {
	Name      string
	Scheduler Scheduler
	// Rate is the rate of all faults, benign ones too, at full speed.
	Rate faults.PerHour
	// Sensitivity is the number of decades by which Rate has risen at MinFrequency.
	Sensitivity float64
	// MinFrequency is the lowest relative frequency. Zero means 1: no scaling.
	MinFrequency float64
	// Latency is the execution time between a trap's fault and its detection.
	Latency time.Duration
	// PermanentRate is the rate at which the node dies. From then on each of its jobs
	// ends at once, without a result.
	PermanentRate faults.PerHour
	Bursts        faults.Bursts
	Tasks         []Task
	// Cores is how many jobs run at once: the most urgent, which migrate freely. Each core meets
	// faults at Rate, and all share the node's bursts and its death. Zero means 1.
	Cores int
}

// Task releases a job at Offset and every Period from then on.
type Task struct {
	Name string
	// WCET is the length of one execution at full speed, or the longest if it varies.
	WCET           time.Duration
	Period, Offset time.Duration
	// Deadline is relative to the release, and may exceed Period. Zero means Period.
	Deadline time.Duration
	// Priority orders tasks under FP, the smallest first.
	Priority int
	// Frequency is relative to full speed. Zero means 1.
	Frequency float64
	// Outcomes says what the node's faults do to this task. Nil makes each a DUE.
	Outcomes *faults.Outcomes
	// FailureProbability, when above zero, replaces the node's Rate and the task's
	// Outcomes: it is the probability that an execution at full speed ends in a DUE.
	FailureProbability float64
	// Kernel recovers the task's jobs. Nil means kernels.None.
	Kernel kernels.Kernel

	// ExecutionTimes, if set, holds the times of which each job draws one, for all its executions.
	// BCET, if above zero, makes that time uniform from BCET to WCET instead. The [Task.Versions]
	// of a job shrink in proportion, rounded down.
	ExecutionTimes *Distribution
	BCET           time.Duration
	// Jitter bounds the uniform delay from a job's release until it is ready.
	Jitter    time.Duration
	Late      Late
	Tolerates Tolerance
	// BestEffort ranks the task below all that are not, and keeps its failures from being the system's.
	BestEffort bool
}

// RelativeDeadline returns Deadline, or Period where Deadline is zero.
func (t *Task) RelativeDeadline() time.Duration {
	if t.Deadline == 0 {
		return t.Period
	}
	return t.Deadline
}

// Versions returns the length, at full speed, of each kind of execution that the
// kernel can ask for: WCET alone, unless it is [kernels.Versioned].
func (t *Task) Versions() []time.Duration {
	if k, ok := t.Kernel.(kernels.Versioned); ok {
		return k.Versions(t.WCET)
	}
	return []time.Duration{t.WCET}
}

// ExecutionTime returns the task's WCET, [Task.Slowed].
func (t *Task) ExecutionTime() time.Duration { return t.Slowed(t.WCET) }

// Slowed returns a length over Frequency, rounded up to a nanosecond. The
// frequency counts as the decimal that it prints as, so 7 ms at 0.7 is 10 ms. A
// result beyond MaxTime is returned as MaxTime + 1.
func (t *Task) Slowed(length time.Duration) time.Duration {
	if t.Frequency == 0 || t.Frequency == 1 {
		return length
	}
	f, ok := new(big.Rat).SetString(strconv.FormatFloat(t.Frequency, 'g', -1, 64))
	if !ok {
		return MaxTime + 1
	}
	ns := new(big.Int).Mul(big.NewInt(int64(length)), f.Denom())
	ns.Add(ns, f.Num()).Sub(ns, big.NewInt(1)).Quo(ns, f.Num())
	if ns.Cmp(big.NewInt(int64(MaxTime))) > 0 {
		return MaxTime + 1
	}
	return time.Duration(ns.Int64())
}

// Jobs returns the number of jobs that the task releases in [0, horizon).
func (t *Task) Jobs(horizon time.Duration) int64 {
	if horizon <= t.Offset {
		return 0
	}
	return int64((horizon-t.Offset-1)/t.Period) + 1
}
