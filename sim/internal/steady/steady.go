// Package steady finds the finite spans that stand for a group's endless run: where its
// hyperperiods become alike, and how much of the past and the future a window needs.
package steady

import (
	"context"
	"math"
	"time"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/proof"
)

// Regime is how a group runs in the long term.
//
// A renewal is an instant at which the group is empty whatever faults have struck. Nothing but
// a burst, a death or a window of tolerated failures carries over it. A group without renewals forgets its past only as its
// backlog drains, and a window then needs a lead-in. A regime is not safe for concurrent use.
type Regime struct {
	group *engine.Group
	// Limits is by task.
	Limits []proof.Limits
	// Hyperperiod is 0 if it exceeds [sim.MaxTime].
	Hyperperiod time.Duration
	// Periodic is the time from which the releases repeat.
	Periodic time.Duration
	// Renews is set if each hyperperiod from then on has a renewal.
	Renews bool
	// Memory is the lead-in. Settles is false if the group has no renewal, and its backlog
	// drains too slowly for any lead-in that can be simulated, or not at all.
	Memory  time.Duration
	Settles bool
	// Overloaded is set if a processor has more work than time even without faults.
	Overloaded bool
	// Framed is set for a graph whose jobs and messages are proved to end within their period.
	Framed bool

	// These are the longest of their kinds.
	// A job is live for up to stay, and its failure counts against those released up to recall after it.
	period, deadline, burst, busyPeriod, stay, recall time.Duration
	// jobsPerNanosecond is the rate of releases.
	jobsPerNanosecond float64
	renewals          map[search]renewal
}

const (
	// maxLeadJobs bounds the jobs of a lead-in.
	maxLeadJobs = 100_000
	// negligible is a probability of a miss that no mission makes anything of.
	negligible = 1e-120
	// leastTailJobs is how many are run after any horizon, if its jobs need them.
	leastTailJobs = 20_000
)

// New returns the regime of a group whose limits are known.
func New(ctx context.Context, group *engine.Group, limits []proof.Limits, framed bool) (*Regime, error) {
	r := &Regime{group: group, Limits: limits, Hyperperiod: 1, Framed: framed, renewals: map[search]renewal{}}
	for i := range group.Tasks {
		t := group.Task(i)
		r.period = max(r.period, t.Period)
		r.Hyperperiod = Multiple(r.Hyperperiod, t.Period)
		r.Periodic = max(r.Periodic, t.Offset-t.Period+1)
		r.deadline = max(r.deadline, t.RelativeDeadline())
		r.stay = max(r.stay, r.lifetime(i))
		if t.Tolerates.Failures > 0 {
			r.recall = max(r.recall, time.Duration(t.Tolerates.Window-1)*t.Period)
		}
		r.jobsPerNanosecond += 1 / float64(t.Period)
	}
	for _, n := range group.Nodes {
		if b := group.System.Nodes[n].Bursts; b.Occur() {
			r.burst = max(r.burst, b.Length)
		}
	}
	r.busyPeriod = r.longestBusyPeriod()
	r.stay = min(r.stay, r.busyPeriod)
	r.measureMemory()
	if group.Features()&(engine.Cores|engine.Edges) != 0 && r.Settles && !r.Renews {
		return r, r.awaitRepetition(ctx)
	}
	return r, nil
}

// Recall returns the longest time for which a failure counts against later jobs of its task.
func (r *Regime) Recall() time.Duration { return r.recall }

// LongestDeadline returns that of the group's tasks.
func (r *Regime) LongestDeadline() time.Duration { return r.deadline }

// LongestPeriod returns that of the group's tasks.
func (r *Regime) LongestPeriod() time.Duration { return r.period }

// Multiple returns the least common multiple of a hyperperiod and a period, or 0 if it exceeds [sim.MaxTime].
func Multiple(a, b time.Duration) time.Duration {
	gcd, rest := a, b
	for rest != 0 {
		gcd, rest = rest, gcd%rest
	}
	if a == 0 || b/gcd > sim.MaxTime/a {
		return 0
	}
	return a * (b / gcd)
}

// Time returns about how long the group takes to release so many jobs, up to [sim.MaxTime].
func (r *Regime) Time(jobs float64) time.Duration {
	return time.Duration(min(math.Ceil(jobs/r.jobsPerNanosecond), float64(sim.MaxTime)))
}

// Tail returns the longest time for which a run goes on after a horizon of the given length.
func (r *Regime) Tail(horizon time.Duration) time.Duration {
	return min(max(r.Time(leastTailJobs), 2*horizon), r.Time(20*maxLeadJobs))
}

