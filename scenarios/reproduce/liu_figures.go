package reproduce

import "github.com/upset/upset/results/figure"

// liuMarkEvery thins the markers, of which forty would hide the lines.
const liuMarkEvery = 3

var liuFaults = figure.Axis{Label: "Mean faults in a planning cycle, f"}

// liuTermsFigure is Figure 4 or 5, with the table's values and the simulation added.
func liuTermsFigure(lines []liuLine) *figure.Figure {
	var (
		success   = figure.Series{Name: "P_success"}
		errorFree = figure.Series{Name: "P_EF"}
		masked    = figure.Series{Name: "P_error"}
		published = figure.Series{Name: "published", Style: figure.Points}
		simulated = figure.Series{Name: "simulated success", Group: success.Name, Style: figure.Points}
	)
	for i, line := range lines {
		ours, theirs, f := line.ours, line.published, line.ours.f
		success.Points = append(success.Points, figure.Point{X: f, Y: ours.pSuccess})
		errorFree.Points = append(errorFree.Points, figure.Point{X: f, Y: ours.pEF})
		masked.Points = append(masked.Points, figure.Point{X: f, Y: ours.pError})
		switch i % liuMarkEvery {
		case 0:
			simulated.Points = append(simulated.Points, line.failure.complement().at(f))
		case 1:
			published.Points = append(published.Points,
				figure.Point{X: f, Y: theirs.pSuccess}, figure.Point{X: f, Y: theirs.pEF}, figure.Point{X: f, Y: theirs.pError})
		}
	}
	return &figure.Figure{
		X: liuFaults, Y: figure.Axis{Label: "Probability", Max: 1},
		Panels: []figure.Panel{{Series: []figure.Series{success, errorFree, masked, published, simulated}}},
	}
}

// liuFailureFigure sets the formula's failure probability against the simulated one.
func liuFailureFigure(title string, lines []liuLine) *figure.Figure {
	formula, simulated := figure.Series{Name: "published formula"}, figure.Series{Name: "fault injection", Style: figure.Points}
	for i, line := range lines {
		formula.Points = append(formula.Points, figure.Point{X: line.ours.f, Y: 1 - line.ours.pSuccess})
		if i%liuMarkEvery == 0 {
			simulated.Points = append(simulated.Points, line.failure.at(line.ours.f))
		}
	}
	return &figure.Figure{
		Title: title, X: liuFaults, Y: figure.Axis{Label: "Failure probability"},
		Panels: []figure.Panel{{Series: []figure.Series{formula, simulated}}},
	}
}
