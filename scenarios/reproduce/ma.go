package reproduce

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/upset/upset/results/figure"
	"github.com/upset/upset/scenarios/sweep"
)

var maExperiments = []Experiment{
	{Name: "ma-fig1", Description: "RIF against GSR and PRS on five random tasks (Ma et al., 2018)", run: maSize{500, 20, 1000}.figure1},
	{Name: "ma-fig2", Description: "The same on ten tasks, and on a stand-in for MiBench (Ma et al., 2018)", run: maSize{250, 10, 1000}.figure2},
	{Name: "ma-fig3", Description: "ERIS against GRIS where faults are frequent (Ma et al., 2018)", run: maSize{500, 20, 5000}.figure3},
}

// maFactor is how many times larger or smaller than a stated percentage ours may be,
// and show the same trend. The percentages span six orders of magnitude.
const maFactor = 10

// random returns the paper's first configuration.
func (size maSize) random(name string, tasks int) maStudy {
	return maStudy{
		name: name, tasks: tasks, shortest: 750 * time.Millisecond, longest: 1250 * time.Millisecond,
		faultsPerSecond: 1e-6, strategies: []string{"eris", "gris", "gsr", "prs"}, maSize: size,
	}
}

func (size maSize) figure1(ctx context.Context, l *lab) (Outcome, error) {
	study := size.random("five-tasks", 5)
	points, err := study.run(ctx, l)
	if err != nil {
		return Outcome{}, err
	}
	outcome, err := study.compare("ma-fig1", points)
	outcome.Figures = []Figure{{"figure1", maFigure(study.panel("", points))}}
	return outcome, err
}

func (size maSize) figure2(ctx context.Context, l *lab) (Outcome, error) {
	ten, mixed := size.random("ten-tasks", 10), size.random("mixed-tasks", 10)
	mixed.shortest, mixed.longest, mixed.logUniform = 10*time.Millisecond, 5*time.Second, true
	tenPoints, err := ten.run(ctx, l)
	if err != nil {
		return Outcome{}, err
	}
	mixedPoints, err := mixed.run(ctx, l)
	if err != nil {
		return Outcome{}, err
	}
	var reductions []float64
	for _, p := range slices.Concat(tenPoints, mixedPoints) {
		reductions = append(reductions, 100-maPercent(p, "gsr", "rsys"), 100-maPercent(p, "prs", "rsys"))
	}
	const abstract = "the abstract does not say over which cases; ours is over both panels and both baselines"
	outcome, err := ten.compare("ma-fig2", tenPoints, append(mixed.ratios("MiBench stand-in: ", mixedPoints),
		Row{Label: "least reduction in PoF (%)", Reproduced: slices.Min(reductions), Note: abstract},
		Row{Label: "mean reduction in PoF (%)", Reproduced: meanOver(reductions).Value, Note: abstract})...)
	outcome.Finding += fmt.Sprintf(" Ten times from 10 ms to 5 s, log-uniform, stand in for MiBench; there RIF has %.0f%% of PRS's failures at %s and %.0f%% at %s, where the paper calls them similar.",
		maPercent(mixedPoints[0], "prs", "rsys"), maSlack(mixedPoints[0]), maPercent(mixedPoints[len(mixedPoints)-1], "prs", "rsys"), maSlack(mixedPoints[len(mixedPoints)-1]))
	outcome.Figures = []Figure{{"figure2", maFigure(ten.panel("(a) ten random tasks", tenPoints), mixed.panel("(b) stand-in for MiBench", mixedPoints))}}
	return outcome, err
}

func maSlack(p sweep.Point) string { return p.Values.Text("slack") + " s" }

// maPercent is RIF's mean failure as a percentage of a baseline's.
func maPercent(p sweep.Point, baseline, source string) float64 {
	return 100 * valueAt(p, "eris", source) / valueAt(p, baseline, source)
}

func maLabel(p sweep.Point, baseline string) string {
	return fmt.Sprintf("RIF / %s at %s (%%)", strings.ToUpper(baseline), maSlack(p))
}

func (m maStudy) sampleNote() string {
	return fmt.Sprintf("means of %d sets, of which %d are simulated", m.sets, m.simulated)
}

