package reproduce

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios/sweep"
)

// prefaceFig6 averages the mean utilization over the sets for which PREFACE finds a
// design, and simulates the designs of a sample of them.
type prefaceFig6 struct {
	grid   prefaceGrid
	sample int
}

const prefaceFig6Tolerance = 0.02

func (f prefaceFig6) run(ctx context.Context, l *lab) (Outcome, error) {
	published, err := readPrefaceData(prefaceFig6Data)
	if err != nil {
		return Outcome{}, err
	}
	designs, err := l.sweep(ctx, "designs", f.grid.file("preface", false))
	if err != nil {
		return Outcome{}, err
	}
	trials, err := f.simulate(ctx, l)
	if err != nil {
		return Outcome{}, err
	}
	var (
		points                     []prefacePoint
		rows                       []Row
		gap, bias, simulationError float64
	)
	for i, p := range designs {
		mean, errMean := rowOf(p, systemKey("mean_utilization"), "design")
		sampled, errSampled := rowOf(trials[i], systemKey("mean_utilization"), "design")
		simulated, errSimulated := rowOf(trials[i], results.Key{Scope: results.Node, Name: "cpu", Metric: "utilization"}, results.Simulation)
		if err := errors.Join(errMean, errSampled, errSimulated); err != nil {
			return Outcome{}, err
		}
		// The authors' running mean counts one set too many.
		place, feasible := prefacePlaceOf(p.Values), float64(mean.Trials)
		row := Row{
			Label: place.String(), Published: published[place], Reproduced: mean.Value * feasible / (feasible + 1),
			Tolerance: prefaceFig6Tolerance, Simulated: estimateOf(simulated),
			Note: fmt.Sprintf("The plain mean of %g sets is %.4f, and that of the %d simulated is %.4f.", feasible, mean.Value, sampled.Trials, sampled.Value),
		}
		if row.Published != nil {
			gap = max(gap, row.gap())
		}
		bias, simulationError = max(bias, mean.Value-row.Reproduced), max(simulationError, math.Abs(simulated.Value/sampled.Value-1))
		points, rows = append(points, prefacePoint{place, row}), append(rows, row)
	}
	finding := fmt.Sprintf("%d of %d means lie within %g of the authors' data, and the largest gap is %.3f. ", len(rows)-len(misses(rows)), len(rows), prefaceFig6Tolerance, gap) +
		fmt.Sprintf("As in their scripts, the sum over S feasible sets is divided by S + 1, which lowers a mean by up to %.4f. ", bias) +
		fmt.Sprintf("The designs of the first %d sets at each point were simulated, and their utilization is within %.2f%% of the formula's for the same sets.", f.sample, 100*simulationError)
	return Outcome{Standing: standingOf(rows), Finding: finding, Rows: rows, Figures: []Figure{{"figure6", prefaceFigure6(points)}}}, nil
}

// simulate needs few trials, since faults are too rare to move the utilization. It needs a
// long horizon, since the last job of each task counts whole.
func (f prefaceFig6) simulate(ctx context.Context, l *lab) ([]sweep.Point, error) {
	study, err := sweep.Read("simulated", strings.NewReader(f.grid.file("preface", true)), fmt.Sprint("generate.sets=", f.sample), "horizon=100s")
	if err != nil {
		return nil, err
	}
	sampling := l.sampling(string(results.Node))
	sampling.Method, sampling.Trials = "crude", 100
	return l.study(ctx, "simulated", study, sampling)
}
