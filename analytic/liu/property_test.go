package liu

import (
	"flag"
	"math"
	"os"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/upset/upset/analytic"
)

// TestMain fixes rapid's seed. Flags on the command line override it.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "2009", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// smallSystem draws a feasible system of a few instances, in one planning cycle or
// the start of one, and the twin's result for it. The twin lists some 1,500
// patterns at most.
func smallSystem(t *rapid.T) (analytic.System, truth) {
	p := profile{
		outcomes: rapid.SampledFrom([]analytic.Outcomes{artk68.outcomes, onlySDC.outcomes, {Activation: 1, Trap: 1}, {Activation: 0.5, Trap: 0.7, DUE: 0.2, SDC: 0.1}}).Draw(t, "outcomes"),
		coverage: rapid.SampledFrom([]analytic.Coverage{full, full, artk68.coverage}).Draw(t, "coverage"),
		latency:  rapid.SampledFrom([]time.Duration{0, 0, 1, 450 * us, 3 * ms}).Draw(t, "latency"),
	}
	// Whole milliseconds make loads that fill their room exactly.
	unit := rapid.SampledFrom([]time.Duration{ms, 250 * us, 1}).Draw(t, "unit")
	var tasks []timing
	cycle := time.Duration(1)
	for range rapid.IntRange(1, 3).Draw(t, "tasks") {
		period := rapid.SampledFrom([]time.Duration{20, 30, 40, 60}).Draw(t, "period") * ms
		wcet := time.Duration(rapid.IntRange(1, 8).Draw(t, "wcet"))*ms + time.Duration(rapid.IntRange(0, 9).Draw(t, "more"))*111_119/unit*unit
		tasks = append(tasks, timing{wcet, period, period - time.Duration(rapid.IntRange(0, 10).Draw(t, "early"))*ms})
		cycle *= period / gcd(cycle, period)
	}
	horizon := min(cycle, rapid.SampledFrom([]time.Duration{60, 45, 120}).Draw(t, "horizon")*ms)
	perHour := rapid.SampledFrom([]float64{1e-4, 1, 1e3, 2e4, 1e5, 4e5}).Draw(t, "rate")
	s := p.system(horizon, perHour, tasks...)

	w := newTwin(s)
	if len(w.wcet) > 7 || !w.feasible(make([]int, len(w.wcet))) {
		t.Skip()
	}
	errors := 1
	for errors < 40 && RecoveryPatterns(errors+1, len(w.wcet)+1).Int64() < 1500 {
		errors++
	}
	return s, w.solve(errors)
}

// twinNoise is the rounding error of the twin's subtraction.
const twinNoise = 1e-110

func TestAgreesWithTwin(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, want := smallSystem(t)
		got, err := Evaluate(s)
		if err != nil {
			t.Fatal(err)
		}
		if got.ErrorBound > 2*laxTolerance*got.Failure+1e-280 {
			t.Errorf("the bound is loose: %+v", got)
		}
		allowed := got.ErrorBound + want.ErrorBound + twinNoise
		if !(math.Abs(got.Failure-want.Failure) <= allowed) {
			t.Errorf("got %+v, want %+v", got, want)
		}
		for _, pair := range [][2]float64{{got.PEF, want.PEF}, {got.PDET, want.PDET}, {got.PEDM, want.PEDM}, {got.PError, want.PError}} {
			if !(math.Abs(pair[0]-pair[1]) <= allowed+1e-13*pair[1]) {
				t.Errorf("got %+v, want %+v", got, want)
			}
		}
	})
}

// Refinement keeps only the narrowest bounds, which could hide a wrong one. So hold
// single passes to the twin, however coarsely they merge, prune and chart.
func TestEveryPassBracketsTwin(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, want := smallSystem(t)
		parts, err := split(s)
		if err != nil {
			t.Fatal(err)
		}
		c, err := newCycle(parts[0].tasks, parts[0].length)
		if err != nil {
			t.Fatal(err)
		}
		check := func(by score, exact float64, chartWork int) {
			holds := func(e estimate) bool {
				return e.low <= exact*(1+1e-12)+twinNoise && (exact-want.ErrorBound)-1e-12*exact-twinNoise <= e.high
			}
			w := walk{cycle: c, by: by, outlook: newOutlook(c, by), work: math.MaxInt}
			w.outlook.chart, _ = newChart(c, w.outlook, 1e-3*exact, chartWork)
			if e := w.atOnce(); !holds(e) {
				t.Fatalf("%+v at once: %+v, want %g", by, e, exact)
			}
			for _, grid := range []time.Duration{1, ms, 3 * ms, time.Second} {
				for _, share := range []float64{0.5, 1e-2, 1e-6} {
					if !w.run(grid, share*exact+twinNoise) || !holds(w.loss) {
						t.Fatalf("%+v, grid %v, pruning %g: %+v, want %g", by, grid, share, w.loss, exact)
					}
				}
			}
		}
		for _, work := range []int{0, 30_000} {
			check(score{}, want.unfit, work)
			check(score{traps: true, latency: s.Nodes[0].Latency}, want.uncaught, work)
		}
	})
}
