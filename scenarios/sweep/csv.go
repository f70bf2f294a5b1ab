package sweep

import (
	"encoding/csv"
	"slices"
	"strconv"
	"strings"

	"github.com/upset/upset/results"
)

// The columns of results.csv are pointColumn, the swept keys and rowColumns.
const pointColumn = "point"

var rowColumns = []string{
	"scope", "name", "metric", "source", "value", "low", "high", "std_error", "method", "trials", "status",
	"ratio", "verdict", "error_bound", "error",
}

func writeHeader(w *csv.Writer, keys []string) error {
	header := []string{pointColumn}
	for _, key := range keys {
		header = append(header, asText(key))
	}
	return w.Write(append(header, rowColumns...))
}

// writePoint writes a line for each row. A point without rows has one line all the same.
func writePoint(w *csv.Writer, p Point) error {
	lead := []string{strconv.Itoa(p.Index)}
	for _, v := range p.Values {
		lead = append(lead, asText(v.Text))
	}
	if len(p.Rows) == 0 {
		return w.Write(slices.Concat(lead, make([]string, len(rowColumns)-1), []string{asText(p.Error)}))
	}
	for _, row := range p.Rows {
		if err := w.Write(slices.Concat(lead, cells(row))); err != nil {
			return err
		}
	}
	return nil
}

func cells(row results.Row) []string {
	sampling, check, bound := make([]string, 6), make([]string, 2), ""
	if s := row.Sampling; s != nil {
		sampling = []string{exact(s.Low), exact(s.High), exact(s.StdError), asText(s.Method), strconv.FormatInt(s.Trials, 10), string(s.Status)}
	}
	if c := row.Check; c != nil {
		if check[1] = string(c.Verdict); c.Ratio != nil {
			check[0] = exact(*c.Ratio)
		}
	}
	if row.ErrorBound > 0 {
		bound = exact(row.ErrorBound)
	}
	return slices.Concat([]string{string(row.Scope), asText(row.Name), asText(row.Metric), asText(row.Source), exact(row.Value)}, sampling, check, []string{bound, ""})
}

func exact(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

// asText keeps a spreadsheet from taking a user's text for a formula.
func asText(text string) string {
	if strings.IndexAny(strings.TrimLeft(text, " "), "=+-@\t\r") == 0 {
		return "'" + text
	}
	return text
}
