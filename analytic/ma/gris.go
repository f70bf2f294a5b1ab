package ma

import (
	"slices"
	"time"
)

// GRIS is the schedule of Section III-C. It finds Φ, the tasks whose recoveries
// fit the slack s together and raise R_sys most, and runs them first. Both Φ and
// the rest run shortest first; the paper leaves the order of the rest open.
//
// Φ is exact, to the nanosecond, while the sets that no other beats in both time
// and gain number at most 2²² divided by the number of tasks, which they always do
// for up to 17 tasks. Beyond that, sets of nearly equal gain are merged, the result
// is at least as good as that of [PRS], and [Allocation.Gap] bounds the loss.
func GRIS(tasks []Task, s time.Duration) Allocation {
	chosen, gap := knapsack(tasks, s, max(1<<22/max(len(tasks), 1), 16))
	first, rest := split(shortestFirst(tasks), chosen)
	return Allocation{Order: slices.Concat(first, rest), Protected: first, Gap: gap}
}
