package sweep

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios/internal/provenance"
)

// The columns of results.csv are pointColumn, the swept keys, rowColumns and the proved bounds.
const pointColumn = "point"

var rowColumns = append(results.CSVColumns(), "error")

// sheet writes results.csv.
type sheet struct {
	*csv.Writer
	// bounds is unset for a folder of the first release. That has no proved
	// bounds, and merges into the very file that the release wrote.
	bounds bool
}

func (f *Folder) newSheet(w io.Writer) sheet {
	return sheet{Writer: csv.NewWriter(w), bounds: f.manifest.Version != provenance.FirstRelease}
}

func (s sheet) writeLine(fields, bounds []string) error {
	if s.bounds {
		fields = append(fields, bounds...)
	}
	return s.Write(fields)
}

func (s sheet) writeHeader(keys []string) error {
	header := []string{pointColumn}
	for _, key := range keys {
		header = append(header, results.CSVText(key))
	}
	return s.writeLine(append(header, rowColumns...), results.ProvedCSVColumns())
}

// writePoint writes a line for each row. A point without rows has one line all the same.
func (s sheet) writePoint(p Point) error {
	lead := []string{strconv.Itoa(p.Index)}
	for _, v := range p.Values {
		lead = append(lead, results.CSVText(v.Text))
	}
	if len(p.Rows) == 0 {
		fields := slices.Concat(lead, make([]string, len(rowColumns)-1), []string{results.CSVText(p.Error)})
		return s.writeLine(fields, results.Row{}.ProvedCSV())
	}
	for _, row := range p.Rows {
		if err := s.writeLine(slices.Concat(lead, row.CSV(), []string{""}), row.ProvedCSV()); err != nil {
			return err
		}
	}
	return nil
}
