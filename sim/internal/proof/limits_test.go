package proof_test

import (
	"math/rand/v2"
	"testing"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/enumerate"
	"github.com/upset/upset/sim/internal/proof"
	"github.com/upset/upset/sim/internal/simtest"
)

func TestTheBoundOnMissesLiesAboveWhatEnumerationFinds(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	var telling, ruledOut int
	for n := range 3000 {
		shape := simtest.Shape{
			Scheduler: sim.Schedulers()[n%5], Kernel: simtest.KernelNames[n%len(simtest.KernelNames)],
			Tasks: 1 + random.IntN(3), Load: 0.2 + 0.6*random.Float64(), Rate: 100,
		}
		groups, tracks := simtest.Tracks(t, simtest.Alone(simtest.Node(random, shape), 2*simtest.Horizon))
		limits, err := proof.Limit(t.Context(), groups[0], tracks[0])
		if err != nil {
			t.Fatal(err)
		}
		pass := enumerate.Pass{Threshold: 1e-16, Limit: 20_000}
		for i := range limits {
			pass.Targets = append(pass.Targets, engine.Target{Task: int32(i), Outcomes: engine.Miss.Set()})
		}
		found, err := pass.Run(t.Context(), tracks[0])
		if err != nil {
			t.Fatal(err)
		}
		for i, l := range limits {
			switch least := found.Findings[i].Window().Low; {
			case least > l.Miss:
				t.Errorf("%+v: task %d misses with at least %g, and its bound is %g", groups[0].System.Nodes[0], i, least, l.Miss)
			case l.Miss == 0:
				ruledOut++
			case least > 0 && l.Miss < 0.01:
				telling++
			}
		}
	}
	if telling < 30 || ruledOut < 30 {
		t.Errorf("only %d bounds say something, and %d rule a miss out", telling, ruledOut)
	}
}
