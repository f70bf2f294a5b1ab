package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/tree"
)

const worstJobMetric = "worst_job"

// view is the key figure: what the figure and the table show. An empty field is chosen to suit the results.
type view struct {
	// off leaves out the figure and the tables.
	off                   bool
	x, series             string
	scope, name, metric   string
	xScale, yScale        string
	title, xLabel, yLabel string
	width                 string
}

func readView(v *tree.Value, g grid) (view, error) {
	var w view
	if v == nil {
		return w, nil
	}
	if on, err := readBool(v); err == nil {
		return view{off: !on}, nil
	}
	scales := []string{"linear", "log"}
	scopes := []string{string(results.System), string(results.Node), string(results.Task), string(results.Time), string(results.State)}
	fields := []struct {
		key, what string
		text      *string
		choices   []string
	}{
		{"x", "swept key", &w.x, g.keys()}, {"series", "swept key", &w.series, append(g.keys(), "none")},
		{"metric", "", &w.metric, nil}, {"scope", "scope", &w.scope, scopes}, {"name", "", &w.name, nil},
		{"x_scale", "scale", &w.xScale, scales}, {"y_scale", "scale", &w.yScale, scales},
		{"title", "", &w.title, nil}, {"x_label", "", &w.xLabel, nil}, {"y_label", "", &w.yLabel, nil},
		{"width", "width", &w.width, []string{"column", "page"}},
	}
	var known []string
	for _, f := range fields {
		known = append(known, f.key)
		switch value := v.Get(f.key); {
		case value == nil:
		case value.Kind != tree.Scalar:
			return w, tree.Under(f.key, errors.New("this takes one word or text; write one"))
		case f.what != "" && !slices.Contains(f.choices, value.Text):
			return w, tree.Under(f.key, hint.Unknown(f.what, value.Text, f.choices))
		default:
			*f.text = value.Text
		}
	}
	if w.x != "" && w.x == w.series {
		return w, tree.Under("series", errors.New("this key is on x already; choose another"))
	}
	return w, checkKeys(v, known...)
}

// errNothingToShow is wrapped by the error for a figure or a table that would be empty.
var errNothingToShow = errors.New("there is no figure or table")

// mostSurveyed bounds the points that are read to choose what to show.
const mostSurveyed = 211

// subject returns the key of the rows to show. Among those that the view allows,
// that is the simulated failure, or else the acceptance ratio, or else a formula's.
func (f *Folder) subject() (results.Key, error) {
	w := f.study.view
	var (
		best    results.Key
		rank    int
		metrics []string
	)
	for _, index := range spread(f.Size(), mostSurveyed) {
		p, err := f.Point(index)
		if err != nil {
			return best, err
		}
		for _, row := range p.Rows {
			if !slices.Contains(metrics, row.Metric) {
				metrics = append(metrics, row.Metric)
			}
			allowed := cmp.Or(w.metric, row.Metric) == row.Metric && cmp.Or(w.name, row.Name) == row.Name && cmp.Or(results.Scope(w.scope), row.Scope) == row.Scope
			if r := interest(row, f.manifest.Options.Only); allowed && r > rank {
				best, rank = row.Key, r
			}
		}
	}
	switch {
	case len(metrics) == 0:
		return best, fmt.Errorf("%w, since the points have no rows", errNothingToShow)
	case w.metric == worstJobMetric && !slices.Contains(metrics, w.metric) && !f.manifest.Options.WorstJob:
		return best, fmt.Errorf("%w: figure.metric: the folder was begun without asking for %s; run the sweep in another folder", errNothingToShow, w.metric)
	case rank == 0 && w.metric != "" && !slices.Contains(metrics, w.metric):
		return best, fmt.Errorf("%w: figure.metric: %w", errNothingToShow, hint.Unknown("metric", w.metric, metrics))
	case rank == 0:
		return best, fmt.Errorf("%w, since no row has the figure's scope, name and metric; take them from %s", errNothingToShow, resultsFile)
	}
	return best, nil
}

func interest(row results.Row, only []string) (rank int) {
	failure := row.Metric == "failure"
	for _, merit := range []bool{
		true, row.SelectedBy(only), failure && row.Source == results.Simulation, row.Metric == acceptanceMetric,
		row.Metric == "cost", failure, row.Metric != feasibleMetric, row.Scope == results.System,
	} {
		if rank *= 2; merit {
			rank++
		}
	}
	return rank
}

// label words a row's key.
func label(key results.Key) string {
	metric := strings.ReplaceAll(key.Metric, "_", " ")
	if key.Metric == worstJobMetric {
		metric = "worst-job failure"
	}
	switch {
	case key.Name != "":
		return metric + " of " + key.Name
	case key.Scope == results.Task:
		return "mean task " + metric
	case key.Metric == "failure":
		return "failure probability"
	}
	return metric
}
