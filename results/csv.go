package results

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
)

// WriteCSV writes the rows, one a line, under a header. A cell that does not apply is empty.
func (r *Report) WriteCSV(w io.Writer) error {
	records := [][]string{{
		"scope", "name", "metric", "source", "value", "low", "high", "std_error", "method", "trials", "status",
		"ratio", "verdict", "error_bound", "partial",
	}}
	for _, row := range r.Rows {
		sampling, check, bound := make([]string, 6), make([]string, 2), ""
		if s := row.Sampling; s != nil {
			sampling = []string{exact(s.Low), exact(s.High), exact(s.StdError), s.Method, strconv.FormatInt(s.Trials, 10), string(s.Status)}
		}
		if c := row.Check; c != nil {
			if check[1] = string(c.Verdict); c.Ratio != nil {
				check[0] = exact(*c.Ratio)
			}
		}
		if row.ErrorBound > 0 {
			bound = exact(row.ErrorBound)
		}
		record := []string{string(row.Scope), asText(row.Name), row.Metric, asText(row.Source), exact(row.Value)}
		records = append(records, append(append(append(record, sampling...), check...), bound, strconv.FormatBool(r.Partial)))
	}
	return csv.NewWriter(w).WriteAll(records)
}

func exact(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

// asText keeps a spreadsheet from taking a user's name for a formula.
func asText(name string) string {
	if strings.IndexAny(strings.TrimLeft(name, " "), "=+-@\t\r") == 0 {
		return "'" + name
	}
	return name
}
