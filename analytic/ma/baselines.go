package ma

import (
	"slices"
	"time"
)

// GSR stands in for the generalized shared recovery of Zhao, Aydin and Zhu (2011),
// which Section V-A only sketches. It protects every task whose recovery fits the
// slack s. They share as many blocks as s holds of their longest recoveries, so any
// that many of them can recover. The order is that of [ERIS].
func GSR(tasks []Task, s time.Duration) Allocation {
	a := Allocation{Order: shortestFirst(tasks)}
	for _, i := range a.Order {
		if tasks[i].C <= s {
			a.Protected = append(a.Protected, i)
		}
	}
	for _, i := range slices.Backward(a.Protected) {
		if s -= tasks[i].C; s < 0 {
			break
		}
		a.Blocks++
	}
	return a
}

// PRS stands in for the partial replication and speedup of Zhou, Hu, Ma and Wei
// (2016), which Section V-A only sketches. It reserves a recovery for each task
// while one fits what is left of the slack s, starting with those that raise R_sys
// most for their time. At one fault rate those are the shortest. The order is that of [ERIS].
func PRS(tasks []Task, s time.Duration) Allocation {
	a := Allocation{Order: shortestFirst(tasks)}
	chosen, _ := fill(tasks, s)
	a.Protected, _ = split(a.Order, chosen)
	return a
}
