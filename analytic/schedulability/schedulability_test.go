package schedulability_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/internal/brute"
	"github.com/upset/upset/analytic/internal/model"
	"github.com/upset/upset/analytic/schedulability"
)

func TestMain(m *testing.M) { brute.Main(m, "450") }

func Example() {
	retry := analytic.Recovery{Kernel: analytic.Reexecute, Retries: 1}
	report, _ := schedulability.Analyze(analytic.Node{Scheduler: analytic.RM, Tasks: []analytic.Task{
		{WCET: 2 * time.Millisecond, Period: 10 * time.Millisecond, Recovery: retry},
		{WCET: 5 * time.Millisecond, Period: 20 * time.Millisecond, Recovery: retry},
	}})
	for _, c := range []schedulability.Case{report.FaultFree, report.WorstCase} {
		fmt.Println(c.Utilization, c.Test, c.Schedulable, c.ResponseTimes)
	}
	// Output:
	// 0.45 response time yes [2ms 7ms]
	// 0.9 response time yes [4ms 18ms]
}

// node takes the wcet, period and deadline of each task.
func node(scheduler analytic.Scheduler, tasks ...[3]time.Duration) analytic.Node {
	n := analytic.Node{Scheduler: scheduler}
	for _, t := range tasks {
		n.Tasks = append(n.Tasks, analytic.Task{WCET: t[0], Period: t[1], Deadline: t[2], Recovery: analytic.Recovery{Kernel: analytic.None}})
	}
	return n
}

func analyze(t rapid.TB, n analytic.Node) schedulability.Report {
	t.Helper()
	report, err := schedulability.Analyze(n)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestKnownSets(t *testing.T) {
	type times = [3]time.Duration
	const long = model.MaxTime
	shifted := node(analytic.EDF, times{2, 4, 2}, times{2, 4, 2})
	shifted.Tasks[1].Offset = 2
	for name, c := range map[string]struct {
		node      analytic.Node
		test      schedulability.Test
		verdict   schedulability.Verdict
		responses []time.Duration
	}{
		"empty":              {node(analytic.EDF), "utilization", "yes", nil},
		"full":               {node(analytic.EDF, times{1, 3}, times{2, 3}), "utilization", "yes", nil},
		"over by 4e-37":      {node(analytic.EDF, times{long - 1, long}, times{1, long - 1}), "utilization", "no", nil},
		"under by 4e-37":     {node(analytic.EDF, times{long - 2, long - 1}, times{1, long}), "utilization", "yes", nil},
		"tight deadlines":    {node(analytic.EDF, times{2, 4, 2}, times{2, 4, 3}), "processor demand", "no", nil},
		"offsets":            {shifted, "hyperperiod", "yes", nil},
		"fifth job is worst": {node(analytic.RM, times{26, 70}, times{62, 100, 120}), "response time", "yes", []time.Duration{26, 118}},
		"fifth job misses":   {node(analytic.RM, times{26, 70}, times{62, 100, 117}), "response time", "no", []time.Duration{26, 0}},
		"equal periods":      {node(analytic.RM, times{2, 9, 2}, times{3, 9, 5}, times{4, 9}), "response time", "yes", []time.Duration{2, 5, 9}},
		"one frame":          {node(analytic.Static, times{2, 9, 2}, times{7, 9}), "response time", "yes", []time.Duration{2, 9}},
		"never blocked":      {node(analytic.Static, times{2, 10, 2}, times{8, 20}), "hyperperiod", "yes", []time.Duration{2, 10}},
		"blocked":            {node(analytic.Static, times{2, 10, 2}, times{9, 20}), "hyperperiod", "no", []time.Duration{0, 11}},
	} {
		got := analyze(t, c.node).FaultFree
		if got.Test != c.test || got.Schedulable != c.verdict || !slices.Equal(got.ResponseTimes, c.responses) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestWorstCaseOfEachKernel(t *testing.T) {
	all := analytic.Coverage{Trap: 1, DUE: 1, SDC: 1}
	for _, c := range []struct {
		recovery         analytic.Recovery
		faultFree, worst float64
		verdict          schedulability.Verdict
	}{
		{analytic.Recovery{Kernel: analytic.Reexecute, Retries: 2, Overhead: 1}, 0.3, 0.94, "yes"},
		{analytic.Recovery{Kernel: analytic.Reexecute, Retries: 1_000_000}, 0.3, 300_000.3, "no"},
		{analytic.Recovery{Kernel: analytic.SharedBudget, Retries: 3, Overhead: 1}, 0.3, 0.93, "yes"},
		{analytic.Recovery{Kernel: analytic.SharedSlack}, 0.3, 0.6, "yes"},
		{analytic.Recovery{Kernel: analytic.Reserved}, 0.3, 0.6, "yes"},
		{analytic.Recovery{Kernel: analytic.SharedBlocks}, 0.3, 0.3, "yes"},
		{analytic.Recovery{Kernel: analytic.SharedBlocks, Blocks: 1}, 0.3, 0.5, "yes"},
		{analytic.Recovery{Kernel: analytic.SharedBlocks, Blocks: 9}, 0.3, 0.6, "yes"},
		{analytic.Recovery{Kernel: analytic.Proactive, Executions: 4, Votes: 3}, 0.9, 1.2, "no"},
		{analytic.Recovery{Kernel: analytic.TEM, Coverage: all, MaxCopies: 3}, 0.6, 0.9, "yes"},
		{analytic.Recovery{Kernel: analytic.TEM, Coverage: all}, 0.6, math.Inf(1), "no"},
		{analytic.Recovery{Kernel: analytic.Checkpoint, Checkpoints: 4, Retries: 2, Overhead: 1, Rollback: 2}, 0.36, 0.6, "yes"},
		{analytic.Recovery{Kernel: analytic.RecoveryBlocks, Programs: []analytic.Program{{DesignFault: 0.1}, {WCET: 5}, {}}, Overhead: 1}, 0.3, 0.74, "yes"},
		{analytic.Recovery{Kernel: analytic.NVersion, Programs: []analytic.Program{{WCET: 21}, {}, {}}}, 1.02, 1.02, "no"},
		{analytic.Recovery{Kernel: analytic.Duplex}, 0.6, 0.6, "yes"},
		{analytic.Recovery{Kernel: "mine"}, math.Inf(1), math.Inf(1), "unknown"},
	} {
		r := analyze(t, analytic.Node{Tasks: []analytic.Task{
			{WCET: 10, Period: 100, Recovery: c.recovery}, {WCET: 20, Period: 100, Recovery: c.recovery},
		}})
		got := fmt.Sprintf("%.8g %.8g %s", r.FaultFree.Utilization, r.WorstCase.Utilization, r.WorstCase.Schedulable)
		if want := fmt.Sprintf("%.8g %.8g %s", c.faultFree, c.worst, c.verdict); got != want {
			t.Errorf("%+v: got %s, want %s", c.recovery, got, want)
		}
	}
}

func TestAgainstEveryCourse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := brute.Draw(t)
		synchronous, plain := true, true
		for i := range n.Tasks {
			task := &n.Tasks[i]
			task.Outcomes.DUE, task.Outcomes.SDC, task.FailureProbability = 0.4, 0.2, 0
			synchronous = synchronous && task.Offset == n.Tasks[0].Offset
			plain = plain && task.Outcomes.Trap == 0 && (task.Deadline <= task.Period || n.Scheduler != analytic.Static)
		}
		report, quiet := analyze(t, n), brute.Rarer(n, 0)
		for c, node := range map[*schedulability.Case]analytic.Node{&report.FaultFree: quiet, &report.WorstCase: n} {
			if c.Utilization > 1+1e-9 {
				// A backlog may take many hyperperiods to reach a long deadline.
				if c.Schedulable == schedulability.Yes {
					t.Errorf("an overload passes: %+v", c)
				}
				continue
			}
			misses := false
			for i, task := range brute.Solve(node, 5+2*brute.Hyperperiod).Tasks {
				misses = misses || task.Miss > 0
				if c.ResponseTimes != nil && c.ResponseTimes[i] > 0 && c.ResponseTimes[i] < task.Response {
					t.Errorf("task %d takes %d: %+v", i, task.Response, c)
				}
			}
			if c.Schedulable == "yes" && misses || c.Schedulable == "no" && !misses || c.Schedulable == "unknown" && synchronous && plain {
				t.Errorf("misses is %v: %+v", misses, c)
			}
		}
	})
}