// Queues reports whether tens of thousands of jobs may wait at once. The event loop is slow then.
func (r *Regime) Queues() bool { return !r.Renews && r.deadline > r.Time(leastTailJobs) }

// FailsWithin returns a length of running, in nanoseconds, in which the system is sure to fail once every task has
// started, or +Inf. The jobs that a processor releases in that time need more than it has until their last deadline.
func (r *Regime) FailsWithin() float64 {
	load, work := map[int]float64{}, float64(r.deadline)
	for i, id := range r.group.Tasks {
		task, cores := r.group.Task(i), max(1, r.group.System.Nodes[id.Node].Cores)
		if task.BestEffort || task.Tolerates.Failures > 0 {
			continue
		}
		load[id.Node] += float64(r.Limits[i].Least) / float64(task.Period) / float64(cores)
		work += float64(r.Limits[i].Least)
	}
	length := math.Inf(1)
	for _, u := range load {
		if over := u*(1-1e-12) - 1; over > 0 && !r.group.Voting() {
			length = min(length, work/over)
		}
	}
	return length
}

// Window returns the span that holds the jobs of [begin, end) with all that bears on them, in a
// run from an empty start at 0. It is exact if it starts there or at a renewal.
func (r *Regime) Window(begin, end time.Duration) (span engine.Span, exact bool) {
	span = engine.Span{Begin: begin, End: end, Until: end}
	if at, ok := r.RenewalAfter(end); !ok || at > end+r.deadline {
		// A job that runs on is a miss by its deadline. What follows serves only its response time.
		const lateDeadlines = 5
		span.Until = end + min(r.stay, max(r.deadline, min(lateDeadlines*r.deadline, r.Time(leastTailJobs))))
	} else if at > end && r.group.Jobs(end, at) > 0 {
		span.Until = at
	}
	if at, ok := r.RenewalBefore(max(0, begin-r.recall)); ok {
		span.From = at
		return span, true
	}
	// Starting at 0 costs little more than the lead-in, or than the window.
	if r.group.Jobs(0, begin-r.Memory) > max(maxLeadJobs/10, r.group.Jobs(begin, end)) {
		span.From = begin - r.Memory
	}
	return span, span.From == 0
}

// Steady returns a window of the given length that begins at a multiple of the hyperperiod, once the
// group has settled or has had its lead-in to do so. It is exact if every later one is proved alike.
func (r *Regime) Steady(length time.Duration) (span engine.Span, exact bool) {
	if at, ok := r.RenewalAfter(r.Periodic); ok {
		begin := roundUp(at+r.recall, r.Hyperperiod)
		span, _ = r.Window(begin, begin+length)
		span.From = max(span.From, at)
		return span, true
	}
	begin := roundUp(r.Periodic+r.Memory, r.Hyperperiod)
	span, _ = r.Window(begin, begin+length)
	span.Until = max(span.Until, span.End+r.Time(float64(len(r.Limits)+1))+1) // it holds a release after the window
	return span, false
}

// Cycle returns the first hyperperiod of a run after which all are alike, given that no job
// has failed. If it renews, they are independent. It returns false if there is no such hyperperiod.
func (r *Regime) Cycle() (span engine.Span, renews, ok bool) {
	if r.Hyperperiod == 0 || !r.Settles {
		return span, false, false
	}
	at, renews := r.RenewalAfter(r.Periodic)
	if renews && r.burst == 0 && r.recall == 0 {
		return engine.Span{From: at, Begin: at, End: at + r.Hyperperiod, Until: at + r.Hyperperiod}, true, true
	}
	// Two lengths of a burst hold all but a chain of overlapping ones.
	lead := r.Lead()
	if r.group.Jobs(r.Periodic, r.Periodic+2*max(r.burst, r.recall)) > maxLeadJobs || lead > sim.MaxTime {
		return span, false, false
	}
	begin := r.Periodic + lead
	if r.Hyperperiod < lead {
		begin = roundUp(begin, r.Hyperperiod) // where the steady window lies, so that one span serves both
	}
	span, _ = r.Window(begin, begin+r.Hyperperiod)
	span.Until = max(span.Until, span.End+r.Time(float64(len(r.Limits)+1))+1)
	span.From = 0
	if r.group.Jobs(0, r.Periodic) > maxLeadJobs {
		span.From = r.Periodic
	}
	return span, false, true
}

// Lead returns how long one cause can go on making jobs fail.
func (r *Regime) Lead() time.Duration {
	at, renews := r.RenewalAfter(r.Periodic + 2*r.burst + 2*r.recall)
	if renews {
		return at - r.Periodic
	}
	return r.Memory + 2*r.burst + r.recall
}

func roundUp(d, unit time.Duration) time.Duration { return (d + unit - 1) / unit * unit }
