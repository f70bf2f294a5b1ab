package ma

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/internal/model"
)

// Allocation is how one core orders its tasks and gives out its slack. Tasks are
// indexes into the list that was allocated.
type Allocation struct {
	// Order holds every task, the first to run first.
	Order []int
	// Protected holds the tasks for which slack is set aside, in the order of running.
	// It is Φ under [GRIS], and empty under [ERIS].
	Protected []int
	// Blocks is the number of recoveries that the protected tasks share under [GSR].
	Blocks int
	// Gap is zero where [GRIS] has proved Φ optimal. Otherwise it is the most by which
	// another static allocation could lower the probability of failure in a period.
	Gap float64
}

// Frame returns a node's tasks in the paper's terms, as listed, and their slack s,
// which is negative if they overrun. Q counts only the errors that are detected,
// since a recovery mends no others. The tasks must have one period, offset and deadline.
func Frame(n analytic.Node) (tasks []Task, s time.Duration, err error) {
	if err := model.CheckNode(&n); err != nil || len(n.Tasks) == 0 {
		return nil, 0, err
	}
	first := &n.Tasks[0]
	for i := range n.Tasks {
		t := &n.Tasks[i]
		if t.Period != first.Period || t.Offset != first.Offset || model.Deadline(t) != model.Deadline(first) {
			return nil, 0, fmt.Errorf("tasks %q and %q are on one node, so they need one period, offset and deadline", first.Name, t.Name)
		}
		tasks = append(tasks, Task{C: t.WCET, Q: model.OddsAt(&n, t, model.Frequency(t)).Detected()})
	}
	return tasks, model.Slack(&n, shortestFirst(tasks)), nil
}

// shortestFirst returns the tasks in order of C. Ties go to the earlier task.
func shortestFirst(tasks []Task) []int {
	order := make([]int, len(tasks))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(tasks[a].C, tasks[b].C) })
	return order
}

// split parts an order into the tasks that are chosen and the others.
func split(order []int, chosen []bool) (in, out []int) {
	for _, i := range order {
		if chosen[i] {
			in = append(in, i)
		} else {
			out = append(out, i)
		}
	}
	return in, out
}

// gain is what a recovery that is certain adds to ln R_sys. By equations 5 and 8 it
// takes the task's reliability from 1 − Q to 1 − Q².
func (t Task) gain() float64 { return math.Log1p(t.Q) }
