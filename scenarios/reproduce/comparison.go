package reproduce

import (
	"errors"
	"path/filepath"
	"slices"

	"github.com/upset/upset/results"
	"github.com/upset/upset/results/safefile"
)

// printedDigits is enough for the six places of Liu's tables.
const printedDigits = 6

// Table returns the comparison as a table for people. It leaves out the simulation
// and the notes where no row has one.
func (o Outcome) Table() *results.Table {
	simulated := slices.ContainsFunc(o.Rows, func(r Row) bool { return r.Simulated != nil })
	noted := slices.ContainsFunc(o.Rows, func(r Row) bool { return r.Note != "" })
	t := &results.Table{Caption: o.Experiment.Description, Header: []string{"label", "published", "reproduced"}, Digits: printedDigits}
	if simulated {
		t.Header = append(t.Header, "simulated")
	}
	if noted {
		t.Header = append(t.Header, "note")
	}
	for _, r := range o.Rows {
		cells := r.cells()
		if e := r.Simulated; e != nil {
			cells = append(cells, results.IntervalCell(e.Value, e.Low, e.High))
		} else if simulated {
			cells = append(cells, results.Cell{})
		}
		if noted {
			cells = append(cells, results.TextCell(r.Note))
		}
		t.Rows = append(t.Rows, cells)
	}
	return t
}

// records returns the comparison with the same columns for every experiment.
func (o Outcome) records() *results.Table {
	t := &results.Table{Header: []string{"label", "published", "reproduced", "simulated", "low", "high", "tolerance", "note"}}
	for _, r := range o.Rows {
		var value, low, high, tolerance results.Cell
		if e := r.Simulated; e != nil {
			value, low, high = results.NumberCell(e.Value), results.NumberCell(e.Low), results.NumberCell(e.High)
		}
		if r.held() {
			tolerance = results.NumberCell(r.Tolerance)
		}
		t.Rows = append(t.Rows, append(r.cells(), value, low, high, tolerance, results.TextCell(r.Note)))
	}
	return t
}

// cells returns the three cells with which a row starts.
func (r Row) cells() []results.Cell {
	var published results.Cell
	if r.Published != nil {
		published = results.NumberCell(*r.Published)
	}
	return []results.Cell{results.TextCell(r.Label), published, results.NumberCell(r.Reproduced)}
}

func (o Outcome) saveComparison(dir string) error {
	path, table := filepath.Join(dir, "comparison"), o.Table()
	return errors.Join(
		safefile.Stream(path+".csv", o.records().WriteCSV),
		safefile.Stream(path+".md", table.WriteMarkdown),
		safefile.Stream(path+".tex", table.WriteLaTeX),
	)
}
