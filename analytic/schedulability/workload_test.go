package schedulability_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/schedulability"
)

// loaded returns a node of tasks given as C, T and D, and a plain workload for it.
func loaded(scheduler analytic.Scheduler, cores int, tasks ...[3]time.Duration) (analytic.Node, analytic.Workload) {
	n := analytic.Node{Scheduler: scheduler}
	for _, t := range tasks {
		n.Tasks = append(n.Tasks, analytic.Task{WCET: t[0], Period: t[1], Deadline: t[2], Recovery: analytic.Recovery{Kernel: analytic.None}})
	}
	return n, analytic.Workload{Cores: cores, Tasks: make([]analytic.Behavior, len(tasks))}
}

func reportUnder(t *testing.T, n analytic.Node, w analytic.Workload) schedulability.WorkloadReport {
	t.Helper()
	reports, err := schedulability.AnalyzeWorkloads(analytic.System{Nodes: []analytic.Node{n}}, []analytic.Workload{w})
	if err != nil {
		t.Fatal(err)
	}
	return reports[0]
}

func TestJitterDelaysATaskAndThoseBelowIt(t *testing.T) {
	n, w := loaded(analytic.RM, 1, [3]time.Duration{2, 10, 10}, [3]time.Duration{6, 20, 20})
	w.Tasks[0].Jitter = 4
	if got := reportUnder(t, n, w).FaultFree; got.Schedulable != schedulability.Yes || !slices.Equal(got.ResponseTimes, []time.Duration{6, 10}) {
		t.Errorf("got %+v", got)
	}
	w.Tasks[0].Jitter = 9
	if got := reportUnder(t, n, w).FaultFree; got.Schedulable != schedulability.No {
		t.Errorf("with too little time left: got %+v", got)
	}
}