// ratios returns the rows of RIF against each baseline.
func (m maStudy) ratios(prefix string, points []sweep.Point) (rows []Row) {
	for _, baseline := range []string{"prs", "gsr"} {
		for _, p := range points {
			label, simulated := prefix+maLabel(p, baseline), simulatedAt(p, maRatio(baseline)).linear(100, 0)
			rows = append(rows,
				Row{Label: label, Reproduced: maPercent(p, baseline, "rsys"), Simulated: simulated, Note: "by R_sys at full speed, with a stand-in baseline; " + m.sampleNote()},
				Row{Label: label + ", true", Reproduced: maPercent(p, baseline, "exact"), Simulated: simulated, Note: fmt.Sprintf("by exact, which gives %.3g on the simulated sets", 100*valueAt(p, maRatio(baseline), maSample))})
		}
	}
	return append(rows, maAgreementRow(prefix, points))
}

func maAgreementRow(prefix string, points []sweep.Point) Row {
	var worst *Estimate
	for _, p := range points {
		if e := simulatedAt(p, maAgreement); worst == nil || math.Abs(e.Value-1) > math.Abs(worst.Value-1) {
			worst = e
		}
	}
	return Row{Label: prefix + "simulation / exact on the same sets", Reproduced: 1, Simulated: worst, Note: "1 is agreement; at the slack where they differ most"}
}

// compare sets the random sets beside the paper's percentages, and looks for a reading
// of GSR that would account for them.
func (m maStudy) compare(experiment string, points []sweep.Point, further ...Row) (Outcome, error) {
	rows := m.ratios("", points)
	for _, p := range points {
		rows = append(rows, Row{
			Label: fmt.Sprintf("RIF / no recovery at %s (%%)", maSlack(p)), Note: "to compare with the paper's RIF / GSR",
			Reproduced: 100 * valueAt(p, "eris", "rsys") / valueAt(p, maBare, "exact"),
		})
	}
	// At the second slack, one block covers every task, and no second block fits.
	second, last := points[1], points[len(points)-1]
	oneBlock := 100 * valueAt(last, "eris", "rsys") / valueAt(second, "gsr", "rsys")
	rows = append(rows, Row{Label: fmt.Sprintf("RIF / one shared block at %s (%%)", maSlack(last)), Reproduced: oneBlock, Note: "to compare with the paper's RIF / GSR"})
	rows = append(rows, further...)
	stated, err := publish(experiment, rows)
	if err != nil {
		return Outcome{}, err
	}
	factors, ahead := map[string]float64{}, true
	for _, baseline := range []string{"prs", "gsr"} {
		for _, p := range points {
			ours := maPercent(p, baseline, "rsys")
			ratio := ours / stated[maLabel(p, baseline)]
			factors[baseline], ahead = max(factors[baseline], ratio, 1/ratio), ahead && ours < 100.01
		}
	}
	finding := fmt.Sprintf("Our percentages are within a factor of %s of the paper's against PRS, and of %s against GSR; both baselines are stand-ins, and all tasks run at full speed. "+
		"At %s the paper's RIF has %g%% of GSR's failures, and ours %.2g%% of those with no recovery at all; at %s it has %g%%, and ours %.2g%% of those with one shared block. "+
		"Our GSR already has that block at %[3]s, where RIF has %.0[9]f%% of its failures.",
		brief(factors["prs"]), brief(factors["gsr"]), maSlack(second), stated[maLabel(second, "gsr")], 100*valueAt(second, "eris", "rsys")/valueAt(second, maBare, "exact"),
		maSlack(last), stated[maLabel(last, "gsr")], oneBlock, maPercent(second, "gsr", "rsys"))
	if ahead {
		finding = "RIF is never more than 0.01% behind either baseline. " + finding
	}
	return Outcome{Rows: rows, Finding: finding, Standing: trendStanding(rows, ahead && max(factors["prs"], factors["gsr"]) <= maFactor)}, nil
}

func (m maStudy) panel(title string, points []sweep.Point) figure.Panel {
	panel := figure.Panel{Title: title}
	for _, s := range []struct{ strategy, name string }{{"eris", "RIF"}, {"gsr", "GSR stand-in"}, {"prs", "PRS stand-in"}} {
		line, dots := figure.Series{Name: s.name, Style: figure.Line}, figure.Series{Name: s.name, Style: figure.Points}
		for _, p := range points {
			slack := p.Values.Number("slack")
			line.Points = append(line.Points, figure.Point{X: slack, Y: valueAt(p, s.strategy, "rsys")})
			dots.Points = append(dots.Points, simulatedAt(p, s.strategy).at(slack))
		}
		panel.Series = append(panel.Series, line, dots)
	}
	return panel
}

func maFigure(panels ...figure.Panel) *figure.Figure {
	return &figure.Figure{
		Title: "Formulas (lines) and a simulated sample (points)", Panels: panels, Wide: len(panels) > 1,
		X: figure.Axis{Label: "slack (s)"}, Y: figure.Axis{Label: "mean failure in a period", Log: true},
	}
}
