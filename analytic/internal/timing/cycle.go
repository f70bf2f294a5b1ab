package timing

import (
	"cmp"
	"slices"
	"time"

	"github.com/upset/upset/analytic/internal/model"
)

// Cycle is a hyperperiod at both ends of which the node is empty, whatever errors
// occur, and from whose start the releases repeat. Every later hyperperiod is then a
// copy of it, so the jobs released in [0, End) stand for those of an endless run.
type Cycle struct {
	Start, End time.Duration
}

// maxSpans bounds the jobs whose ends are kept in the search for a cycle.
const maxSpans = 1 << 22

// Cycle returns a cycle of the node, or false if it finds none: work may then carry
// over from one hyperperiod to the next for ever.
func (s *Set) Cycle() (Cycle, bool) {
	hyperperiod := s.Hyperperiod()
	if hyperperiod > model.MaxTime/2 {
		return Cycle{}, false
	}
	// From settled on, no task lacks a release that it has a hyperperiod later.
	var settled, latest time.Duration
	for i := range s.loads {
		l := &s.loads[i]
		settled = max(settled, l.offset-l.period+1)
		latest = max(latest, l.offset)
	}
	aligned := model.Times(model.Releases(settled, hyperperiod), hyperperiod)
	for _, start := range []time.Duration{aligned, latest} {
		if s.dueAt(start) {
			return Cycle{start, start + hyperperiod}, true
		}
	}
	horizon := settled + 2*hyperperiod
	if s.jobs(horizon) > maxSpans || !s.affordable(horizon) {
		return Cycle{}, false
	}
	test, variants := s.tests()
	for _, variant := range variants {
		out := s.unwatched()
		out.ends = make([][]time.Duration, len(s.loads))
		if !test(out, horizon, variant).Whole {
			continue
		}
		// The run is the endless one up to the horizon, and no further.
		busy := s.busySpans(out.ends)
		for _, b := range busy {
			start := max(b.end, settled)
			if end := start + hyperperiod; end <= horizon && emptyAt(busy, start) && emptyAt(busy, end) {
				return Cycle{start, end}, true
			}
		}
	}
	return Cycle{}, false
}

// dueAt reports whether, in steady running, every job released before an instant has
// its deadline by then.
func (s *Set) dueAt(instant time.Duration) bool {
	for i := range s.loads {
		l := &s.loads[i]
		// The last release before the instant lies this far back, which is in (0, period].
		age := l.period - ((l.offset-instant)%l.period+l.period)%l.period
		if l.deadline > age {
			return false
		}
	}
	return true
}

// span is an open interval in which some job may be unfinished.
type span struct {
	start, end time.Duration
}

// busySpans returns the union of the jobs' spans in order, given the latest end of each job.
func (s *Set) busySpans(ends [][]time.Duration) []span {
	var jobs []span
	for i := range ends {
		l := &s.loads[i]
		for k, end := range ends[i] {
			jobs = append(jobs, span{l.offset + time.Duration(k)*l.period, end})
		}
	}
	slices.SortFunc(jobs, func(a, b span) int { return cmp.Compare(a.start, b.start) })
	busy := jobs[:0]
	for _, j := range jobs {
		if last := len(busy) - 1; last >= 0 && j.start < busy[last].end {
			busy[last].end = max(busy[last].end, j.end)
		} else {
			busy = append(busy, j)
		}
	}
	return busy
}

// emptyAt reports whether every job released before an instant has ended by then.
func emptyAt(busy []span, instant time.Duration) bool {
	begun, _ := slices.BinarySearchFunc(busy, instant, func(b span, t time.Duration) int { return cmp.Compare(b.start, t) })
	return begun == 0 || busy[begun-1].end <= instant
}
