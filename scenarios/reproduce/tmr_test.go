package reproduce

import (
	"math"
	"testing"
)

func TestTMRAgainstHandSolutions(t *testing.T) {
	o, err := runTMR(t.Context(), &lab{Options: Options{Seed: 1, precision: 0.1}, dir: t.TempDir()})
	if err != nil || o.Standing != Reproduced {
		t.Fatalf("got %v, %q: %s", err, o.Standing, o.Finding)
	}
	const unit, voter, repair = 1e-4, 2e-5, 0.01
	want := map[string]float64{
		"R(10000 h), simplex":                      math.Exp(-1),
		"R(10000 h), TMR":                          3*math.Exp(-2) - 2*math.Exp(-3),
		"MTTF in hours, TMR with a voter":          3/(2*unit+voter) - 2/(3*unit+voter),
		"MTTF in hours, TMR repaired at 1e-2/h":    (5*unit + repair) / (6 * unit * unit),
		"Probability that the voter is what fails": 1 - 3*unit/(3*unit+voter)*2*unit/(2*unit+voter),
		"Hours until simplex overtakes TMR":        math.Ln2 / unit,
	}
	for _, row := range o.Rows {
		if v, listed := want[row.Label]; listed && math.Abs(row.Reproduced/v-1) < 1e-6 {
			delete(want, row.Label)
		}
		// The interval is 3.92 standard errors wide.
		if e := row.Simulated; e != nil && math.Abs(e.Value-row.Reproduced) > 4.5*(e.High-e.Low)/3.92 {
			t.Errorf("%s: simulated %+v, solved %g", row.Label, *e, row.Reproduced)
		}
	}
	if len(want) > 0 {
		t.Errorf("no row has %v", want)
	}
}
