package reproduce

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios/sweep"
)

// prefaceFig5 counts the sets that are schedulable and reliable at each point of a grid,
// and simulates the designs of a sample of sets on a smaller one.
type prefaceFig5 struct {
	grid, sampled prefaceGrid
	sample        int
}

const (
	prefaceMethods = "reghenzani, reghenzani-sdc, rtailor, rtailor-sdc, tmr, preface"
	// prefaceSample is the number of sets at a point, the paper's and ours.
	prefaceSample = 1000
	// prefaceErrors is how many standard errors may lie between the two samples.
	prefaceErrors = 4.5
)

// prefacePoint is a row of the comparison, with its place in a figure.
type prefacePoint struct {
	prefacePlace
	Row
}

func (f prefaceFig5) run(ctx context.Context, l *lab) (Outcome, error) {
	published, err := readPrefaceData(prefaceFig5Data)
	if err != nil {
		return Outcome{}, err
	}
	designs, err := l.sweep(ctx, "designs", f.grid.file(prefaceMethods, false))
	if err != nil {
		return Outcome{}, err
	}
	scripted, err := l.prefaceStudy(ctx, "scripted-tmr", f.grid.file("tmr", false), countScriptedTMR)
	if err != nil {
		return Outcome{}, err
	}
	trials, err := l.prefaceStudy(ctx, "simulated", f.sampled.file("reghenzani, tmr, preface", true), simulateDesigns, fmt.Sprint("generate.sets=", f.sample))
	if err != nil {
		return Outcome{}, err
	}
	var (
		points         []prefacePoint
		rows           []Row
		largest        float64
		tmr, tmrDiffer int
	)
	for _, p := range designs {
		place := prefacePlaceOf(p.Values)
		row := Row{Label: place.String(), Published: published[place], Reproduced: reliableSets(p)}
		if counts, ok := scripted[place]; ok {
			if tmr++; counts[setsAccepted] != row.Reproduced {
				row.Note, tmrDiffer = fmt.Sprintf("%g with N = 3. ", row.Reproduced), tmrDiffer+1
			}
			row.Reproduced = counts[setsAccepted]
		}
		if row.Published != nil {
			// The counts are whole, so half a set holds them to equality where both are 0 or all.
			pooled := (*row.Published + row.Reproduced) / 2
			spread := math.Sqrt(2 * pooled * (1 - pooled/prefaceSample))
			if row.Tolerance = max(prefaceErrors*spread, 0.5); spread > 0 {
				largest = max(largest, row.gap()/spread)
			}
		}
		if counts, ok := trials[place]; ok {
			row.Simulated = scaledShare(counts[setsShown], counts[setsUndecided], float64(f.sample))
			row.Note += fmt.Sprintf("Of the first %d sets, the formula accepts %g; the simulation shows %g reliable, and leaves %g undecided.",
				f.sample, counts[setsAccepted], counts[setsShown], counts[setsUndecided])
		}
		points, rows = append(points, prefacePoint{place, row}), append(rows, row)
	}
	finding := fmt.Sprintf("%d of %d points lie within %g standard errors of the authors' data, and the largest gap is %.1f. ",
		len(rows)-len(misses(rows)), len(rows), prefaceErrors, largest) +
		fmt.Sprintf("As in their scripts, TMR's reliability is judged with four executions and its load with three; judging both with three changes %d of its %d points. ", tmrDiffer, tmr) +
		simulatedDesigns(trials)
	return Outcome{Standing: standingOf(rows), Finding: finding, Rows: rows, Figures: []Figure{{"figure5", prefaceFigure5(points)}}}, nil
}

// reliableSets counts the sets whose design is feasible and meets its requirements by the
// paper's own equations, as a baseline's may not.
func reliableSets(p sweep.Point) float64 {
	met, feasible := p.Row(systemKey("requirements_met"), "preface")
	if !feasible {
		return 0
	}
	return math.Round(met.Value * float64(met.Trials))
}

func simulatedDesigns(trials map[prefacePlace]setCounts) string {
	total, baseline := setCounts{}, setCounts{}
	for place, counts := range trials {
		for metric, n := range counts {
			if total[metric] += n; place.strategy == "reghenzani" {
				baseline[metric] += n
			}
		}
	}
	broken := func(c setCounts) float64 { return c[setsDesigned] - c[setsShown] - c[setsUndecided] }
	return fmt.Sprintf("Of %g simulated designs, fault injection contradicts the paper's equations on whether the requirements are met in %g, and leaves %g undecided. ",
		total[setsDesigned], total[setsContradicted], total[setsUndecided]) +
		fmt.Sprintf("It shows a requirement broken in %g of the %g designs by Reghenzani's formula, which counts no SDC, and in %g of the %g by TMR and PREFACE.",
			broken(baseline), baseline[setsDesigned], broken(total)-broken(baseline), total[setsDesigned]-baseline[setsDesigned])
}

// prefaceStudy runs a sweep whose points count their sets.
func (l *lab) prefaceStudy(ctx context.Context, name, text string, count func(context.Context, sweep.Job) (setCounts, error), sets ...string) (map[prefacePlace]setCounts, error) {
	study, err := sweep.ReadCustom(name, strings.NewReader(text), func(ctx context.Context, job sweep.Job) (rows []results.Row, err error) {
		counts, err := count(ctx, job)
		for _, metric := range slices.Sorted(maps.Keys(counts)) {
			rows = append(rows, results.Row{Key: systemKey(metric), Source: name, Value: counts[metric]})
		}
		return rows, err
	}, sets...)
	if err != nil {
		return nil, err
	}
	points, err := l.study(ctx, name, study, l.sampling())
	found := map[prefacePlace]setCounts{}
	for _, p := range points {
		counts := setCounts{}
		for _, row := range p.Rows {
			counts[row.Metric] = row.Value
		}
		found[prefacePlaceOf(p.Values)] = counts
	}
	return found, err
}
