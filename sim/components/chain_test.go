package components_test

import (
	"math"
	"testing"

	"github.com/upset/upset/sim/components"
	"github.com/upset/upset/sim/estimate"
)

// chain starts in state 0, and fails in the last of n. Each move is from, to and weight.
func chain(n int, mission float64, moves ...[3]float64) *components.Chain {
	c := &components.Chain{Initial: make([]float64, n), Failed: make([]bool, n), Mission: mission}
	c.Initial[0], c.Failed[n-1] = 1, true
	for _, m := range moves {
		c.Moves = append(c.Moves, components.Move{From: int(m[0]), To: int(m[1]), Weight: m[2]})
	}
	return c
}

type move = [3]float64

func TestTheVoterIsWhatFails(t *testing.T) {
	const unit = 1e-4
	for _, voter := range []float64{1e-5, 1e-16} {
		c := chain(4, 1, move{0, 0, 1 - 3*unit - voter}, move{0, 1, 3 * unit}, move{0, 3, voter},
			move{1, 1, 1 - 2*unit - voter}, move{1, 2, 2 * unit}, move{1, 3, voter})
		c.Discrete = true
		holds(t, c, map[estimate.Quantity]float64{
			components.Indexed(3, components.Absorption): voter * (5*unit + voter) / ((2*unit + voter) * (3*unit + voter)),
			mttf: (5*unit + voter) / ((2*unit + voter) * (3*unit + voter)), failure: voter,
		})
	}
}

// The chain goes round a fast loop, and round a slow one about that, before it ends.
func TestLoopsWithinLoops(t *testing.T) {
	c := chain(4, 1e17, move{0, 1, 1}, move{1, 0, 1}, move{1, 2, 1e-8}, move{2, 0, 1e-3}, move{2, 3, 1e-12})
	const life = (2e8 + 1e3) * 1e9
	holds(t, c, map[estimate.Quantity]float64{
		mttf: life, failure: -math.Expm1(-1e17 / life), components.Indexed(2, components.Sojourn): 1e12,
		components.Indexed(1, components.Probability): math.Exp(-1e17/life) / 2,
	})
}

func TestALongWayToFail(t *testing.T) {
	c := chain(7, 1)
	for i := range 6 {
		c.Moves = append(c.Moves, components.Move{From: i, To: i + 1, Weight: 1e-5})
	}
	holds(t, c, map[estimate.Quantity]float64{failure: 1e-30 / 720, mttf: 6e5})
}

func TestWhatAChainCannotDoIsProved(t *testing.T) {
	c := chain(3, 1, move{0, 1, 1}, move{1, 2, 1})
	c.Discrete = true
	found := run(t, c, estimate.Options{})
	for q, want := range map[estimate.Quantity]float64{
		failure: 0, components.Indexed(1, components.Probability): 1, components.Indexed(2, components.Absorption): 1,
	} {
		if e := found.Estimates[q]; e.Status != estimate.Certain || e.Value != want {
			t.Errorf("%v: got %+v, want %g", q, e, want)
		}
	}
}

func TestALostPhaseIsUnreliable(t *testing.T) {
	c := chain(3, 1e8, move{0, 1, 1}, move{1, 0, 1}, move{1, 2, 1e-12})
	c.Discrete = true
	found := holds(t, c, map[estimate.Quantity]float64{failure: 5e-5})
	if e := found.Estimates[components.Indexed(0, components.Probability)]; e.Status != estimate.Unreliable {
		t.Errorf("got %+v", e)
	}
}

func TestBadChainsAreRefused(t *testing.T) {
	for name, c := range map[string]*components.Chain{
		"trap":         chain(3, 1, move{0, 1, 1}, move{1, 0, 1}),
		"state":        chain(2, 1, move{0, 2, 1}),
		"weight":       chain(2, 1, move{0, 1, math.Inf(1)}),
		"repeat":       chain(2, 1, move{0, 1, 1}, move{0, 1, 1}),
		"failed state": chain(2, 1, move{1, 0, 1}),
		"mission":      chain(2, 0, move{0, 1, 1}),
		"start":        {},
		"share":        {Initial: []float64{1, -0.5}, Failed: []bool{false, true}, Moves: []components.Move{{To: 1, Weight: 1}}, Mission: 1},
	} {
		if _, err := c.Run(t.Context(), estimate.Options{}); err == nil {
			t.Errorf("a bad %s was accepted", name)
		}
	}
}
