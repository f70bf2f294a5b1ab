package rare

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

func trained(t *testing.T, target engine.Target) *Proposal {
	t.Helper()
	model := simtest.Node(rand.New(rand.NewPCG(1, 1)), simtest.Shape{Scheduler: sim.EDF, Kernel: "reexecute", Tasks: 3, Load: 0.2, Rate: 1e-3, Traps: true})
	_, tracks := simtest.Tracks(t, simtest.Alone(model, 2*simtest.Horizon))
	known, err := proof.Analyze(t.Context(), tracks[0])
	if err != nil {
		t.Fatal(err)
	}
	node, err := NewNode(t.Context(), tracks[0], known)
	if err != nil {
		t.Fatal(err)
	}
	p, _, err := node.Train(t.Context(), target, faults.NewStream(1, 0, 0), 1e6)
	if p == nil {
		t.Fatalf("no proposal: %v", err)
	}
	return p
}

func draw(t *testing.T, p *Proposal, block uint64, trials int64) *Sums {
	t.Helper()
	var sums Sums
	if err := p.NewSampler(t.Context()).Block(p, 1, 1, block, trials, &sums); err != nil {
		t.Fatal(err)
	}
	return &sums
}

func TestTrialsDoNotAllocate(t *testing.T) {
	p := trained(t, engine.Target{Task: engine.AnyTask, Outcomes: engine.Failures, Measure: engine.Some})
	s := p.NewSampler(t.Context())
	var sums Sums
	if n := testing.AllocsPerRun(5, func() {
		if s.Block(p, 1, 1, 0, 1000, &sums) != nil || sums.sum == 0 {
			t.Error("no trial hit the target")
		}
	}); n != 0 {
		t.Errorf("1000 trials allocate %g times", n)
	}
}

// A proposal fitted to the wrong event still has the right mean. Its trials must
// not pass for good ones until they are, and retraining must mend it.
func TestAMisledProposalIsCaughtAndMended(t *testing.T) {
	target := engine.Target{Task: 0, Outcomes: engine.DUE.Set()}
	good := trained(t, target)
	truth := good.Summarize(draw(t, good, 0, 50_000))

	other := trained(t, engine.Target{Task: 1, Outcomes: engine.DUE.Set()})
	misled := other.node.newProposal(target, other, finalSharpness)
	misled.logScale, misled.logPilot = other.logScale, math.Inf(-1)
	sums := draw(t, misled, 1, 4000)
	if got := misled.Summarize(sums); got.Trusted {
		t.Errorf("trusted %+v, where the truth is %g", got, truth.Value)
	}

	mended, _, err := misled.Retrain(t.Context(), sums, faults.NewStream(1, 2, 0), 1e6)
	if err != nil {
		t.Fatal(err)
	}
	got := mended.Summarize(draw(t, mended, 2, 20_000))
	if !got.Trusted || math.Abs(got.Value-truth.Value) > 4.5*math.Hypot(got.StdError, truth.StdError) {
		t.Errorf("after retraining: %+v, where the truth is %g", got, truth.Value)
	}
}

func TestDiagnostics(t *testing.T) {
	even := func(n int, extra ...float64) *Sums {
		s := &Sums{Trials: 10_000}
		for range n {
			s.add(1)
		}
		for _, x := range extra {
			s.add(x)
		}
		return s
	}
	for name, c := range map[string]struct {
		sums     *Sums
		proposal Proposal
		trusted  bool
	}{
		"even weights":          {even(5000), Proposal{}, true},
		"few hits":              {even(99), Proposal{logPilot: -5}, false},
		"one heavy weight":      {even(5000, 300), Proposal{}, false},
		"a pilot saw much more": {even(5000), Proposal{logPilot: 10}, false},
		"an audit saw more":     {even(5000), Proposal{probes: 1, neglects: []neglect{{share: 0.1, logRatio: 20}}}, false},
	} {
		if got := c.proposal.Summarize(c.sums); got.Trusted != c.trusted {
			t.Errorf("%s: %+v", name, got)
		}
	}
}
