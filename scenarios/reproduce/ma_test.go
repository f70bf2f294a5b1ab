package reproduce

import (
	"math"
	"testing"
)

// With n tasks of about a second, q = 1e-6 each, and room for one recovery, RIF fails
// by n(n + 1)/2 · q², and with room for two by n · q².
func TestMaFigure1(t *testing.T) {
	o, err := maSize{20, 1, 1000}.figure1(t.Context(), coarseLab(t))
	if err != nil || o.Standing != Differs {
		t.Fatal(err, o.Standing, o.Finding)
	}
	// The mean time of 100 tasks has a standard error of 1.44%.
	const share = 4.5 * 0.0144
	wantReproduced(t, o, "RIF / no recovery at 1.5 s (%)", 100*15e-12/5e-6, share)
	wantReproduced(t, o, "RIF / PRS at 1.5 s (%)", 100*15e-12/(5e-6-0.833e-6), share)
	wantReproduced(t, o, "RIF / one shared block at 3 s (%)", 100*5/15.0, share)
	wantReproduced(t, o, "RIF / GSR at 1.5 s (%), true", 100, 1e-9)
	wantSimulated(t, o, "simulation / exact on the same sets", 1)
	if got := labelled(t, o, "RIF / PRS at 1.5 s (%)").Published; got == nil || *got != 0.0009 {
		t.Errorf("the published value is %v", got)
	}
}

func TestMaFigure2(t *testing.T) {
	o, err := maSize{10, 1, 100}.figure2(t.Context(), coarseLab(t))
	if err != nil || o.Standing != Differs {
		t.Fatal(err, o.Standing, o.Finding)
	}
	const share = 4.5 * 0.0144
	wantReproduced(t, o, "RIF / no recovery at 1.5 s (%)", 100*55e-12/10e-6, share)
	wantReproduced(t, o, "RIF / one shared block at 3 s (%)", 100*10/55.0, share)
	// A task longer than the slack has no recovery under either.
	if got := labelled(t, o, "MiBench stand-in: RIF / PRS at 1 s (%)").Reproduced; got < 50 || got > 100 {
		t.Errorf("RIF has %g%% of PRS's failures", got)
	}
}

func TestMaFigure3(t *testing.T) {
	o, err := maSize{10, 1, 100}.figure3(t.Context(), coarseLab(t))
	if err != nil || o.Standing != Differs {
		t.Fatal(err, o.Standing, o.Finding)
	}
	for _, slack := range []string{"1.5", "2"} {
		label := "gain of ERIS over GRIS at " + slack + " s (%)"
		gain, truth := labelled(t, o, label).Reproduced, labelled(t, o, label+", true").Reproduced
		// The order moves equation 6 by terms of the third degree in q = 0.1%.
		if spread := labelled(t, o, "worst order over best at "+slack+" s (%)").Reproduced; gain == 0 || math.Abs(gain) > spread || spread > 0.1 || math.Abs(truth) > 1e-7 {
			t.Errorf("at %s s the gain is %g, in truth %g, and of any order %g", slack, gain, truth, spread)
		}
	}
	const slowed = "gain of ERIS over GRIS with slowed tasks (%), true"
	wantSimulated(t, o, slowed, labelled(t, o, slowed).Reproduced)
}
