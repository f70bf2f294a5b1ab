package html

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/upset/upset/results"
	"github.com/upset/upset/results/figure"
)

// A report has at most so many figures, each of so many subjects and sources.
const mostFigures, mostSubjects, mostSources = 6, 8, 8

// subject holds the rows of one key.
type subject []results.Row

func (s subject) mark() (mark results.Mark) {
	for _, row := range s {
		if row.Check != nil {
			mark = max(mark, row.Verdict.Mark())
		}
	}
	return mark
}

// drawable reports whether a logarithmic axis has a place for any of the rows.
func (s subject) drawable() bool {
	return slices.ContainsFunc(s, func(row results.Row) bool { return row.Value > 0 || row.Sampling != nil && row.High > 0 })
}

// telling leaves out the rows that no formula gives, and those that follow from a failure, unless they are in doubt.
func (s subject) telling() bool {
	switch s[0].Metric {
	case "failure":
		return true
	case "mission_failure", "reliability":
		return s.mark() > results.Good
	}
	return slices.ContainsFunc(s, func(row results.Row) bool { return row.Source != results.Simulation })
}

// plot is the subjects of one figure, which share a metric.
type plot struct {
	metric   string
	overTime bool
	subjects []subject
}

func (p plot) mark() (mark results.Mark) {
	for _, s := range p.subjects {
		mark = max(mark, s.mark())
	}
	return mark
}

func plotsOf(r *results.Report) (plots []plot) {
	var keys []results.Key
	subjects := map[results.Key]subject{}
	for _, row := range r.Rows {
		if subjects[row.Key] == nil && (r.Options == nil || row.SelectedBy(r.Options.Only)) {
			keys = append(keys, row.Key)
		}
		subjects[row.Key] = append(subjects[row.Key], row)
	}
	for _, key := range keys {
		if s := subjects[key]; s.drawable() && s.telling() {
			overTime := key.Scope == results.Time
			i := slices.IndexFunc(plots, func(p plot) bool { return p.metric == key.Metric && p.overTime == overTime })
			if i < 0 {
				i, plots = len(plots), append(plots, plot{metric: key.Metric, overTime: overTime})
			}
			plots[i].subjects = append(plots[i].subjects, s)
		}
	}
	return plots
}

// comparison sets the estimates beside the formulas, with a figure for each metric.
func comparison(r *results.Report) Section {
	section, plots := Section{Heading: "Estimates against formulas"}, plotsOf(r)
	sources := []string{results.Simulation}
	for _, p := range worst(plots, mostFigures, plot.mark) {
		section.Figures = append(section.Figures, p.draw(r, &sources))
	}
	switch {
	case r.Options == nil:
		section.Heading = "Formulas compared"
	case len(plots) > 0:
		section.Notes = []string{"The axes are logarithmic. A bar shows an estimate's interval at " + share(r.Options.Confidence) + " confidence, and its marker hides a shorter one."}
		if len(sources) == 1 {
			section.Heading = "Estimates"
		}
	}
	if len(plots) > mostFigures {
		section.Notes = append(section.Notes, fmt.Sprintf("%d of %d metrics are drawn.", mostFigures, len(plots)))
	}
	return section
}

// draw adds to the sources of the earlier figures, so that each keeps its look from one to the next.
func (p plot) draw(r *results.Report, sources *[]string) Figure {
	var (
		names  []string
		points = map[string][]figure.Point{}
		hidden bool
	)
	for i, s := range p.shown() {
		names = append(names, s[0].Subject())
		for _, row := range s {
			if !slices.Contains(*sources, row.Source) {
				if len(*sources) == mostSources {
					hidden = true
					continue
				}
				*sources = append(*sources, row.Source)
			}
			points[row.Source] = append(points[row.Source], pointOf(float64(i), row))
		}
	}
	var panel figure.Panel
	for _, source := range *sources {
		series := figure.Series{Group: source}
		if points[source] != nil {
			series = figure.Series{Name: source, Style: figure.Points, Points: points[source]}
		}
		panel.Series = append(panel.Series, series)
	}
	f := Figure{Figure: &figure.Figure{X: figure.Axis{Categories: names}, Y: figure.Axis{Label: p.unit(r), Log: true}, Panels: []figure.Panel{panel}}}
	if f.Title = capital(p.label()); p.overTime {
		f.Title += " over time"
	}
	if len(p.subjects) > mostSubjects {
		f.Caption = fmt.Sprintf("%d of %d are drawn: any with a formula in doubt, and then the largest. ", mostSubjects, len(p.subjects))
	}
	if hidden {
		f.Caption += fmt.Sprintf("Only the first %d sources are drawn.", mostSources)
	}
	return f
}

// shown chooses the subjects to draw, and keeps their order.
func (p plot) shown() []subject {
	size := func(s subject) float64 {
		if s[0].Scope == results.System {
			return math.Inf(1)
		}
		return s[0].Value
	}
	ranked := slices.SortedStableFunc(slices.Values(p.subjects), func(a, b subject) int { return cmp.Compare(size(b), size(a)) })
	ranked = worst(ranked, mostSubjects, func(s subject) results.Mark {
		if s[0].Scope == results.System {
			return results.Bad
		}
		return s.mark()
	})
	return slices.DeleteFunc(slices.Clone(p.subjects), func(s subject) bool {
		return !slices.ContainsFunc(ranked, func(kept subject) bool { return kept[0].Key == s[0].Key })
	})
}

func pointOf(x float64, row results.Row) figure.Point {
	if row.Sampling == nil {
		return figure.Point{X: x, Y: row.Value, Low: row.Value - row.ErrorBound, High: row.Value + row.ErrorBound}
	}
	return figure.Point{X: x, Y: row.Value, Low: row.Low, High: row.High, Limit: row.Status == results.Unseen || row.Status == results.Negligible}
}

func (p plot) label() string {
	return cmp.Or(map[string]string{
		"due": "no result (due)", "sdc": "wrong result (sdc)", "miss": "missed deadline (miss)", "mttf": "MTTF",
	}[p.metric], strings.ReplaceAll(p.metric, "_", " "))
}

func (p plot) unit(r *results.Report) string {
	switch {
	case (p.metric == "mttf" || p.metric == "sojourn") && r.MissionSteps > 0:
		return "steps"
	case p.metric == "failure" && r.Kind == "":
		return "probability in a horizon, or of a task's job"
	}
	return cmp.Or(map[string]string{"mttf": "hours", "sojourn": "hours", "energy": "J", "peak_temperature": "°C", "utilization": "share"}[p.metric], "probability")
}
