package reproduce

import (
	"context"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios/sweep"
)

// This file holds what the points of Izosimov's and Ma's experiments are made of.

// The metrics of a failure in one period, and in the hour that is the mission here.
const perPeriod, perHour = "failure", "mission_failure"

// evaluate runs a sweep whose points the evaluator computes. The text records its inputs.
func (l *lab) evaluate(ctx context.Context, name, text string, evaluator sweep.Evaluator) ([]sweep.Point, error) {
	study, err := sweep.ReadCustom(name, strings.NewReader(text), evaluator)
	if err != nil {
		return nil, err
	}
	return l.study(ctx, name, study, l.sampling(string(results.System)))
}

func systemRow(metric, source string, value float64) results.Row {
	return results.Row{Key: systemKey(metric), Source: source, Value: value}
}

// sampledRow stores an estimate that is made from the simulations of several sets.
func sampledRow(metric string, e *Estimate) results.Row {
	row := systemRow(metric, results.Simulation, e.Value)
	row.Sampling = &results.Sampling{Low: e.Low, High: e.High, Method: "sets", Status: results.Sampled}
	return row
}

// valueAt returns a value of the system, or NaN if the point lacks it.
func valueAt(p sweep.Point, metric, source string) float64 {
	if row, ok := p.Row(systemKey(metric), source); ok {
		return row.Value
	}
	return math.NaN()
}

// simulatedAt returns a simulated value of the system, or nil if the point lacks it.
func simulatedAt(p sweep.Point, metric string) *Estimate {
	if row, ok := p.Row(systemKey(metric), results.Simulation); ok {
		return estimateOf(row)
	}
	return nil
}

// linear returns a·e + b.
func (e *Estimate) linear(a, b float64) *Estimate {
	low, high := a*e.Low+b, a*e.High+b
	return &Estimate{a*e.Value + b, min(low, high), max(low, high)}
}

// meanOver returns the mean of values that are not negative, with Student's interval.
func meanOver(values []float64) *Estimate {
	return around(stat.Mean(values, nil), values)
}

// ratioOfMeans returns the ratio of paired samples, with the delta method's interval.
func ratioOfMeans(above, below []float64) *Estimate {
	mean := stat.Mean(below, nil)
	ratio, residuals := stat.Mean(above, nil)/mean, make([]float64, len(above))
	for i := range above {
		residuals[i] = (above[i] - ratio*below[i]) / mean
	}
	return around(ratio, residuals)
}

func around(value float64, sample []float64) *Estimate {
	n := float64(len(sample))
	if n < 2 {
		return &Estimate{value, value, value}
	}
	half := distuv.StudentsT{Sigma: stat.StdErr(stat.StdDev(sample, nil), n), Nu: n - 1}
	if half.Sigma == 0 {
		return &Estimate{value, value, value}
	}
	return &Estimate{value, max(value-half.Quantile(0.975), 0), value + half.Quantile(0.975)}
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// wilsonShare returns a share of n trials, with Wilson's interval.
func wilsonShare(share, n float64) *Estimate {
	z := distuv.UnitNormal.Quantile(0.975)
	middle, half := (share+z*z/(2*n))/(1+z*z/n), z*math.Sqrt(share*(1-share)/n+z*z/(4*n*n))/(1+z*z/n)
	return &Estimate{share, max(middle-half, 0), min(middle+half, 1)}
}
