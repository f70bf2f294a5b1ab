package reproduce

import (
	"context"
	"fmt"
	"math"

	"github.com/upset/upset/results"
	"github.com/upset/upset/results/figure"
	"github.com/upset/upset/scenarios/crosscheck"
	"github.com/upset/upset/scenarios/design"
	"github.com/upset/upset/scenarios/sweep"
)

// figure3 compares the two orders. A gain is the share of GRIS's failure that ERIS saves.
func (size maSize) figure3(ctx context.Context, l *lab) (Outcome, error) {
	study := size.random("five-tasks", 5)
	study.faultsPerSecond, study.strategies, study.allOrders = 1e-3, []string{"eris", "gris", "prs"}, true
	points, err := study.run(ctx, l)
	if err != nil {
		return Outcome{}, err
	}
	var (
		rows                           []Row
		byFormula, inTruth, ofAnyOrder float64 // the largest gaps
	)
	paper, rsys := figure.Series{Name: "published", Style: figure.Points}, figure.Series{Name: "equation 6", Style: figure.Line}
	exact, simulation := figure.Series{Name: "true", Style: figure.Line}, figure.Series{Name: "simulated sample", Style: figure.Points}
	labels := make([]string, len(points))
	for i, p := range points {
		gain, trueGain := 100-maPercent(p, "gris", "rsys"), 100-maPercent(p, "gris", "exact")
		simulated, spread := simulatedAt(p, maRatio("gris")).linear(-100, 100), 100*(valueAt(p, maOrderSpread, "rsys")-1)
		byFormula, inTruth, ofAnyOrder = max(byFormula, math.Abs(gain)), max(inTruth, math.Abs(trueGain)), max(ofAnyOrder, spread)
		labels[i] = fmt.Sprintf("gain of ERIS over GRIS at %s (%%)", maSlack(p))
		rows = append(rows,
			Row{Label: labels[i], Reproduced: gain, Simulated: simulated, Note: "by R_sys; negative where GRIS is ahead; " + study.sampleNote()},
			Row{Label: labels[i] + ", true", Reproduced: trueGain, Simulated: simulated, Note: "by exact"},
			Row{Label: fmt.Sprintf("worst order over best at %s (%%)", maSlack(p)), Reproduced: spread, Note: "by R_sys, of all 120 orders of each set"})
		slack := p.Values.Number("slack")
		rsys.Points, exact.Points = append(rsys.Points, figure.Point{X: slack, Y: gain}), append(exact.Points, figure.Point{X: slack, Y: trueGain})
		simulation.Points = append(simulation.Points, simulated.at(slack))
	}
	rows = append(rows, maAgreementRow("", points), Row{
		Label: maLabel(points[1], "prs"), Reproduced: maPercent(points[1], "prs", "rsys"), Simulated: simulatedAt(points[1], maRatio("prs")).linear(100, 0),
		Note: "to compare with ma-fig1, which has a thousandth of the fault rate",
	})
	slowed, err := l.evaluate(ctx, "slowed", "example: ma-rif\nsweep:\n  faults.rate: [1e-3/s]\n  design: [eris, gris]\n", maSlowedPoint)
	if err != nil {
		return Outcome{}, err
	}
	slowedGain := func(source string) float64 {
		return 100 - 100*valueAt(slowed[0], perPeriod, source)/valueAt(slowed[1], perPeriod, source)
	}
	eris, gris := simulatedAt(slowed[0], perPeriod), simulatedAt(slowed[1], perPeriod)
	simulated := (&Estimate{eris.Value / gris.Value, eris.Low / gris.High, eris.High / gris.Low}).linear(-100, 100)
	const slowedLabel = "gain of ERIS over GRIS with slowed tasks (%)"
	rows = append(rows,
		Row{Label: slowedLabel, Reproduced: slowedGain("rsys"), Simulated: simulated, Note: "by R_sys, on the stand-in ma-rif, which has a lifetime to meet"},
		Row{Label: slowedLabel + ", true", Reproduced: slowedGain("exact"), Simulated: simulated, Note: "by exact"})
	stated, err := publish("ma-fig3", rows)
	if err != nil {
		return Outcome{}, err
	}
	alike, largest := true, 0.0
	for i, label := range labels {
		if gain, ok := stated[label]; ok {
			ratio := rsys.Points[i].Y / gain
			alike, largest = alike && ratio >= 1.0/maFactor && ratio <= maFactor, max(largest, math.Abs(gain))
			paper.Points = append(paper.Points, figure.Point{X: rsys.Points[i].X, Y: gain})
		}
	}
	truth := "Their true failure is the same to nine digits, since the order cannot change whether the failed tasks' recoveries fit the slack together."
	if inTruth > 1e-7 {
		truth = fmt.Sprintf("Their true failure differs by up to %.2g%%.", inTruth)
	}
	return Outcome{
		Rows: rows, Standing: trendStanding(rows, alike),
		Finding: fmt.Sprintf("The paper has ERIS and GRIS up to %g%% apart. At full speed, equation 6 puts them at most %.2g%% apart, and the best and the worst of all orders %.2g%%. %s "+
			"Frequencies can open a gap: the orders slow different tasks of the example ma-rif, and are then %.2g%% apart by R_sys and %.2g%% in truth. The paper gives no lifetime threshold.",
			largest, byFormula, ofAnyOrder, truth, math.Abs(slowedGain("rsys")), math.Abs(slowedGain("exact"))),
		Figures: []Figure{{"figure3", &figure.Figure{
			X: figure.Axis{Label: "slack (s)"}, Y: figure.Axis{Label: "gain of ERIS over GRIS (%)"},
			Panels: []figure.Panel{{Series: []figure.Series{paper, rsys, exact, simulation}}},
		}}},
	}, nil
}

// maSlowedPoint designs the example whose tasks must slow down to meet a lifetime.
func maSlowedPoint(ctx context.Context, job sweep.Job) ([]results.Row, error) {
	open, err := openExample("ma-rif", job.Sets...)
	if err != nil {
		return nil, err
	}
	s, _, err := design.Run(ctx, open, job.Values.Text("design"))
	if err != nil {
		return nil, err
	}
	// The frequencies are chosen, and wear need not be simulated.
	s.Lifetime = nil
	for n := range s.Nodes {
		s.Nodes[n].Thermal = nil
	}
	for i := range s.Tasks {
		s.Tasks[i].PowerWatts = 0
	}
	report, err := crosscheck.Run(ctx, s, frugal(job.Sampling))
	if err != nil {
		return nil, err
	}
	return report.Rows, nil
}
