package engine_test

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/simtest"
)

// byAddress strikes a fifth of the choices, each the same in every run.
type byAddress uint64

func (byAddress) Quiet() float64 { return engine.Always }

func (seed byAddress) Decide(c *engine.Choice) engine.Fate {
	r := rand.New(rand.NewPCG(uint64(seed)<<32|uint64(c.Job), uint64(c.Execution)<<32|uint64(c.Slot)))
	if option := faults.Class(r.IntN(20)); option < engine.Options && c.Odds.P[option] > 0 {
		return engine.Fate{Option: option, When: r.Float64()}
	}
	return engine.Fate{}
}

// A run that moves to another engine at every step, by a copy of its state, must end each
// job as one that takes every shortcut does.
func TestAStateHoldsAllOfARun(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for n := range 600 {
		shape := simtest.Shape{Scheduler: sim.Schedulers()[n%5], Kernel: "mixed", Tasks: 1 + n%4, Load: random.Float64(), Rate: 1, Traps: true}
		system := simtest.Alone(simtest.Node(random, shape), 3*simtest.Horizon)
		switch n % 6 {
		case 1:
			system = simtest.Graph(random, shape, 2, false, 3*simtest.Horizon)
		case 2:
			system = simtest.Replicated(random, shape, 3, 3*simtest.Horizon)
		}
		if n%7 == 0 {
			simtest.WithLasting(random, system)
		}
		if n%4 < 2 {
			simtest.WithWorkload(random, system, simtest.Tick, simtest.SomeKeys(random)...)
		}
		_, tracks := simtest.Tracks(t, system)
		track := tracks[0]
		into := func(ends map[int32]engine.End) engine.Observer {
			return engine.ObserverFunc(func(end *engine.End) bool {
				kept := *end
				if kept.Aborted {
					kept.At = 0
				}
				ends[end.Job] = kept
				return true
			})
		}
		whole, stepped := map[int32]engine.End{}, map[int32]engine.End{}
		for e, stretch := engine.New(t.Context(), track), 0; stretch < track.Stretches(); {
			stretch, _ = e.Run(stretch, engine.Always, byAddress(n), into(whole))
		}
		for e, other := engine.New(t.Context(), track), engine.New(t.Context(), track); !e.Over(); e, other = other, e {
			e.Step(byAddress(n), into(stepped))
			other.Set(&e.State)
			if !bytes.Equal(e.AppendKey(nil, track), other.AppendKey(nil, track)) {
				t.Fatalf("%+v: a copy has another key", *system)
			}
		}
		if len(whole) != track.Len() || !reflect.DeepEqual(whole, stepped) {
			t.Fatalf("%+v\nin one run: %v\nstep by step: %v", *system, whole, stepped)
		}
	}
}
