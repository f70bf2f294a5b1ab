package ma

import (
	"time"

	"github.com/upset/upset/analytic/internal/model"
)

// ERIS is the schedule of Section III-B: the shortest task first, and no slack set
// aside. It ignores the slack, which it takes so that all four allocations have one type.
func ERIS(tasks []Task, _ time.Duration) Allocation {
	return Allocation{Order: shortestFirst(tasks)}
}

// Theorem1 reports whether the tasks and the slack s meet the two conditions of
// Theorem 1: s < c_max and (n − 1) · c_min ≥ 2 · c_max.
//
// The paper concludes that [ERIS] then maximizes R_sys. That is not so in general:
// the example is a counter-example, with frequent faults.
func Theorem1(tasks []Task, s time.Duration) bool {
	if len(tasks) == 0 {
		return false
	}
	least, most := tasks[0].C, tasks[0].C
	for _, t := range tasks {
		least, most = min(least, t.C), max(most, t.C)
	}
	return s < most && model.Times(int64(len(tasks)-1), least)/2 >= most
}
