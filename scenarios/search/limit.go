package search

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/upset/upset/results"
)

// Limit is the answer of [Solve].
type Limit struct {
	record limitRecord
	// lines is the answer for people.
	lines []string
}

// found is the status of a range that holds one limit.
const found = "found"

// limitRecord is the JSON of a limit.
type limitRecord struct {
	FormatVersion int    `json:"format_version"`
	Version       string `json:"version"`
	Name          string `json:"name"`
	Key           string `json:"key"`
	From          string `json:"from"`
	To            string `json:"to"`
	Status        string `json:"status"`
	// Value, Low and High are nil unless the status is found.
	Value *float64 `json:"value"`
	Low   *float64 `json:"low"`
	High  *float64 `json:"high"`
	Unit  string   `json:"unit"`
	// Met is the side of the limit on which the requirement is met.
	Met      string          `json:"met,omitempty"`
	Warnings []string        `json:"warnings"`
	Points   []probe         `json:"points"`
	Scenario json.RawMessage `json:"scenario"`
	Seed     uint64          `json:"seed"`
	Options  results.Options `json:"options"`
}

func (l *Limit) say(format string, args ...any) {
	l.lines = append(l.lines, fmt.Sprintf(format, args...))
}

func (l *Limit) warn(format string, args ...any) {
	l.record.Warnings = append(l.record.Warnings, fmt.Sprintf(format, args...))
}

// Found reports whether the range was shown to hold one limit. If not, the written answer says why.
func (l *Limit) Found() bool { return l.record.Status == found }

// Warnings returns what the reader of the answer should know.
func (l *Limit) Warnings() []string { return slices.Clone(l.record.Warnings) }

// WriteTable writes the answer for people, without the warnings.
func (l *Limit) WriteTable(w io.Writer) error {
	_, err := fmt.Fprintf(w, "%s: %s\n", l.record.Name, strings.Join(l.lines, "\n  "))
	return err
}

// WriteJSON writes the answer, and all that repeating it needs, as one JSON object.
func (l *Limit) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(l.record)
}
