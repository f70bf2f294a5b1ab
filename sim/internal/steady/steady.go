// Package steady finds the finite spans that stand for a group's endless run: where its
// hyperperiods become alike, and how much of the past and the future a window needs.
package steady

import (
	"cmp"
	"context"
	"math"
	"slices"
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

// measureMemory sets the lead-in. Every job is gone by its deadline, so with a mean load U a
// backlog has drained after (longest deadline + one job of each task)/(1 − U). The lead-in is twice
// that: a backlog that lasts so long takes twice the recoveries that would cause a miss outright.
// Under an overload the same time, with U − 1, is what the backlog takes to reach a deadline; and
// where only faults bring one about, the lead-in must leave them the time to do that too.
//
// Where the work varies by σ² in a unit of time, a backlog is a random walk, which forgets its start
// as exp(−t(1 − U)²/2σ²). The lead-in then lets that fall to 1e-5.
func (r *Regime) measureMemory() {
	usual, mean, work := map[int]float64{}, map[int]float64{}, float64(min(r.deadline, r.busyPeriod))
	if !slices.ContainsFunc(r.Limits, func(l proof.Limits) bool { return l.Miss > negligible || !l.Independent }) {
		// No backlog comes near a deadline, and no job's failure depends on one. This much serves the utilization.
		work = min(work, 10*float64(r.period))
	}
	var variance float64
	loads := make([]float64, len(r.Limits))
	for i, id := range r.group.Tasks {
		task, cores := r.group.Task(i), float64(max(1, r.group.System.Nodes[id.Node].Cores))
		l, period := &r.Limits[i], float64(task.Period)
		demand := max(float64(l.Usual), l.Mean)
		usual[id.Node] += float64(l.Usual) / period / cores
		mean[id.Node] += demand / period / cores
		work += demand
		loads[i] = demand / period
		variance += l.Variance / period
		if task.Late == sim.Continue {
			// No deadline cuts short the backlog that its longest job leaves, or a burst.
			work += float64(l.Longest)
			r.Overloaded = r.Overloaded || l.Usual > task.Period
		}
	}
	if r.stay > r.deadline {
		work += 2 * float64(r.burst)
	}
	for _, e := range r.group.Messages() {
		mean[bus] += float64(e.Message) / float64(r.group.System.Nodes[e.From.Node].Tasks[e.From.Task].Period)
		work += float64(e.Message)
	}
	margin, drains := r.slowestFill()/2, true
	for n, load := range mean {
		margin, drains = min(margin, math.Abs(1-load)), drains && load < 1
		r.Overloaded = r.Overloaded || usual[n] > 1+1e-12
	}
	catchUp := min(r.coresMargin(loads), r.graphMargin(mean))
	margin, drains = min(margin, math.Abs(catchUp)), drains && catchUp > 0
	longest := r.Time(maxLeadJobs)
	memory := 2 * work / margin
	if variance > 0 && (r.stay > r.deadline || r.deadline > r.period) {
		memory = max(memory, 23*variance/(margin*margin))
	}
	// A hyperperiod may itself hold that many jobs.
	r.Settles = drains && memory <= max(float64(longest), float64(r.Time(10*maxLeadJobs)/2))
	switch {
	case r.Settles || memory < float64(longest):
		r.Memory = time.Duration(memory)
	case r.Overloaded:
		r.Memory = longest
	default:
		r.Memory = longest / 10 // no lead-in would be long enough
	}
	r.Memory += r.recall
	_, r.Renews = r.RenewalAfter(r.Periodic)
	r.Settles = r.Settles || r.Renews
}

// slowestFill returns the least rate, up to 2, at which the worst case fills the backlog of a task that can miss,
// and whose jobs queue up behind each other.
func (r *Regime) slowestFill() float64 {
	rate := 2.0
	for i, id := range r.group.Tasks {
		node := &r.group.System.Nodes[id.Node]
		byPriority := node.Scheduler.Preemptive() && cmp.Or(node.Scheduler, sim.EDF) != sim.EDF
		var load float64
		for j := 0; j < len(r.Limits) && r.Limits[i].Miss > negligible && r.group.Task(i).RelativeDeadline() > r.group.Task(i).Period; j++ {
			if other := r.group.Tasks[j]; other.Node == id.Node && (!byPriority || node.Urgency(other.Task, 0) <= node.Urgency(id.Task, 0)) {
				load += float64(r.Limits[j].Worst) / float64(r.group.Task(j).Period)
			}
		}
		if load > 1 {
			rate = min(rate, load-1)
		}
	}
	return rate
}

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
