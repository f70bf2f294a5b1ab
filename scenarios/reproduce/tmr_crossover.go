package reproduce

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/upset/upset/scenarios/crosscheck"
	"github.com/upset/upset/scenarios/sweep"
)

// tmrCrossover returns the hours after which one unit is more reliable than the TMR
// system of a point, by bisection on the solver.
func tmrCrossover(p sweep.Point) (float64, error) {
	var err error
	failure := func(file string, at sweep.Point, hours float64) float64 {
		value, failed := tmrFailure(file, at, hours)
		err = cmp.Or(err, failed)
		return value
	}
	ahead := func(hours float64) bool { return failure("voter", p, hours) < failure("simplex", sweep.Point{}, hours) }
	early, late := 1.0, 1e5
	if (!ahead(early) || ahead(late)) && err == nil {
		err = errors.New("the reliabilities of TMR and simplex do not cross")
	}
	for late-early > 1e-3 && err == nil {
		if middle := (early + late) / 2; ahead(middle) {
			early = middle
		} else {
			late = middle
		}
	}
	return (early + late) / 2, err
}

// tmrFailure solves the system of a point for another mission.
func tmrFailure(file string, p sweep.Point, hours float64) (float64, error) {
	scenario, err := scenarioAt(tmrFile(file), p, fmt.Sprintf("%s=%.6fh", tmrMission, hours))
	if err != nil {
		return 0, err
	}
	report, err := crosscheck.Analyze(scenario)
	if err != nil {
		return 0, err
	}
	row, err := rowOf(sweep.Point{Values: p.Values, Rows: report.Rows}, systemKey("failure"), tmrSolver)
	return row.Value, err
}
