package proof_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/proof"
	"github.com/upset/upset/sim/internal/simtest"
)

// harsh makes most choices go wrong, with times at their extremes as often as not.
type harsh struct{ *rand.Rand }

func (harsh) Quiet() float64 { return engine.Always }

func (r harsh) Decide(c *engine.Choice) engine.Fate {
	option := faults.Class(r.IntN(engine.Options))
	if c.Odds.P[option] == 0 {
		option = faults.Class(1 + r.IntN(engine.Options-1))
	}
	if c.Odds.P[option] == 0 {
		return engine.Fate{}
	}
	return engine.Fate{Option: option, When: float64(r.IntN(2)) * r.Float64()}
}

func TestNoWorkloadDoesWhatIsRuledOutOrMissesMoreThanItsBound(t *testing.T) {
	const trials = 30
	random := rand.New(rand.NewPCG(4, 4))
	var ruledOut, telling int
	for n := range 500 {
		shape := simtest.Shape{
			Scheduler: sim.Schedulers()[n%5], Kernel: simtest.KernelNames[n%len(simtest.KernelNames)],
			Tasks: 1 + random.IntN(5), Load: 0.05 + 0.6*random.Float64(), Rate: 3e4, Traps: true,
		}
		system := simtest.WithWorkload(random, simtest.Alone(simtest.Node(random, shape), 4*simtest.Horizon), simtest.Tick, simtest.SomeKeys(random)...)
		groups, tracks := simtest.Tracks(t, system)
		track := tracks[0]
		limits, err := proof.Limit(t.Context(), groups[0], track)
		if err != nil {
			t.Fatal(err)
		}
		facts, err := proof.Analyze(t.Context(), track)
		if err != nil {
			t.Fatal(err)
		}
		misses, natural := make([]float64, len(limits)), false
		check := engine.ObserverFunc(func(end *engine.End) bool {
			l, missed := limits[end.Task], end.Outcome == engine.Miss
			if end.Outcome != engine.Correct && !facts.Tasks[end.Task].Possible.Has(end.Outcome) || missed && l.Miss == 0 || end.Busy > l.Worst && track.Tasks[end.Task].Pool < 0 {
				t.Fatalf("%+v: %+v, against %+v and %+v", *system, *end, facts.Tasks[end.Task], l)
			}
			if missed && natural {
				misses[end.Task]++
			}
			return true
		})
		e := engine.New(t.Context(), track)
		for range trials / 3 {
			e.Trial(harsh{random}, check, func(int, int) {})
		}
		natural = true
		for trial := range uint64(trials) {
			e.Trial(engine.Poisson{Stream: faults.NewStream(uint64(n), 0, trial)}, check, func(int, int) {})
		}
		for i, l := range limits {
			// A trial's jobs may all miss together, so only the trials count as independent.
			share := misses[i] / trials / float64(track.Tasks[i].Jobs)
			if share > l.Miss+4.5*math.Sqrt(l.Miss/trials)+1.0/trials {
				t.Errorf("%+v: task %d misses with %g, and its bound is %g", *system, i, share, l.Miss)
			}
			if l.Miss == 0 {
				ruledOut++
			} else if l.Miss < 0.1 {
				telling++
			}
		}
	}
	if telling < 10 || ruledOut < 100 {
		t.Errorf("only %d bounds say something, and %d rule a miss out", telling, ruledOut)
	}
}
