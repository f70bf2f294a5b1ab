package reproduce

import (
	"math"
	"strings"
	"testing"
)

// Every thirteenth row is enough here: package analytic/liu holds the formula to all forty.
func TestLiuTables(t *testing.T) {
	for name, c := range map[string]struct {
		table liuTable
		limit float64
	}{"9": {liuTable9, 0.003}, "12": {liuTable12, 2e-6}} {
		t.Run(name, func(t *testing.T) {
			c.table.sweep = strings.Replace(c.table.sweep, "points: 40", "points: 4", 1)
			l := &lab{Options: Options{Seed: 1, trials: 2000}, dir: t.TempDir()}
			o, err := c.table.run(t.Context(), l)
			if err != nil || o.Standing != Reproduced || len(o.Rows) != 4 {
				t.Fatalf("got %v, %q and %d rows", err, o.Standing, len(o.Rows))
			}
			for _, row := range o.Rows {
				if !(row.gap() <= c.limit) {
					t.Errorf("%s: got %g, want %g", row.Label, row.Reproduced, *row.Published)
				}
			}

			// A wrong P_error in the table changes the standing, and none of our numbers.
			c.table.published = strings.Replace(c.table.published, "\n1,0.0", "\n1,0.5", 1)
			changed, err := c.table.run(t.Context(), l)
			if err != nil || changed.Standing != Differs || !strings.Contains(changed.Finding, "1 of the 12") ||
				changed.Rows[0].Reproduced != o.Rows[0].Reproduced {
				t.Errorf("got %v, %q: %s", err, changed.Standing, changed.Finding)
			}

			// Every error must be masked, so the system succeeds less often than the thesis says.
			const truth = 0.707
			if last := o.Rows[3].Simulated; name == "12" && math.Abs(last.Value-truth) > 4.5*math.Sqrt(truth*(1-truth)/2000) {
				t.Errorf("at f = 40 the simulation gives %+v", last)
			}
		})
	}
}
