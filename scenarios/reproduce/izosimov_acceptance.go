package reproduce

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/upset/upset/results"
	"github.com/upset/upset/results/figure"
	"github.com/upset/upset/scenarios/sweep"
)

// studyCell is a setting of Figure 6, with the most that an architecture may cost.
type studyCell struct {
	ser      string
	hpd, arc int
}

func (c studyCell) String() string {
	return fmt.Sprintf("SER %s, HPD %d%%, ArC %d", c.ser, c.hpd, c.arc)
}

// studyPoints holds a point for each application at each setting.
type studyPoints []sweep.Point

// accepted returns the percentage of the applications that a strategy designs within the cost.
func (points studyPoints) accepted(c studyCell, strategy string) float64 {
	var accepted, all float64
	for _, p := range points {
		if p.Values.Text("ser") == c.ser && p.Values.Number("hpd") == float64(c.hpd) {
			accepted, all = accepted+oneIf(valueAt(p, strategy, designSource) <= float64(c.arc)), all+1
		}
	}
	return 100 * accepted / all
}

// gain is the lead of OPT over MIN, in percentage points.
func (points studyPoints) gain(c studyCell) float64 {
	return points.accepted(c, "hardening") - points.accepted(c, "hardening-min")
}

func byDegradation(arc int) []studyCell {
	return []studyCell{{"1e-11", 5, arc}, {"1e-11", 25, arc}, {"1e-11", 50, arc}, {"1e-11", 100, arc}}
}

func byErrorRate(hpd int) []studyCell {
	return []studyCell{{"1e-12", hpd, 20}, {"1e-11", hpd, 20}, {"1e-10", hpd, 20}}
}

func (st izosimovStudy) run(ctx context.Context, l *lab) (Outcome, error) {
	found, err := st.sweeps(ctx, l)
	if err != nil {
		return Outcome{}, err
	}
	points, a, c, d := studyPoints(found), byDegradation(20), byErrorRate(5), byErrorRate(100)
	var (
		rows, shares []Row
		greatest     float64
	)
	note := fmt.Sprintf("of %d stand-in applications", st.applications)
	for _, cell := range slices.Concat(a, []studyCell{c[0], c[2], d[0], d[2]}, byDegradation(15), byDegradation(25)) {
		if cell.arc == 20 {
			greatest = max(greatest, points.gain(cell))
			rows = append(rows, Row{Label: fmt.Sprintf("OPT - MIN at %s (points)", cell), Reproduced: points.gain(cell), Note: note})
		}
		for _, s := range izosimovStrategies {
			shares = append(shares, Row{Label: fmt.Sprintf("%s accepts at %s (%%)", s.paper, cell), Reproduced: points.accepted(cell, s.name), Note: note})
		}
	}
	slowClock := points.gain(studyCell{"1e-13", 5, 20})
	rows = append(rows, Row{Label: fmt.Sprintf("OPT - MIN at %s, with a clock of 100 MHz (points)", c[0]), Reproduced: slowClock, Note: "the other rows have 1 GHz"})
	checks, checked := points.simulations()
	rows = slices.Concat(rows, []Row{{Label: "greatest OPT - MIN at ArC 20 (points)", Reproduced: greatest, Note: "the introduction does not say at which setting"}}, checks, shares)
	stated, err := publish("izosimov-fig6", rows)
	if err != nil {
		return Outcome{}, err
	}
	var ours, theirs []string
	for _, cell := range a {
		ours = append(ours, fmt.Sprintf("%.0f", points.gain(cell)))
		theirs = append(theirs, fmt.Sprint(stated[fmt.Sprintf("OPT - MIN at %s (points)", cell)]))
	}
	broken, trends := points.brokenTrends(), "Every trend that the text states holds."
	if len(broken) > 0 {
		trends = "The text's trends hold, except that " + strings.Join(broken, "; ") + "."
	}
	trends += fmt.Sprintf(" The paper gives no clock: with 100 MHz for our 1 GHz, MIN is %.0f points behind at %s.", slowClock, c[0])
	return Outcome{
		Rows: rows, Standing: trendStanding(rows, len(broken) == 0), Figures: st.figures(points),
		Finding: fmt.Sprintf("As the degradation grows, OPT accepts %s points more than MIN; the paper has %s. The graphs, deadlines, clock and gain of a level are stand-ins. %s %s",
			strings.Join(ours, ", "), strings.Join(theirs, ", "), trends, checked),
	}, nil
}

