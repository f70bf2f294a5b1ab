// Package estimate finds how a system fails, in its horizon and over its mission: by plain
// Monte Carlo where failures are common, by importance sampling where they are rare, and
// within proved bounds by enumerating its states. The same system, options and seed give the
// same result on any number of workers.
package estimate

import (
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/stats"
)

// Metric is something measured.
type Metric string

// The metrics.
const (
	// Failure is, for the system, the probability that some critical job of the horizon
	// is a violation. For a task it is the share of its jobs that fail: DUE + SDC + Miss.
	Failure Metric = "failure"
	DUE     Metric = "due"  // the share of a task's jobs that end without a result
	SDC     Metric = "sdc"  // the share that deliver a wrong one
	Miss    Metric = "miss" // the share that are unfinished at their deadline

	// Violation is the share of a task's jobs that violate its [sim.Tolerance]. A task has it if it has one.
	Violation Metric = "violation"
	// WorstJob is the highest probability of failure of any one of a task's jobs in the horizon.
	// It is found only where it is a goal.
	WorstJob Metric = "worst_job"

	// MissionFailure is the probability that some job of the system, or of a task, that is
	// released during the mission is a violation. A system has it if it has MissionHours.
	MissionFailure Metric = "mission_failure"
	// HourlyFailure is what a requirement limits: the probability of a failure within an hour of
	// continuous running, the first or any later one, whichever is greatest. Where nodes can die it
	// is MissionFailure, spread evenly over the mission's hours, of which there is at least one.
	HourlyFailure Metric = "hourly_failure"

	// The shares of a task's finished executions, by class. A trap is a DUE.
	ExecutionsBenign Metric = "executions_benign"
	ExecutionsDUE    Metric = "executions_due"
	ExecutionsSDC    Metric = "executions_sdc"

	// Utilization is a node's busy time over the horizon.
	Utilization Metric = "utilization"
)

var (
	metricOutcomes = map[Metric]engine.Outcomes{
		Failure: engine.Failures, DUE: engine.DUE.Set(), SDC: engine.SDC.Set(), Miss: engine.Miss.Set(), Violation: engine.Failures,
	}
	outcomeMetrics = map[engine.Outcome]Metric{engine.DUE: DUE, engine.SDC: SDC, engine.Miss: Miss}
	metricClasses  = map[Metric]faults.Class{ExecutionsBenign: faults.Benign, ExecutionsDUE: faults.DUE, ExecutionsSDC: faults.SDC}
	failures       = [...]engine.Outcome{engine.DUE, engine.SDC, engine.Miss}
)

// Quantity is a metric of the system, a node or a task. Node indexes the system's
// nodes and Task that node's tasks; each is -1 where it does not apply.
type Quantity struct {
	Node, Task int
	Metric     Metric
}

// SystemFailure returns the quantity for the probability that some job fails.
func SystemFailure() Quantity { return Quantity{Node: -1, Task: -1, Metric: Failure} }

// Status says how to read an estimate.
type Status string

// The statuses.
const (
	// Sampled is an estimate with its confidence interval.
	Sampled Status = "sampled"
	// Certain is a value that no fault can change, such as that of an impossible event.
	Certain Status = "certain"
	// Unseen is an event that no trial showed. High is an upper limit.
	Unseen Status = "unseen"
	// Negligible is an event whose probability lies below 1e-100. High is that bound.
	Negligible Status = "negligible"
	// Bounded is a value of which little or nothing rests on sampling: Low and High are bounds, and
	// Value is their middle, or Low if they are far apart. Under the method Enumeration they are the proved bounds.
	Bounded Status = "bounded"
	// Unreliable is an estimate that failed its diagnostics. Its interval may miss the truth by far.
	Unreliable Status = "unreliable"
)

// Estimate is what the trials say of a quantity.
type Estimate struct {
	Value, Low, High, StdError float64
	Status                     Status
	Method                     Method
	// Trials counts those that went into the estimate. Pilot runs do not.
	Trials int64
	// ProvedLow and ProvedHigh hold the truth between them whatever the trials met, if Proved is set.
	ProvedLow, ProvedHigh float64
	Proved                bool
	// Refuted is set where a sample lay far outside the proved bounds, and gave way to them.
	Refuted bool
	// Uncovered is set where some of the running is too long to simulate, and enters only by its bounds.
	Uncovered bool
	// Imprecise is set on a goal that did not reach the precision.
	Imprecise bool
	// EffectiveSamples and LargestShare are the diagnostics of importance sampling:
	// (Σw)²/Σw² over the trials' weights, and the greatest weight's share of their sum.
	EffectiveSamples, LargestShare float64
	// Patterns holds the likeliest causes of a failure, likeliest first.
	Patterns []Pattern
}

func (e *Estimate) interval() stats.Interval {
	return stats.Interval{Value: e.Value, Low: e.Low, High: e.High, StdError: e.StdError}
}

// Pattern is a way to fail: a job of Task, on Node, ends in Outcome after Faults,
// each of which it needs.
type Pattern struct {
	Node, Task int
	Outcome    Metric
	Faults     []FaultCount
	// Share is the part of the estimate that the pattern accounts for, to about two points.
	Share float64
	// Example holds the faults of one likely run that fails so. It is empty if Faults is.
	Example []sim.Fault
}

// FaultCount is a number of faults of one class in the jobs of one task. Class
// Benign counts the kernel's draws that went the less likely way.
type FaultCount struct {
	Node, Task int
	Class      faults.Class
	Count      int
	// Lasting, if set, makes this a count of the node's deaths or bursts. Task is then -1.
	Lasting Lasting
	// Variation, if set, makes this a count of the task's jobs that varied so. Where many tasks
	// of a node did, they have one count, whose Task is -1.
	Variation Variation
}

// Variation is a way in which a job differs from its task's usual one, with no fault.
type Variation string

// The variations. An overrun takes longer than [sim.Task.UsualTime], and an underrun less.
const (
	Overrun     Variation = "overrun"
	Underrun    Variation = "underrun"
	LateRelease Variation = "late release"
)

// Lasting is a kind of fault that befalls a node, and outlasts an execution.
type Lasting string

// The kinds of lasting fault.
const (
	Death Lasting = "death"
	Burst Lasting = "burst"
)

var lastingKinds = map[engine.Cause]Lasting{engine.Death: Death, engine.Onset: Burst}

// Result is the outcome of a run.
type Result struct {
	// Estimates holds the system's failures, each node's Utilization and every metric
	// of each task, but for the execution shares of a task that never finished one.
	Estimates map[Quantity]Estimate
	// Jobs counts the jobs dispatched, those of pilot runs included.
	Jobs int64
	// Partial is set if the context ended the run early.
	Partial bool
	// Starved is set if the budget cut the search for some failure short, or left no room for it.
	Starved bool
	// Unsettled lists the groups of nodes that reach no steady running.
	Unsettled []Unsettled
	// ResponseTimes holds those of each task that has jobs in the horizon, if the options ask for
	// them. It lacks the tasks of a node whose horizon holds over a million jobs.
	ResponseTimes map[sim.TaskID]ResponseTimes
}

// Unsettled is some nodes whose backlog grows, or drains too slowly for them to forget their start.
type Unsettled struct {
	// Nodes indexes the system's.
	Nodes []int
	// Overloaded is set if one of them has more work than time even without faults.
	Overloaded bool
	// Begin is when their horizon begins, in a run from an empty start.
	Begin time.Duration
}
