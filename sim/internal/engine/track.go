package engine

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/upset/upset/sim"
)

// Job is a job of the horizon. A job's priority never changes, so it is ranked once.
type Job struct {
	Release time.Duration
	Task    int32
	Rank    uint32
}

// Track is a group's jobs and their fault-free schedule, which every trial shares.
//
// The schedule is cut into stretches at the releases that find the node empty.
// Nothing carries over such an instant, so a trial can start at any stretch, and
// is back on the track once it reaches the start of a stretch with the node empty.
type Track struct {
	Tasks []Task
	// Jobs is in order of release, and ends with one that is never released.
	Jobs  []Job
	Pools []sim.Pool
	// Processors counts the group's nodes. Graph is nil if there is one, with no
	// edges, votes or lasting faults, and Preemptive then says whether it is.
	Processors int
	Graph      *Graph
	Preemptive bool

	// lasting is nil where all faults are transient. ballots counts the periods of the votes.
	lasting *lasting
	ballots int32

	// starts holds the first job of each stretch, and then the number of jobs.
	starts []int32
	// before holds the hazard that precedes each entry of starts.
	before []float64
	// irregular holds what a fault-free run reports, in order of job.
	irregular   []End
	meanStretch float64
}

const never = time.Duration(math.MaxInt64)

// NewTrack prepares a group.
func NewTrack(ctx context.Context, group *Group) (*Track, error) {
	t := &Track{Processors: len(group.Nodes)}
	for processor, n := range group.Nodes {
		node, first := &group.System.Nodes[n], len(t.Tasks)
		pools, err := node.Pools()
		if err != nil {
			return nil, err
		}
		for i := range node.Tasks {
			t.Tasks = append(t.Tasks, newTask(node, &node.Tasks[i], group.System.Horizon))
			t.Tasks[first+i].Processor = processor
		}
		for _, pool := range pools {
			for i := range pool.Tasks {
				pool.Tasks[i] += first
				t.Tasks[pool.Tasks[i]].Pool = len(t.Pools)
			}
			t.Pools = append(t.Pools, pool)
		}
		t.Preemptive = node.Scheduler.Preemptive()
	}
	t.rank(group)
	t.addVotes(group)
	// A vote must hear of every job, and a burst must find the execution that it strikes.
	for i, whole := 0, !hasBursts(group); i < len(t.Tasks) && whole; i++ {
		if t.Tasks[i].Vote == nil {
			t.Tasks[i].rehearse()
		}
	}
	if t.lasting = t.newLasting(group); len(group.edges)+len(group.votes) > 0 || t.lasting != nil {
		t.Graph = t.newGraph(group)
	}
	return t, t.survey(ctx)
}

// rank lists the jobs. Ranks are compared only among the jobs of one processor.
func (t *Track) rank(group *Group) {
	var count int64
	for i := range t.Tasks {
		count += t.Tasks[i].Jobs
	}
	jobs, nodes := make([]Job, 0, count+1), group.System.Nodes
	for i, id := range group.Tasks {
		task := &nodes[id.Node].Tasks[id.Task]
		for k := range time.Duration(t.Tasks[i].Jobs) {
			jobs = append(jobs, Job{Release: task.Offset + k*task.Period, Task: int32(i)})
		}
	}
	urgency := func(job Job) int64 {
		id := group.Tasks[job.Task]
		return nodes[id.Node].Urgency(id.Task, job.Release)
	}
	slices.SortFunc(jobs, func(a, b Job) int {
		if ua, ub := urgency(a), urgency(b); ua != ub {
			return cmp.Compare(ua, ub)
		}
		return cmp.Or(cmp.Compare(a.Release, b.Release), cmp.Compare(a.Task, b.Task))
	})
	for i := range jobs {
		jobs[i].Rank = uint32(i)
	}
	// Of the jobs released together the most urgent comes last, so that each lands
	// near the top of the waiting stack.
	slices.SortFunc(jobs, func(a, b Job) int {
		return cmp.Or(cmp.Compare(a.Release, b.Release), cmp.Compare(b.Rank, a.Rank))
	})
	jobs = append(jobs, Job{Release: never})
	t.Jobs = jobs
}

// survey runs the horizon without faults and notes its stretches.
func (t *Track) survey(ctx context.Context) error {
	e := New(ctx, t)
	record := ObserverFunc(func(end *End) bool {
		t.irregular = append(t.irregular, *end)
		return true
	})
	t.starts, t.before = append(t.starts, 0), append(t.before, 0)
	e.begin(math.Inf(1), faultFree{}, record)
	for next := 0; next < t.Len() && e.Err() == nil; {
		first := next
		next = e.busyPeriod(next)
		t.meanStretch += float64(next-first) * float64(next-first) / float64(t.Len())
		t.starts, t.before = append(t.starts, int32(next)), append(t.before, e.passed)
	}
	slices.SortFunc(t.irregular, func(a, b End) int { return cmp.Compare(a.Job, b.Job) })
	return e.Err()
}

// Preempts reports whether a processor does.
func (t *Track) Preempts(processor int) bool {
	if t.Graph != nil {
		return t.Graph.Preemptive[processor]
	}
	return t.Preemptive
}

// Len returns the number of jobs.
func (t *Track) Len() int { return len(t.Jobs) - 1 }

// Stretches returns the number of stretches.
func (t *Track) Stretches() int { return len(t.starts) - 1 }

// MeanStretch returns the mean, over the jobs, of the number of jobs in their stretch.
func (t *Track) MeanStretch() float64 { return t.meanStretch }

// Start returns the first job of a stretch. Start(Stretches()) is Len().
func (t *Track) Start(stretch int) int32 { return t.starts[stretch] }

// StretchOf returns the stretch that releases a job.
func (t *Track) StretchOf(job int32) int {
	s, found := slices.BinarySearch(t.starts, job)
	if !found {
		s--
	}
	return s
}

// HazardBefore returns the hazard that the fault-free schedule meets before a stretch.
func (t *Track) HazardBefore(stretch int) float64 { return t.before[stretch] }

// Hazard returns the hazard of the whole fault-free schedule.
func (t *Track) Hazard() float64 { return t.before[t.Stretches()] }

// Skip passes quiet hazard along the fault-free schedule from the start of a
// stretch. It returns the stretch in which the hazard runs out, or Stretches(),
// and what is left of it at that stretch's start.
func (t *Track) Skip(from int, quiet float64) (stretch int, left float64) {
	base, last := t.before[from], t.Stretches()
	switch {
	case t.before[last]-base <= quiet:
		stretch = last
	case t.before[from+1]-base > quiet:
		stretch = from
	default:
		stretch = from + sort.Search(last-from, func(i int) bool { return t.before[from+i+1]-base > quiet })
	}
	return stretch, quiet - (t.before[stretch] - base)
}

// FaultFree returns what an [Observer] is told of the stretches [from, to) when
// no fault strikes.
func (t *Track) FaultFree(from, to int) []End {
	if len(t.irregular) == 0 {
		return nil
	}
	find := func(stretch int) int {
		return sort.Search(len(t.irregular), func(i int) bool { return t.irregular[i].Job >= t.starts[stretch] })
	}
	return t.irregular[find(from):find(to)]
}