// brokenTrends holds the run to what section 7 says in words.
func (points studyPoints) brokenTrends() (broken []string) {
	// level is the most points by which MIN may trail OPT and be as good: about one
	// standard error of a share of 150.
	const level = 4
	expect := func(holds bool, otherwise string, values ...any) {
		if !holds {
			broken = append(broken, fmt.Sprintf(otherwise, values...))
		}
	}
	a := byDegradation(20)
	first, last := a[0], a[len(a)-1]
	for _, cell := range a {
		least, most := points.accepted(cell, "hardening-min"), points.accepted(cell, "hardening-max")
		expect(least == points.accepted(first, "hardening-min"), "MIN changes at an HPD of %d%%", cell.hpd)
		expect(most < least, "MAX is not behind MIN at an HPD of %d%%", cell.hpd)
		expect(points.gain(cell) > 0, "OPT is not ahead of MIN at an HPD of %d%%", cell.hpd)
	}
	expect(points.accepted(last, "hardening-max") < points.accepted(first, "hardening-max"), "MAX does not fall with the HPD")
	expect(points.gain(last) < points.gain(first), "OPT's lead does not fall with the HPD")
	for _, hpd := range []int{first.hpd, last.hpd} {
		c := byErrorRate(hpd)
		expect(points.gain(c[0]) <= level, "MIN is %.0f points behind OPT at %s", points.gain(c[0]), c[0])
		expect(points.gain(c[0]) < points.gain(c[1]) && points.gain(c[1]) < points.gain(c[2]), "OPT's lead does not grow with the SER at an HPD of %d%%", hpd)
		expect(points.accepted(c[2], "hardening") > points.accepted(c[2], "hardening-max"), "OPT is not ahead of MAX at %s", c[2])
	}
	return broken
}

// simulations says whether the sampled designs are as reliable as SFP has them.
func (points studyPoints) simulations() (rows []Row, finding string) {
	var tried, refuted int
	var agreement []float64
	for _, s := range izosimovStrategies {
		var sfp, simulated, met, surely, possibly []float64
		for _, p := range points {
			row, ok := p.Row(systemKey(s.name+overGoal), results.Simulation)
			tried += int(oneIf(ok))
			// Bounds that lie far apart say nothing of the design.
			if !ok || row.Status != results.Sampled && (row.Status != results.Bounded || row.High > 2*row.Low) {
				continue
			}
			predicted := valueAt(p, s.name+overGoal, "sfp")
			sfp, simulated, agreement = append(sfp, predicted), append(simulated, row.Value), append(agreement, row.Value/predicted)
			met, surely, possibly = append(met, oneIf(row.Value <= 1)), append(surely, oneIf(row.High <= 1)), append(possibly, oneIf(row.Low <= 1))
			refuted += int(oneIf(row.Low > 1))
		}
		if len(sfp) == 0 {
			continue
		}
		note := fmt.Sprintf("of %d simulated designs", len(sfp))
		rows = append(rows, Row{
			Label: s.paper + ": designs that meet the goal (%)", Reproduced: 100 * oneIf(slices.Max(sfp) <= 1), Note: note + "; the interval spans the undecided",
			Simulated: (&Estimate{meanOver(met).Value, meanOver(surely).Value, meanOver(possibly).Value}).linear(100, 0),
		}, Row{Label: s.paper + ": mean failure / goal", Reproduced: meanOver(sfp).Value, Simulated: meanOver(simulated), Note: note})
	}
	if len(agreement) == 0 {
		return nil, "No design was simulated to an estimate."
	}
	return rows, fmt.Sprintf("Of %d designs simulated, %d reached an estimate within their budget, and %d of these miss the goal; on average they fail %.2f times as often as SFP says.",
		tried, len(agreement), refuted, meanOver(agreement).Value)
}

// figures returns the parts of Figure 6, whose error bars are the 95% intervals of a share.
func (st izosimovStudy) figures(points studyPoints) []Figure {
	panel := func(title string, cells []studyCell) figure.Panel {
		drawn := figure.Panel{Title: title}
		for _, s := range izosimovStrategies {
			series := figure.Series{Name: s.paper, Style: figure.Bars}
			for i, cell := range cells {
				series.Points = append(series.Points, wilsonShare(points.accepted(cell, s.name)/100, float64(st.applications)).linear(100, 0).at(float64(i)))
			}
			drawn.Series = append(drawn.Series, series)
		}
		return drawn
	}
	y := figure.Axis{Label: "accepted (%)", Max: 100}
	return []Figure{
		{"figure6ab", &figure.Figure{
			Title: "Stand-in applications at an SER of 10⁻¹¹", Wide: true, Columns: 3,
			X: figure.Axis{Label: "degradation by hardening, HPD (%)", Categories: []string{"5", "25", "50", "100"}}, Y: y,
			Panels: []figure.Panel{panel("ArC 15", byDegradation(15)), panel("ArC 20", byDegradation(20)), panel("ArC 25", byDegradation(25))},
		}},
		{"figure6cd", &figure.Figure{
			Title: "Stand-in applications at an ArC of 20", Wide: true,
			X: figure.Axis{Label: "errors in a cycle, SER", Categories: []string{"10⁻¹²", "10⁻¹¹", "10⁻¹⁰"}}, Y: y,
			Panels: []figure.Panel{panel("HPD 5%", byErrorRate(5)), panel("HPD 100%", byErrorRate(100))},
		}},
	}
}
