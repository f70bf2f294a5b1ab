package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/upset/upset/results"
	"github.com/upset/upset/results/safefile"
)

// mostTableRows bounds a table, which is for people; results.csv has everything.
const mostTableRows = 1000

// column is a column of the table: the value of a row, its verdict, or the bounds proved beside it.
type column struct {
	rowID
	verdict, proved bool
}

// Table returns a line for each of a finished sweep's first 1,000 points, with a
// column for each source of the metric that [Folder.Figure] shows. A formula has a
// column of verdicts too, unless they all agree. Any requirements have one column,
// and so have any bounds that are proved beside the samples.
func (f *Folder) Table() (*results.Table, error) {
	shown, remark := min(f.Size(), mostTableRows), ""
	if shown < f.Size() {
		remark = fmt.Sprintf(" The first %d of %d points.", shown, f.Size())
	}
	return f.table(spread(shown, shown), remark)
}

// table returns the lines of some points, with a remark in its caption.
func (f *Folder) table(points []int, remark string) (*results.Table, error) {
	key, err := f.subject()
	if err != nil {
		return nil, err
	}
	t, intervals := &results.Table{}, false
	// telling holds the columns of verdicts and of bounds that have something to say.
	telling := map[column]bool{}
	for i := range f.study.grid {
		t.Header = append(t.Header, f.study.grid.shortKey(i))
	}
	var columns []column
	put := func(line []results.Cell, c column, heading string, cell results.Cell) []results.Cell {
		if !slices.Contains(columns, c) {
			columns, t.Header = append(columns, c), append(t.Header, heading)
		}
		place := len(f.study.grid) + slices.Index(columns, c)
		line = append(line, make([]results.Cell, max(place+1-len(line), 0))...)
		line[place] = cell
		return line
	}
	for _, index := range points {
		p, err := f.Point(index)
		if err != nil {
			return nil, err
		}
		var line []results.Cell
		for _, v := range p.Values {
			line = append(line, results.TextCell(v.Text))
		}
		for _, row := range p.Rows {
			intervals = intervals || row.Sampling != nil && row.Method != "enumeration"
			switch id := (rowID{row.Key, row.Source}); {
			case row.Metric == feasibleMetric || row.Metric == acceptanceMetric:
				line = put(line, column{rowID: rowID{Key: row.Key}}, label(row.Key), results.RowCell(row))
			case row.Key == key:
				line = put(line, column{rowID: id}, row.Source, results.RowCell(row))
				if row.Source == results.Simulation {
					c, bounds := column{rowID: id, proved: true}, results.ProvedCell(row)
					line = put(line, c, "proved", bounds)
					telling[c] = telling[c] || bounds != results.Cell{}
				}
				if row.Check != nil {
					c := column{rowID: id, verdict: true}
					line = put(line, c, "verdict", results.MarkedCell(string(row.Verdict), row.Verdict.Mark()))
					telling[c] = telling[c] || row.Verdict != results.Agrees
				}
			}
		}
		if p.Standing != "" {
			line = put(line, column{verdict: true}, "requirements", results.MarkedCell(string(p.Standing), p.Standing.Mark()))
			telling[column{verdict: true}] = true
		}
		if p.Error != "" {
			line = put(line, column{}, "error", results.MarkedCell("failed", results.Bad))
		}
		t.Rows = append(t.Rows, line)
	}
	t.Caption = sentences(f.caption(key, intervals), t.Legend(), f.credit()) + remark
	var agreeing []string
	for i, c := range slices.Backward(columns) {
		if telling[c] || !c.verdict && !c.proved {
			continue
		}
		if c.verdict {
			agreeing = slices.Insert(agreeing, 0, c.source)
		}
		dropColumn(t, len(f.study.grid)+i)
	}
	if len(agreeing) > 0 {
		t.Caption += " Agreeing wherever judged: " + strings.Join(agreeing, ", ") + "."
	}
	return t, nil
}

// sentences joins those that are not empty.
func sentences(all ...string) string {
	return strings.Join(slices.DeleteFunc(all, func(s string) bool { return s == "" }), " ")
}

func dropColumn(t *results.Table, place int) {
	t.Header = slices.Delete(t.Header, place, place+1)
	for i, line := range t.Rows {
		if place < len(line) {
			t.Rows[i] = slices.Delete(line, place, place+1)
		}
	}
}

func (f *Folder) caption(key results.Key, intervals bool) string {
	text := "The " + label(key)
	if name := f.study.document.TextOf("name"); name != "" {
		text += " in " + name
	}
	if text = strings.TrimSuffix(cmp.Or(f.study.view.title, text), ".") + "."; intervals {
		text += fmt.Sprintf(" Intervals are at %.10g%% confidence.", 100*f.manifest.Options.Confidence)
	}
	return text
}

var presentation = []string{"table.md", "table.tex", "figure.svg", "figure.pdf", "figure.png"}

// present writes the tables and the figure, and notes them in the summary. Where
// there are none, it removes those of an earlier view.
func (f *Folder) present(summary *Summary) error {
	var err error
	if !f.study.view.off {
		if err = f.writePresentation(); err == nil {
			summary.Files = append(summary.Files, presentation...)
			return nil
		} else if !errors.Is(err, errNothingToShow) {
			return f.unwritten("the tables and the figure", err)
		}
		summary.Warnings = append(summary.Warnings, plain(err.Error()))
	}
	for _, name := range presentation {
		if err := os.Remove(filepath.Join(f.dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return f.unwritten(name, err)
		}
	}
	return nil
}

func (f *Folder) writePresentation() error {
	table, err := f.Table()
	if err != nil {
		return err
	}
	for i, write := range []func(io.Writer) error{table.WriteMarkdown, table.WriteLaTeX} {
		if err := safefile.Stream(filepath.Join(f.dir, presentation[i]), write); err != nil {
			return err
		}
	}
	picture, err := f.Figure()
	if err != nil {
		return err
	}
	return picture.Save(filepath.Join(f.dir, "figure"))
}
