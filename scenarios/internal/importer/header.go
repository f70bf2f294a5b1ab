package importer

import (
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/units"
)

// spellings holds the headings for each key of a task, without case and punctuation.
// Of two columns for one key, the one that is spelled earlier here is used.
var spellings = map[string]string{
	"name": "name task id identifier label process thread runnable tid no nr number",
	"wcet": "wcet worstcaseexecutiontime c ci executiontime exectime computationtime execution computation exec et " +
		"runtime bursttime burst cmax costmax cost e ei",
	"period":              "period t ti minimuminterarrivaltime mininterarrivaltime mininterarrival interarrivaltime interarrival mit periode cycletime p pi",
	"deadline":            "deadline relativedeadline reldeadline d di dl",
	"offset":              "offset phase o oi phi φ releasetime release arrivaltime arrival activationdate starttime",
	"priority":            "priority prio pri",
	"node":                "node nodeid pe peid processor processorid cpu cpuid core coreid proc ecu component componentid",
	"after":               "after predecessors predecessor dependson dependencies",
	"failure_probability": "failureprobability",
}

var timeKeys = []string{"wcet", "period", "deadline", "offset"}

// meaning is the key that a heading stands for, and the heading's place among its spellings.
type meaning struct {
	key  string
	rank int
}

var meanings = func() map[string]meaning {
	m := map[string]meaning{}
	for key, list := range spellings {
		for rank, word := range strings.Fields(list) {
			m[word], m["task"+word] = meaning{key, rank}, meaning{key, rank}
		}
	}
	return m
}()

// column is a heading, and what it says.
type column struct {
	field
	meaning
	index int
	unit  time.Duration
	// remark is what stands in brackets and is not understood.
	remark string
}

func (c column) isTime() bool { return slices.Contains(timeKeys, c.key) }

func words(s string) []string {
	return strings.FieldsFunc(strings.ToLower(s), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// meaningOf also knows a name beside its symbol, as in "Period T".
func meaningOf(parts []string) meaning {
	if m, ok := meanings[strings.Join(parts, "")]; ok {
		return m
	}
	for i := 1; i < len(parts); i++ {
		if a, b := meanings[strings.Join(parts[:i], "")], meanings[strings.Join(parts[i:], "")]; a.key == b.key && a.key != "" {
			return meaning{a.key, min(a.rank, b.rank)}
		}
	}
	return meaning{}
}

const longestHeading = 100

// readHeading knows "Period", "T_i", "period_ms", "PeriodMs" and "Period T in [ms]".
func readHeading(f field) column {
	c := column{field: f}
	if len(f.text) > longestHeading {
		return c
	}
	parts := words(f.text)
	if c.meaning = meaningOf(parts); c.key != "" || len(parts) == 0 {
		return c
	}
	last := len(parts) - 1
	if n := len(parts[last]) - 2; last == 0 && n > 2 {
		parts, last = []string{parts[0][:n], parts[0][n:]}, 1
	}
	if unit, ok := units.Spelled(parts[last]); ok {
		if c.meaning = meaningOf(slices.DeleteFunc(parts[:last], func(w string) bool { return w == "in" })); c.isTime() {
			c.unit = unit
			return c
		}
	}
	c.meaning = meaning{}
	if open := strings.IndexAny(f.text, "(["); open > 0 {
		c.meaning, c.remark = meaningOf(words(f.text[:open])), strings.Trim(f.text[open:], "()[] ")
	}
	return c
}

// header is the row that names the columns, and the rows below it.
type header struct {
	rows
	all []column
	// used holds the column of each key.
	used map[string]column
}

// linesAboveHeader bounds the titles, notes and empty rows that are passed over.
const linesAboveHeader = 200

// findHeader returns the first row that, split by some separator, names a WCET and a period.
func findHeader(text string) (*header, error) {
	var nearest *header
	line := rows{rest: text, pos: start.pos}
	for line.rest != "" && line.pos.Line <= linesAboveHeader && len(text)-len(line.rest) < sniffed {
		for _, line.separator = range []byte(",;\t| ") {
			h := readHeader(line)
			_, hasWCET := h.used["wcet"]
			_, hasPeriod := h.used["period"]
			// A title in plain words may mention both.
			if hasWCET && hasPeriod && h.isAboveNumbers() {
				return h, nil
			}
			if nearest == nil || len(h.used) > len(nearest.used) {
				nearest = h
			}
		}
		first, _, _ := strings.Cut(line.rest, "\n")
		line.skip(min(len(first)+1, len(line.rest)))
	}
	if nearest == nil || len(nearest.used) < 2 && len(nearest.all) < 2 || len(nearest.used) == 0 {
		return nil, start.errorf("no row names the columns; add one above the tasks, such as name,wcet,period,deadline")
	}
	for _, need := range [][2]string{{"wcet", "WCET or C"}, {"period", "Period or T"}} {
		if _, ok := nearest.used[need[0]]; !ok {
			var found names
			for _, c := range nearest.all {
				found.add(hint.Quote(c.text))
			}
			return nil, nearest.all[0].errorf("no column gives the %s; name one %s (the columns are %s)", need[0], need[1], &found)
		}
	}
	return nearest, nil
}

func readHeader(line rows) *header {
	h := &header{rows: line, used: map[string]column{}}
	// A row that cannot be split, or not within a file's head, is no header.
	h.rest = head(line.rest)
	cells, _ := h.next(nil)
	h.rest = line.rest[len(head(line.rest))-len(h.rest):]
	for i, cell := range cells {
		c := readHeading(cell)
		c.index = i
		h.all = append(h.all, c)
		if rival, taken := h.used[c.key]; c.key != "" && (!taken || c.rank < rival.rank) {
			h.used[c.key] = c
		}
	}
	return h
}

// isAboveNumbers reports whether a period comes below this row before another header does.
func (h *header) isAboveNumbers() bool {
	below, period := h.rows, h.used["period"].index
	below.rest = head(below.rest)
	for range 20 {
		cells, err := below.next(nil)
		if err != nil {
			break
		}
		if period < len(cells) && startsAsNumber(cells[period].text) {
			return true
		}
		if slices.ContainsFunc(cells, func(f field) bool { return readHeading(f).key == "period" }) {
			return false
		}
	}
	return h.separator != ' '
}

// check refuses the headings that could be misread.
func (h *header) check() error {
	for _, c := range h.all {
		used := h.used[c.key]
		switch {
		case c.key == "":
		case c.index != used.index && c.rank == used.rank:
			return c.errorf("the columns %s and %s both give the %s; remove or rename one", hint.Quote(used.text), hint.Quote(c.text), c.key)
		case c.index == used.index && c.isTime() && c.remark != "" && !slices.Contains([]string{"ticks", "units", "timeunits", "tu"}, strings.Join(words(c.remark), "")):
			return c.errorf("%s in the heading %s is not a unit of time; write %s", hint.Quote(c.remark), hint.Quote(c.text), hint.Or(units.Symbols()))
		}
	}
	return nil
}
