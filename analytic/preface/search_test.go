package preface

import (
	"math"
	"testing"
)

func TestTheSearchsShortFormsAreEquations12And13(t *testing.T) {
	for _, due := range []float64{0, 1e-14, 1e-6, 0.01, 0.5, 0.9} {
		for _, sdc := range []float64{0, 1e-17, 1e-5, 0.1} {
			e := Execution{Benign: max(1-due-sdc, 0), DUE: due, SDC: sdc}
			for n := 1; n <= 12; n++ {
				for m := 1; m <= n; m += 2 {
					if job, err := e.Job(n, m); err != nil || math.Abs(e.failure(n, m)-job.Failure) > 1e-12*job.Failure {
						t.Errorf("%+v with N = %d and M = %d gives %v, want %v (%v)", e, n, m, e.failure(n, m), job.Failure, err)
					}
				}
			}
		}
	}
}
