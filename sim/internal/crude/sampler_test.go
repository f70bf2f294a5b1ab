package crude_test

import (
	"math/rand/v2"
	"testing"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/crude"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/simtest"
)

func newSampler(t *testing.T, shape simtest.Shape) *crude.Sampler {
	t.Helper()
	node := simtest.Node(rand.New(rand.NewPCG(1, 1)), shape)
	track, err := engine.NewTrack(t.Context(), &node, 10*simtest.Horizon)
	if err != nil {
		t.Fatal(err)
	}
	return crude.NewModel([]*engine.Track{track}).NewSampler(t.Context())
}

func TestTrialsDoNotAllocate(t *testing.T) {
	for _, kernel := range simtest.KernelNames {
		s := newSampler(t, simtest.Shape{Scheduler: sim.EDF, Kernel: kernel, Tasks: 6, Load: 0.5, Rate: 1e6, Traps: true})
		var (
			tally crude.Tally
			block uint64
		)
		// The first call, which grows the stacks, is not counted.
		if n := testing.AllocsPerRun(5, func() {
			if block++; s.Block(1, 0, block, 500, &tally) != nil || tally.Work == 0 {
				t.Error("no trial ran")
			}
		}); n != 0 {
			t.Errorf("%s: 500 trials allocate %g times", kernel, n)
		}
	}
}

func TestWorkFollowsFaultsAndNotTrials(t *testing.T) {
	s := newSampler(t, simtest.Shape{Scheduler: sim.EDF, Kernel: "reexecute", Tasks: 4, Load: 0.3, Rate: 1e-6})
	var tally crude.Tally
	if err := s.Block(1, 0, 0, 1e14, &tally); err != nil || tally.Trials != 1e14 || tally.Work < 100 || tally.Work > 1e5 {
		t.Errorf("%d trials dispatched %d jobs: %v", tally.Trials, tally.Work, err)
	}
}
