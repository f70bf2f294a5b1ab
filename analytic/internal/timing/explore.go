package timing

import (
	"cmp"
	"slices"
	"time"

	"github.com/upset/upset/analytic/internal/model"
)

// maxLayer bounds the memory of the states that are held at once, in words.
const maxLayer = 1 << 21

// exploreCost returns the work of one state.
func (s *Set) exploreCost() int64 { return 150 + 2*int64(len(s.loads)) }

// moment is a set of states in which the node has just become free: at any time in
// [early, late], with these jobs still to start.
type moment struct {
	next        []time.Duration // each task's oldest release that has not started
	digest      uint64          // of the jobs that have started, in any order
	pools       [poolKinds]purse
	early, late time.Duration
}

// purse is what a pool has left for the jobs that were released at one time. The
// zero purse belongs to no release.
type purse struct {
	until time.Duration // one nanosecond after the release
	left  int64
}

// compare brings together the moments that are likely to differ in time alone.
func (a *moment) compare(b *moment) int {
	if a.digest != b.digest {
		return cmp.Compare(a.digest, b.digest)
	}
	for p := range a.pools {
		if order := cmp.Or(cmp.Compare(a.pools[p].until, b.pools[p].until), cmp.Compare(a.pools[p].left, b.pools[p].left)); order != 0 {
			return order
		}
	}
	return 0
}

// explore goes through every order in which a node that does not preempt can start
// its jobs, after the schedule-abstraction graph of Nasri and Brandenburg (2017).
// The longest jobs are not the worst case there: one that ends early can let a
// long job start just ahead of an urgent one.
//
// If rough, a job may take any time from its shortest to its worst, and pools set no
// limit. That proves less, but keeps the states few.
func (s *Set) explore(out *Schedule, horizon time.Duration, rough bool) *Schedule {
	x := explorer{Set: s, out: out, horizon: horizon, rough: rough, work: s.Work}
	start := moment{next: make([]time.Duration, len(s.loads))}
	for i := range s.loads {
		start.next[i] = x.within(s.loads[i].offset)
	}
	x.reach(start)
	var layer []moment
	for len(x.reached) > 0 {
		layer = joined(layer[:0], x.reached)
		x.reached = x.reached[:0]
		for i := range layer {
			if x.expand(&layer[i]); x.spent() || x.out.open <= 0 {
				return x.out
			}
		}
	}
	x.out.Whole = true
	return x.out
}

type explorer struct {
	*Set
	out     *Schedule
	horizon time.Duration
	rough   bool
	work    int64
	reached []moment // those with one more job started
}

func (x *explorer) spent() bool { return x.work < 0 || len(x.reached)*(len(x.loads)+11) > maxLayer }

func (x *explorer) within(release time.Duration) time.Duration {
	if release >= x.horizon {
		return model.Forever
	}
	return release
}

// reach keeps a moment, moved past any idle time, unless no job is left.
func (x *explorer) reach(m moment) {
	x.work -= x.exploreCost()
	if first := slices.Min(m.next); first < model.Forever {
		m.early, m.late = max(m.early, first), max(m.late, first)
		x.reached = append(x.reached, m)
	}
}

// joined appends the moments to out, those that overlap or touch as one.
func joined(out, moments []moment) []moment {
	slices.SortFunc(moments, func(a, b moment) int { return cmp.Or(a.compare(&b), cmp.Compare(a.early, b.early)) })
	for _, m := range moments {
		if last := len(out) - 1; last >= 0 && m.early <= out[last].late+1 && m.compare(&out[last]) == 0 && slices.Equal(m.next, out[last].next) {
			out[last].late = max(out[last].late, m.late)
		} else {
			out = append(out, m)
		}
	}
	return out
}

// expand starts each job that can be the first listed of those ready.
func (x *explorer) expand(m *moment) {
	late := m.late
	for task, release := range m.next {
		if release <= late {
			x.run(m, task, max(m.early, release), late)
			if late = release - 1; late < m.early {
				return
			}
		}
	}
}

// run starts the task's job at any time in [early, late], with each number of recoveries.
func (x *explorer) run(m *moment, task int, early, late time.Duration) {
	l, release := &x.loads[task], m.next[task]
	mixed := uint64(task+1) * 0x9e3779b97f4a7c15
	after := moment{next: slices.Clone(m.next), digest: m.digest + (mixed^mixed>>29)*mixed, pools: m.pools}
	after.next[task] = x.within(release + l.period)
	deadline := release + l.deadline
	takes := func(least, most time.Duration) {
		x.out.record(task, l, release, model.Add(late, most))
		after.early = max(early, min(model.Add(early, least), deadline))
		after.late = max(late, min(model.Add(late, most), deadline))
		x.reach(after)
	}
	if x.rough || l.cut && l.pool < 0 {
		takes(l.shortest, l.worst)
		return
	}
	if l.lengths != nil {
		for _, length := range l.lengths {
			takes(length, length)
		}
		return
	}
	if l.shortest < l.base && !l.cut {
		takes(l.shortest, l.shortest)
	}
	// Where periods overlap, a pool that is met again counts as full. That allows
	// all that the real one does.
	var left int64
	if l.pool >= 0 {
		if left = x.pools[l.pool].size; m.pools[l.pool].until == release+1 {
			left = m.pools[l.pool].left
		}
	}
	for r, length := int64(0), l.base; !x.spent(); r, length, left = r+1, model.Add(length, l.step), left-l.cost {
		if l.cost > 0 {
			if after.pools[l.pool] = (purse{release + 1, left}); task == x.pools[l.pool].last {
				after.pools[l.pool] = purse{}
			}
		}
		if l.cut {
			takes(l.shortest, min(length, l.worst))
		} else {
			takes(length, length)
		}
		if r == l.recoveries || l.cost > 0 && left < l.cost || early+length > deadline {
			return
		}
	}
}
