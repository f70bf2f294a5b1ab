package proof_test

import (
	"testing"
	"time"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/proof"
	"github.com/upset/upset/sim/internal/simtest"
)

func TestProofsStandAsideForAFeatureThatTheyDoNotKnow(t *testing.T) {
	node := sim.Node{Rate: 1, Tasks: []sim.Task{{WCET: time.Millisecond, Period: time.Second}}}
	groups, tracks := simtest.Tracks(t, simtest.Alone(node, time.Second))
	for _, unknown := range []bool{false, true} {
		if unknown {
			tracks[0].Features |= 1 << 30
		}
		facts, err := proof.Analyze(t.Context(), tracks[0])
		if err != nil {
			t.Fatal(err)
		}
		limits, err := proof.Limit(t.Context(), groups[0], tracks[0])
		if err != nil {
			t.Fatal(err)
		}
		known, l := facts.Tasks[0], limits[0]
		for _, proved := range []bool{known.Possible != engine.Failures, known.Isolated, facts.Timeless, facts.Monotone, l.Independent, l.Miss == 0, l.Worst < time.Second} {
			if proved == unknown {
				t.Errorf("with an unknown feature (%t): %+v and %+v", unknown, facts, l)
			}
		}
	}
}