func TestGlobalEDF(t *testing.T) {
	for name, c := range map[string]struct {
		tasks [][3]time.Duration
		want  schedulability.Verdict
	}{
		"light":             {[][3]time.Duration{{2, 6, 6}, {3, 8, 8}, {4, 12, 12}, {5, 24, 24}}, schedulability.Yes},
		"a core each":       {[][3]time.Duration{{1e9, 1e9, 1e9}, {2e9, 2e9, 2e9}}, schedulability.Yes},
		"Dhall's effect":    {[][3]time.Duration{{2, 100, 100}, {2, 100, 100}, {100, 101, 101}}, schedulability.Unknown},
		"misses rarely":     {[][3]time.Duration{{30, 70, 70}, {50, 110, 109}, {70, 130, 128}, {80, 170, 167}}, schedulability.Unknown},
		"overloaded":        {[][3]time.Duration{{7, 10, 10}, {7, 10, 10}, {7, 10, 10}}, schedulability.No},
		"one job at a time": {[][3]time.Duration{{11, 10, 100}}, schedulability.No},
	} {
		n, w := loaded(analytic.EDF, 2, c.tasks...)
		if got := reportUnder(t, n, w).FaultFree; got.Schedulable != c.want || (got.Reason != "") != (c.want == schedulability.Unknown) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestCriticalTasksAreJudgedApart(t *testing.T) {
	n, w := loaded(analytic.EDF, 1, [3]time.Duration{5, 10, 10}, [3]time.Duration{3, 4, 4})
	w.Tasks[1].BestEffort = true
	if got := reportUnder(t, n, w); got.FaultFree.Schedulable != schedulability.No || got.Critical.FaultFree.Schedulable != schedulability.Yes {
		t.Errorf("got %+v and %+v", got.FaultFree, got.Critical)
	}
}

func TestAWCETThatIsNeverReachedProvesNoMiss(t *testing.T) {
	n, w := loaded(analytic.RM, 1, [3]time.Duration{11, 10, 10})
	w.Tasks[0] = analytic.Behavior{Times: []time.Duration{5, 11}, Probabilities: []float64{1, 0}}
	if got := reportUnder(t, n, w).FaultFree; got.Schedulable != schedulability.Unknown {
		t.Errorf("got %+v", got)
	}
}

// longestResponses runs a node tick by tick, with random times, retries and jitter that favor
// their extremes. A job that misses counts as a tick longer than its deadline.
func longestResponses(r *rand.Rand, n analytic.Node, w analytic.Workload) []time.Duration {
	type job struct {
		task                 int
		release, ready, left time.Duration
		holds                bool // it has started on a node that does not preempt
	}
	draw := func(low, high time.Duration) time.Duration {
		return [...]time.Duration{low, high, high, low + time.Duration(r.Int64N(int64(high-low+1)))}[r.IntN(4)]
	}
	key := func(j *job) []int64 {
		t, k := &n.Tasks[j.task], []int64{1, 0, 0, int64(j.release), int64(j.task)}
		if j.holds {
			k[0] = 0
		}
		if w.Tasks[j.task].BestEffort {
			k[1] = 1
		}
		k[2] = map[analytic.Scheduler]int64{
			analytic.EDF: int64(j.release + t.Deadline), analytic.RM: int64(t.Period), analytic.FP: int64(t.Priority), analytic.Static: int64(j.task),
		}[n.Scheduler]
		return k
	}
	longest, queues := make([]time.Duration, len(n.Tasks)), make([][]*job, len(n.Tasks))
	for now := range time.Duration(300) {
		var ready []*job
		for i, t := range n.Tasks {
			b := w.Tasks[i]
			queues[i] = slices.DeleteFunc(queues[i], func(j *job) bool {
				late := j.left > 0 && now-j.release >= t.Deadline
				if late {
					longest[i] = max(longest[i], t.Deadline+1)
				}
				return j.left == 0 || late && !b.RunsLate
			})
			if now >= t.Offset && (now-t.Offset)%t.Period == 0 {
				length := draw(cmp.Or(b.BCET, t.WCET), t.WCET) * draw(1, time.Duration(1+t.Recovery.Retries))
				queues[i] = append(queues[i], &job{task: i, release: now, ready: now + draw(0, b.Jitter), left: length})
			}
			if len(queues[i]) > 0 && queues[i][0].ready <= now {
				ready = append(ready, queues[i][0])
			}
		}
		slices.SortFunc(ready, func(a, b *job) int { return slices.Compare(key(a), key(b)) })
		for _, j := range ready[:min(len(ready), w.Cores)] {
			j.left--
			j.holds = n.Scheduler == analytic.Static
			longest[j.task] = max(longest[j.task], now+1-j.release)
		}
	}
	return longest
}

func randomWorkload(r *rand.Rand) (analytic.Node, analytic.Workload) {
	upTo := func(most time.Duration) time.Duration { return time.Duration(r.Int64N(int64(most) + 1)) }
	scheduler := [...]analytic.Scheduler{analytic.EDF, analytic.EDF, analytic.RM, analytic.FP, analytic.Static}[r.IntN(5)]
	cores := 1
	if scheduler != analytic.Static {
		cores += r.IntN(3)
	}
	n, w := loaded(scheduler, cores, make([][3]time.Duration, cores+1+r.IntN(3))...)
	for i := range n.Tasks {
		t, b := &n.Tasks[i], &w.Tasks[i]
		t.Period = 4 + 2*upTo(8)
		t.WCET, t.Deadline, t.Offset, t.Priority = 1+upTo(t.Period/3), t.Period, upTo(1)*upTo(8), r.IntN(4)
		if r.IntN(3) == 0 {
			t.Deadline = t.Period/2 + upTo(t.Period)
		}
		if r.IntN(6) == 0 {
			t.Recovery = analytic.Recovery{Kernel: analytic.Reexecute, Retries: 1}
		}
		b.BCET, b.RunsLate, b.BestEffort = upTo(1)*upTo(t.WCET), r.IntN(4) == 0, r.IntN(8) == 0
		if r.IntN(5) == 0 {
			b.Jitter = upTo(t.Deadline / 2)
		}
	}
	return n, w
}

func TestNoRunBreaksAVerdictOrABound(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	verdicts := map[schedulability.Verdict]int{}
	for range 2000 {
		n, w := randomWorkload(r)
		report, seen := reportUnder(t, n, w), longestResponses(r, n, w)
		found := report.WorstCase
		verdicts[found.Schedulable]++
		for i, task := range n.Tasks {
			proved := found.Schedulable == schedulability.Yes ||
				report.Critical != nil && !w.Tasks[i].BestEffort && report.Critical.WorstCase.Schedulable == schedulability.Yes
			bounded := found.ResponseTimes != nil && found.ResponseTimes[i] > 0
			if proved && seen[i] > task.Deadline || bounded && seen[i] > found.ResponseTimes[i] {
				t.Fatalf("task %d responds in %d against %+v\n%+v\n%+v", i, seen[i], found, n, w)
			}
		}
	}
	if verdicts[schedulability.Yes] < 400 || verdicts[schedulability.No] < 100 {
		t.Errorf("too few verdicts are tested: %v", verdicts)
	}
}
