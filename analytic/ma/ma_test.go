package ma_test

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/internal/brute"
	"github.com/upset/upset/analytic/ma"
)

func TestMain(m *testing.M) { brute.Main(m, "100") }

const ms = time.Millisecond

func ExampleRSys() {
	node := analytic.Node{Scheduler: analytic.Static, FaultsPerHour: 720}
	for _, wcet := range []time.Duration{800, 900, 1000, 1100, 1200} {
		node.Tasks = append(node.Tasks, analytic.Task{
			WCET: wcet * ms, Period: 6500 * ms, Outcomes: analytic.Outcomes{Activation: 1, DUE: 1},
			Recovery: analytic.Recovery{Kernel: analytic.SharedSlack},
		})
	}
	failure, _ := ma.RSys(analytic.System{Horizon: 6500 * ms, Nodes: []analytic.Node{node}})
	fmt.Printf("%.12f ± %g\n", failure.Value, failure.Bound)
	// Output: 0.333257935242 ± 0
}

func slowed(perSecond float64) analytic.Node {
	n := analytic.Node{Scheduler: analytic.Static, FaultsPerHour: perSecond * 3600, Sensitivity: 3, MinFrequency: 0.4}
	for i, wcet := range []time.Duration{10, 20, 20, 40} {
		n.Tasks = append(n.Tasks, analytic.Task{
			WCET: wcet * ms, Period: 200 * ms, Frequency: []float64{1, 1, 0.8, 0.5}[i], Priority: i,
			Outcomes: analytic.Outcomes{Activation: 1, DUE: 1}, Recovery: analytic.Recovery{Kernel: analytic.SharedSlack},
		})
	}
	return n
}

func TestReferenceValues(t *testing.T) {
	for perSecond, want := range map[float64]float64{0.05: 0.5152236891777501, 1e-6: 6.400468095564253e-10} {
		n := slowed(perSecond)
		var schedule []ma.Task
		for _, task := range n.Tasks {
			lambda := ma.FaultsPerHour(n.FaultsPerHour, 3, task.Frequency, 0.4)
			schedule = append(schedule, ma.Task{C: task.WCET, Q: ma.SoftError(lambda, task.WCET, task.Frequency)})
		}
		brute.Near(t, "in the paper's terms", ma.Failure(schedule, 65*ms).Value, want, 1e-12)

		// The order is the scheduler's, not the file's.
		n.Scheduler = analytic.FP
		slices.Reverse(n.Tasks)
		got, err := ma.RSys(analytic.System{Horizon: 400 * ms, Nodes: []analytic.Node{n}})
		if err != nil {
			t.Fatal(err)
		}
		brute.Near(t, "over two periods", got.Value, want*(2-want), 1e-12)
	}
}

// asPrinted is 1 − R_sys from every execution pattern.
func asPrinted(schedule []ma.Task, s time.Duration) float64 {
	number := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(600) }
	not := func(x *big.Float) *big.Float { return number(0).Sub(number(1), x) }
	rsys := number(1)
	for i, task := range schedule {
		sum := number(0)
		for pattern := range 1 << i {
			p, left := number(1), s
			for j, before := range schedule[:i] {
				if pattern>>j&1 == 0 {
					p.Mul(p, not(number(before.Q)))
				} else if p.Mul(p, number(before.Q)); before.C <= left {
					left -= before.C
				}
			}
			if task.C <= left {
				sum.Add(sum, p)
			}
		}
		fails := not(sum.Mul(sum, not(number(task.Q))))
		rsys.Mul(rsys, not(fails.Mul(fails, number(task.Q))))
	}
	failure, _ := not(rsys).Float64()
	return failure
}

func TestAgainstEveryPattern(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		scale := rapid.SampledFrom([]float64{1e-30, 1, 1e-3}).Draw(t, "scale")
		schedule := make([]ma.Task, rapid.IntRange(1, 8).Draw(t, "tasks"))
		for i := range schedule {
			schedule[i] = ma.Task{C: time.Duration(rapid.IntRange(1, 20).Draw(t, "c")), Q: scale * rapid.Float64Range(0.01, 1).Draw(t, "q")}
		}
		s := time.Duration(rapid.IntRange(-1, 60).Draw(t, "s"))
		got := ma.Failure(schedule, s)
		brute.Near(t, "the failure", got.Value, asPrinted(schedule, s), 1e-12)
		brute.Near(t, "its bound", got.Bound, 0, 0)
	})
}

// hundred returns tasks of 5 to 15 ms, to the nanosecond.
func hundred(faultsPerHour float64) []ma.Task {
	random, schedule := rand.New(rand.NewPCG(1, 2)), make([]ma.Task, 100)
	for i := range schedule {
		c := 5*ms + time.Duration(random.Int64N(int64(10*ms)))
		schedule[i] = ma.Task{C: c, Q: ma.SoftError(faultsPerHour, c, 1)}
	}
	return schedule
}

func TestHundredTasks(t *testing.T) {
	for faultsPerHour, want := range map[float64]float64{1e-2: 1e-12, 2e4: 1e-3} {
		if got := ma.Failure(hundred(faultsPerHour), 60*ms); !(got.Value > 0 && got.Bound <= want*got.Value) {
			t.Errorf("at %g faults an hour the failure is %+v", faultsPerHour, got)
		}
	}
}

func TestAnotherKernel(t *testing.T) {
	n := analytic.Node{Tasks: []analytic.Task{{WCET: 1, Period: 2, Recovery: analytic.Recovery{Kernel: analytic.None}}}}
	if _, err := ma.RSys(analytic.System{Horizon: 2, Nodes: []analytic.Node{n}}); !errors.Is(err, analytic.ErrNotApplicable) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkFailure(b *testing.B) {
	for _, c := range []struct {
		tasks         int
		faultsPerHour float64
		s             time.Duration
	}{{5, 1e-2, 20 * ms}, {100, 1e-2, 60 * ms}, {100, 2e4, 60 * ms}, {100, 2e4, 20 * ms}, {100, 1e5, 250 * ms}} {
		schedule := hundred(c.faultsPerHour)[:c.tasks]
		b.Run(fmt.Sprint(c.tasks, c.faultsPerHour, c.s), func(b *testing.B) {
			var got ma.Bracket
			for b.Loop() {
				got = ma.Failure(schedule, c.s)
			}
			b.ReportMetric(1e6*got.Bound/got.Value, "ppm-bound")
		})
	}
}
