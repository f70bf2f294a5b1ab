package scenarios

import (
	"io"
	"slices"
	"strings"

	"github.com/upset/upset/scenarios/internal/importer"
	"github.com/upset/upset/scenarios/internal/units"
)

// ImportOptions settles what a file leaves open. The zero value takes the defaults,
// each with a warning where it matters. The unit of bare times is a set: "time_unit=us".
type ImportOptions struct {
	// Encoding is the code page of a file that is not Unicode, such as "windows-1250".
	Encoding string
	// Decimal is "point" or "comma": the decimal mark of a table's numbers.
	Decimal string
	// Graphs, if set, holds the numbers of the TGFF graphs to keep.
	Graphs []string
}

// Import makes a scenario of a task-set CSV or TSV, a SimSo XML file or a TGFF file.
// The scenario may leave choices open, as for [ReadOpen]. Its Warnings name what the
// file says that is not modelled. Errors point into the file; sets are as for [Read].
func Import(name string, r io.Reader, options ImportOptions, sets ...string) (*Scenario, error) {
	data, err := readBytes(name, r)
	if err != nil {
		return nil, err
	}
	return open.convert(name, data, options, sets)
}

// ImportFile is [Import] for the file at path.
func ImportFile(path string, options ImportOptions, sets ...string) (*Scenario, error) {
	return withSource(path, func(r io.Reader) (*Scenario, error) { return Import(path, r, options, sets...) })
}

func (how reading) convert(name string, data []byte, options ImportOptions, sets []string) (*Scenario, error) {
	given := importer.Options{Encoding: options.Encoding, Decimal: options.Decimal, Graphs: options.Graphs}
	var setKeys []string
	for _, set := range sets {
		key, value, _ := strings.Cut(set, "=")
		if setKeys = append(setKeys, key); strings.TrimSpace(key) == "time_unit" {
			given.TimeUnit, _ = units.Unit(strings.Trim(value, ` "'`)) // a bad one is reported with the other sets
		}
	}
	root, notes, err := importer.Convert(name, data, given)
	if err != nil {
		return nil, locate(name, nil, err)
	}
	s, err := how.interpret(name, root, sets)
	if err != nil {
		return nil, err
	}
	var warnings []string
	for _, note := range notes {
		if note.Unless == "" || !slices.ContainsFunc(setKeys, func(key string) bool { return strings.HasSuffix(strings.TrimSpace(key), note.Unless) }) {
			warnings = append(warnings, oneLine(note.Text))
		}
	}
	if !s.statesFaults() {
		warnings = append(warnings, "the file gives no fault rate, so no faults occur; give one, as in --set faults.rate=1e-3/h, "+
			"and a recovery, as in --set recovery.kernel=tem")
	}
	s.Warnings = append(warnings, s.Warnings...)
	return s, nil
}

func (s *Scenario) statesFaults() bool {
	return s.Faults.Rate > 0 || s.Faults.Permanent > 0 ||
		slices.ContainsFunc(s.Nodes, func(n Node) bool { return n.Faults != nil }) ||
		slices.ContainsFunc(s.Tasks, func(t Task) bool { return t.FailureProbability != nil })
}
