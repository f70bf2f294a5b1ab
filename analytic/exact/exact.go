// Package exact is the closed form of the model that the simulator runs, wherever
// one holds to a relative error below 1e-9.
//
// While deadlines are met, the schedule has no bearing on how a job ends: that
// depends on its own executions, and on those before it in its pool. So each value
// comes from the kernel's closed form, together with a proof that a miss is
// impossible or too unlikely to change the ninth digit. Where no such proof is
// found, the value is withheld with the reason. In steady running the proof covers
// every job of an endless run from an empty start.
package exact

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/internal/model"
	"github.com/upset/upset/analytic/internal/prob"
)

// Value is a probability, or the reason why there is none.
type Value struct {
	// P is the probability if Err is nil. It is zero only for an impossible event.
	P float64
	// Err is [analytic.ErrNotApplicable] under a kernel that is not built in, and
	// otherwise a reason for the user.
	Err error
}

// Task holds the means, over a task's jobs, of the probabilities that a job ends
// without a result, with a wrong result, or in any failure. Each may hold without
// the others.
type Task struct {
	DUE, SDC, Failure Value
	// Independent reports that the task's jobs fail alike and independently of each other
	// throughout an endless run, to within the error. It is set only in steady running.
	Independent bool
}

// Result holds the closed forms of a system.
type Result struct {
	// System is the probability that some job in the horizon fails.
	System Value
	// Tasks is indexed by node, and then by task.
	Tasks [][]Task

	whole system
}

// Over returns the probability that some job fails in any stretch of an endless run from
// an empty start, given how many jobs each task releases in it. It has a value only for a
// result of steady running, where misses are too unlikely to matter. It is not safe for
// concurrent use.
func (r *Result) Over(jobs func(analytic.TaskID) float64) Value {
	if len(r.whole.nodes) == 0 || !r.whole.nodes[0].observed.steady {
		return Value{Err: errors.New("the result is not one of steady running")}
	}
	for _, n := range r.whole.nodes {
		if n.misses != nil {
			return Value{Err: fmt.Errorf("node %q misses deadlines without faults", n.Name)}
		}
	}
	return r.whole.value(jobs)
}

const (
	// tolerance is the part of the relative error that misses and pruning may take.
	// The rest is left to rounding.
	tolerance = 5e-10
	// smallest is the least value whose terms keep their digits in a float64.
	smallest = 1e-280
	// work bounds the steps of each test and dynamic program, over all nodes.
	work = 200_000_000
)

// Evaluate returns every closed form that holds for the system, and a reason for
// each that does not.
func Evaluate(s analytic.System) Result { return EvaluateWorkloads(s, nil) }

// EvaluateWorkloads is [Evaluate] for nodes that may depart from the plain model. The failures
// of best-effort tasks are not the system's.
func EvaluateWorkloads(s analytic.System, workloads []analytic.Workload) Result {
	result := Result{Tasks: make([][]Task, len(s.Nodes))}
	graphs, err := findGraphs(&s, workloads)
	if err != nil {
		result.System.Err = err
		for i, n := range s.Nodes {
			result.Tasks[i] = slices.Repeat([]Task{refused(err)}, len(n.Tasks))
		}
		return result
	}
	observed := observation{Window: model.Observed(&s), steady: s.Steady, settled: s.Steady && model.WholePeriods(&s)}
	whole := &result.whole
	for i := range s.Nodes {
		if len(s.Nodes[i].Tasks) > 0 {
			n := newNode(&s.Nodes[i], graphs.workloads[i], i, observed, work/int64(len(s.Nodes)))
			if err := cmp.Or(n.adapt(), graphs.admit(i, n)); err != nil {
				result.Tasks[i] = withheld(n, err)
				whole.withheld = cmp.Or(whole.withheld, err)
			} else {
				result.Tasks[i] = n.tasks()
			}
			whole.nodes = append(whole.nodes, n)
		}
	}
	result.System = whole.value(func(id analytic.TaskID) float64 { return float64(observed.Jobs(&s.Nodes[id.Node].Tasks[id.Task])) })
	return result
}

func refused(err error) Task {
	return Task{DUE: Value{Err: err}, SDC: Value{Err: err}, Failure: Value{Err: err}}
}

// term is a probability as it would be if no deadline were missed.
type term struct {
	p float64
	// unsure bounds the error that a dynamic program leaves.
	unsure float64
	// possible is whether the true p is above zero, even if it underflows.
	possible bool
	// err is why p could not be computed.
	err error
}

func (a term) plus(b term) term {
	err := a.err
	if err == nil {
		err = b.err
	}
	return term{min(a.p+b.p, 1), a.unsure + b.unsure, a.possible || b.possible, err}
}

// The reasons that are the same for every task.
var (
	errUnsure = errors.New("whether a recovery is granted depends on when a trap strikes, or on more values of the slack than can be followed")
	errTiny   = fmt.Errorf("the value is below %g, too small to compute to nine digits", smallest)
)

// judge returns the term if it holds, given a bound on the probability of the
// misses that bear on it. If that is not zero, late is the reason.
func judge(t term, miss float64, late error) Value {
	switch {
	case t.err != nil:
		return Value{Err: t.err}
	case late != nil && (!t.possible || miss+t.unsure > tolerance*t.p):
		return Value{Err: late}
	case t.unsure > tolerance*t.p:
		return Value{Err: errUnsure}
	case t.possible && t.p < smallest:
		return Value{Err: errTiny}
	}
	return Value{P: t.p}
}

// system joins the nodes, which are independent while those with edges miss no deadline.
type system struct {
	nodes []*node
	// withheld is why a node with edges has no values.
	withheld error
}

// value returns the probability that any of so many jobs of each task fails.
func (s *system) value(jobs func(analytic.TaskID) float64) Value {
	var (
		failure       prob.Union
		total         term
		known, custom *analytic.Task
	)
	for _, n := range s.nodes {
		if n.certainMiss() {
			return Value{P: 1}
		}
		for _, part := range n.parts() {
			count := jobs(analytic.TaskID{Node: n.index, Task: part.task})
			if count == 0 || n.workload.Tasks[part.task].BestEffort {
				continue
			}
			failure.Add(part.p, count)
			part.unsure *= count
			total = total.plus(part.term)
		}
		for i := range n.Tasks {
			if t := &n.Tasks[i]; model.Known(t.Recovery.Kernel) {
				known = t
			} else if custom == nil {
				custom = t
			}
		}
	}
	switch {
	case known == nil:
		return Value{Err: analytic.ErrNotApplicable}
	case custom != nil:
		return Value{Err: fmt.Errorf("task %q uses a kernel that has no closed form", custom.Name)}
	case s.withheld != nil:
		return Value{Err: s.withheld}
	}
	total.p = failure.P()
	var miss, likeliest float64
	var late error
	for _, n := range s.nodes {
		for i := range n.Tasks {
			count := jobs(analytic.TaskID{Node: n.index, Task: i})
			if count == 0 || !n.mayMiss(i) || n.workload.Tasks[i].BestEffort {
				continue
			}
			p := count * n.missBound(i, tolerance*total.p)
			if miss += p; late == nil || p > likeliest {
				late, likeliest = n.lateReason(i), p
			}
			if miss > tolerance*total.p {
				return judge(total, miss, late)
			}
		}
	}
	return judge(total, miss, late)
}
