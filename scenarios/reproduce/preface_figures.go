package reproduce

import (
	"slices"

	"github.com/upset/upset/results/figure"
)

var (
	prefaceRateAxis = figure.Axis{Label: "fault rate λ (1/h)", Log: true}
	prefaceNames    = map[string]string{
		"reghenzani": "Reghenzani", "reghenzani-sdc": "Reghenzani with SDC", "rtailor": "RTailor", "rtailor-sdc": "RTailor with SDC",
		"tmr": "TMR", "preface": "PREFACE",
	}
)

func prefaceFigure5(points []prefacePoint) *figure.Figure {
	f := &figure.Figure{
		Title: "Ours as lines, and the authors' data as markers", X: prefaceRateAxis,
		Y: figure.Axis{Label: "share of sets that are schedulable and reliable"}, Columns: 4, Wide: true,
	}
	for _, p := range points {
		name := prefaceNames[p.strategy]
		plotPreface(f, p, name, figure.Line, figure.Point{X: p.rate, Y: p.Reproduced / prefaceSample})
		if p.Published != nil {
			plotPreface(f, p, name, figure.Points, figure.Point{X: p.rate, Y: *p.Published / prefaceSample})
		}
	}
	return f
}

func prefaceFigure6(points []prefacePoint) *figure.Figure {
	f := &figure.Figure{X: prefaceRateAxis, Y: figure.Axis{Label: "mean utilization"}, Columns: 2}
	for _, p := range points {
		plotPreface(f, p, "PREFACE", figure.Line, figure.Point{X: p.rate, Y: p.Reproduced})
		plotPreface(f, p, "TMR, at 3U", figure.Line, figure.Point{X: p.rate, Y: 3 * p.utilization})
		plotPreface(f, p, "simulated sample", figure.Points, p.Simulated.at(p.rate))
		if p.Published != nil {
			plotPreface(f, p, "authors' data", figure.Points, figure.Point{X: p.rate, Y: *p.Published})
		}
	}
	return f
}

// plotPreface adds a point to a series of its panel, and first adds those if need be.
func plotPreface(f *figure.Figure, p prefacePoint, name string, style figure.Style, point figure.Point) {
	i := slices.IndexFunc(f.Panels, func(panel figure.Panel) bool { return panel.Title == p.panel() })
	if i < 0 {
		i, f.Panels = len(f.Panels), append(f.Panels, figure.Panel{Title: p.panel()})
	}
	panel := &f.Panels[i]
	j := slices.IndexFunc(panel.Series, func(s figure.Series) bool { return s.Name == name && s.Style == style })
	if j < 0 {
		j, panel.Series = len(panel.Series), append(panel.Series, figure.Series{Name: name, Style: style})
	}
	panel.Series[j].Points = append(panel.Series[j].Points, point)
}