// Times and counts at their limits must neither overflow nor keep a test going.
func TestExtremes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func() time.Duration {
		return []time.Duration{1, 7, 1e9 + 7, model.MaxTime / 3, model.MaxTime - 1, model.MaxTime}[random.IntN(6)]
	}
	for round := range 150 {
		n := analytic.Node{Scheduler: []analytic.Scheduler{"edf", "rm", "dm", "fp", "static"}[round%5]}
		kernel, period := []analytic.Kernel{"none", "reexecute", "shared-budget", "shared-slack"}[round%4], pick()
		for range 1 + random.IntN(8) {
			if kernel == analytic.None || kernel == analytic.Reexecute {
				period = pick()
			}
			n.Tasks = append(n.Tasks, analytic.Task{
				WCET: min(pick(), pick()), Period: period, Deadline: max(pick(), pick()),
				Recovery: analytic.Recovery{Kernel: kernel, Retries: 1_000_000, Overhead: pick()},
			})
		}
		report := analyze(t, n)
		for _, c := range []schedulability.Case{report.FaultFree, report.WorstCase} {
			for i, response := range c.ResponseTimes {
				if response != 0 && (response < n.Tasks[i].WCET || response > n.Tasks[i].Deadline) {
					t.Errorf("round %d, task %d: the response time is %d", round, i, response)
				}
			}
			if c.Utilization <= 0 || c.Utilization > 1+1e-9 && c.Schedulable == schedulability.Yes {
				t.Errorf("round %d: %+v", round, c)
			}
		}
	}
}

func TestInvalidNode(t *testing.T) {
	if _, err := schedulability.Analyze(node(analytic.EDF, [3]time.Duration{1, 0})); err == nil {
		t.Error("a period of zero passes")
	}
}

func BenchmarkAnalyze(b *testing.B) {
	for _, count := range []int{1000, 10_000} {
		for _, scheduler := range []analytic.Scheduler{"edf", "rm", "fp", "static"} {
			random, n := rand.New(rand.NewPCG(1, 2)), analytic.Node{Scheduler: scheduler}
			for range count {
				period := time.Duration(1e8 + random.Int64N(9e8))
				n.Tasks = append(n.Tasks, analytic.Task{
					WCET: period / time.Duration(3*count), Period: period, Deadline: period * 9 / 10,
					Recovery: analytic.Recovery{Kernel: analytic.Reexecute, Retries: 1},
				})
			}
			b.Run(fmt.Sprint(scheduler, count), func(b *testing.B) {
				for b.Loop() {
					analyze(b, n)
				}
			})
		}
	}
}
