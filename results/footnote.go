package results

import (
	"fmt"
	"slices"
	"strings"
)

// footnotes numbers the notes of a table's rows, many of which share one.
type footnotes []string

// mark returns what follows the source of a row: the number of its note, if it has one.
func (f *footnotes) mark(row Row) string {
	if row.Note == "" {
		return ""
	}
	if !slices.Contains(*f, row.Note) {
		*f = append(*f, row.Note)
	}
	return fmt.Sprintf(" (%d)", slices.Index(*f, row.Note)+1)
}

func (f *footnotes) String() string {
	var sentences []string
	for i, note := range *f {
		sentences = append(sentences, fmt.Sprintf("(%d) %s.", i+1, note))
	}
	return strings.Join(sentences, " ")
}
