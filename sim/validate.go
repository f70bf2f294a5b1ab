package sim

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/upset/upset/kernels"
)

// Limits on a system.
const (
	// MaxTime, 50 years, bounds every time, so that no sum of a few overflows.
	MaxTime = 50 * 8760 * time.Hour
	// MaxJobs bounds the jobs in one horizon.
	MaxJobs = 10_000_000
	// MaxTasks bounds the tasks of one node.
	MaxTasks = 65_536
)

// Error is something wrong with a system.
type Error struct {
	// Node indexes the system's nodes, and Task that node's tasks. Either is -1
	// where the fault lies higher up.
	Node, Task int
	// Key names the field as a scenario file does.
	Key string
	// Problem says what is wrong, and how to mend it.
	Problem string
}

func (e *Error) Error() string {
	switch {
	case e.Task >= 0:
		return fmt.Sprintf("node %d, task %d: %s: %s", e.Node, e.Task, e.Key, e.Problem)
	case e.Node >= 0:
		return fmt.Sprintf("node %d: %s: %s", e.Node, e.Key, e.Problem)
	default:
		return e.Key + ": " + e.Problem
	}
}

// Validate returns an [*Error] for the first thing that keeps the system from
// being simulated. An overload is not such a thing.
func (s *System) Validate() error {
	for i := range s.Nodes {
		if err := s.Nodes[i].validate(s.Horizon, s.Steady); err != nil {
			err.Node = i
			return err
		}
	}
	var problem string
	key := "horizon"
	switch jobs := s.observed().jobs(s.Horizon); {
	case s.Horizon <= 0 || s.Horizon > MaxTime:
		problem = "must be above zero and at most 50 years"
	case jobs == 0:
		key, problem = "tasks", "there are none; add at least one"
	case jobs > MaxJobs:
		problem = fmt.Sprintf("holds %.3g jobs, and the limit is %d; shorten it", jobs, MaxJobs)
	case !within(s.AgeHours, 0, math.MaxFloat64) || !within(s.MissionHours, 0, math.MaxFloat64):
		key, problem = "mission", "must be finite, and 0 or more"
	default:
		if err := s.validateVotes(); err != nil {
			return err
		}
		if err := s.validateEdges(); err != nil {
			return err
		}
		return s.validateCriticality()
	}
	return &Error{Node: -1, Task: -1, Key: key, Problem: problem}
}

func (n *Node) validate(horizon time.Duration, steady bool) *Error {
	if key, problem := n.problem(horizon); key != "" {
		return &Error{Task: -1, Key: key, Problem: problem}
	}
	if steady {
		horizon = 0 // a task may start at any time
	}
	for i := range n.Tasks {
		if key, problem := n.Tasks[i].problem(n, horizon); key != "" {
			return &Error{Task: i, Key: key, Problem: problem}
		}
	}
	_, err := n.Pools()
	found, _ := errors.AsType[*Error](err)
	return found
}

const timeRange = "must lie between zero and 50 years"

// maxOverlap bounds the mean number of bursts that cover an instant.
const maxOverlap = 10

func (n *Node) problem(horizon time.Duration) (key, problem string) {
	switch {
	case n.Scheduler != "" && !slices.Contains(Schedulers(), n.Scheduler):
		return "scheduler", fmt.Sprintf("%q is unknown; choose one of %v", n.Scheduler, Schedulers())
	case len(n.Tasks) > MaxTasks:
		return "name", fmt.Sprintf("the node has %d tasks, and the limit is %d; spread them over more nodes", len(n.Tasks), MaxTasks)
	case n.coresProblem() != "":
		return "cores", n.coresProblem()
	case !within(float64(n.Rate), 0, math.MaxFloat64):
		return "rate", "must be finite, and 0 or more"
	case !within(n.Sensitivity, 0, 100):
		return "sensitivity", "must lie between 0 and 100 decades"
	case !within(n.MinFrequency, 0, 1):
		return "frequencies", "must be above 0 and at most 1"
	case !within(n.Latency, 0, MaxTime):
		return "latency", timeRange
	case !within(float64(n.PermanentRate), 0, math.MaxFloat64):
		return "permanent", "must be finite, and 0 or more"
	case !within(float64(n.Bursts.Rate), 0, math.MaxFloat64):
		return "bursts", "the rate must be finite, and 0 or more"
	case n.Bursts.Rate == 0:
	case !within(n.Bursts.Length, 1, MaxTime) || !within(n.Bursts.Factor, 1, 1e100):
		return "bursts", "a burst needs a length above zero and a factor from 1 to 1e100, as in {rate: 1/h, length: 20ms, factor: 1000}"
	case n.Bursts.Rate.Over(n.Bursts.Length) > maxOverlap:
		return "bursts", "these bursts overlap so much that there is hardly a gap; raise faults.rate instead"
	case n.Bursts.Rate.Over(horizon) > MaxJobs:
		return "bursts", fmt.Sprintf("a horizon holds more than %d bursts; lower their rate, or raise faults.rate instead", MaxJobs)
	}
	return "", ""
}

func (t *Task) problem(n *Node, horizon time.Duration) (key, problem string) {
	switch lowest := cmp.Or(n.MinFrequency, 1); {
	case !within(t.WCET, 1, MaxTime):
		return "wcet", "must be above zero and at most 50 years"
	case !within(t.Period, 1, MaxTime):
		return "period", "must be above zero and at most 50 years"
	case !within(t.Deadline, 0, MaxTime):
		return "deadline", timeRange
	case !within(t.Offset, 0, MaxTime):
		return "offset", timeRange
	case horizon > 0 && t.Offset >= horizon:
		return "offset", fmt.Sprintf("is not before the horizon, %v, so the task never runs; lower it or lengthen the horizon", horizon)
	case !within(cmp.Or(t.Frequency, 1), lowest, 1):
		return "frequency", fmt.Sprintf("must lie between the node's lowest frequency, %g, and 1", lowest)
	case t.ExecutionTime() > MaxTime:
		return "frequency", "stretches an execution past 50 years; raise it"
	case !within(t.FailureProbability, 0, math.Nextafter(1, 0)):
		return "failure_probability", "must be 0 or more, and below 1"
	}
	if t.Outcomes != nil {
		if err := t.Outcomes.Validate(); err != nil {
			return "outcomes", err.Error()
		}
	}
	if k, ok := t.Kernel.(interface{ Validate() error }); ok {
		if err := k.Validate(); err != nil {
			return "recovery", err.Error()
		}
	}
	if k, ok := t.Kernel.(kernels.Checkpoint); ok && time.Duration(k.Checkpoints) > t.WCET {
		return "recovery", fmt.Sprintf("%d checkpoints cannot cut a wcet of %v into whole nanoseconds; take fewer", k.Checkpoints, t.WCET)
	}
	if v := t.Versions(); !within(len(v), 1, kernels.MaxVersions) || slices.Min(v) < 1 || t.Slowed(slices.Max(v)) > MaxTime {
		return "recovery", fmt.Sprintf("the kernel must have 1 to %d kinds of execution, each from 1 ns to 50 years long; check it against the wcet", kernels.MaxVersions)
	}
	return t.workloadProblem()
}

// within is false for NaN.
func within[T cmp.Ordered](v, low, high T) bool { return v >= low && v <= high }
