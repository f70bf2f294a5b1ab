package sweep

import (
	"encoding/csv"
	"slices"
	"strconv"

	"github.com/upset/upset/results"
)

// The columns of results.csv are pointColumn, the swept keys and rowColumns.
const pointColumn = "point"

var rowColumns = append(results.CSVColumns(), "error")

func writeHeader(w *csv.Writer, keys []string) error {
	header := []string{pointColumn}
	for _, key := range keys {
		header = append(header, results.CSVText(key))
	}
	return w.Write(append(header, rowColumns...))
}

// writePoint writes a line for each row. A point without rows has one line all the same.
func writePoint(w *csv.Writer, p Point) error {
	lead := []string{strconv.Itoa(p.Index)}
	for _, v := range p.Values {
		lead = append(lead, results.CSVText(v.Text))
	}
	if len(p.Rows) == 0 {
		return w.Write(slices.Concat(lead, make([]string, len(rowColumns)-1), []string{results.CSVText(p.Error)}))
	}
	for _, row := range p.Rows {
		if err := w.Write(slices.Concat(lead, row.CSV(), []string{""})); err != nil {
			return err
		}
	}
	return nil
}
