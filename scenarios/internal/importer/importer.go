// Package importer turns a task-set table, a SimSo file or a TGFF file into the
// document of a scenario. Each value keeps its position in the source, so that the
// scenario's own checks point into the user's file.
package importer

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/tree"
)

// Limits on what is imported. The first two are those of a scenario.
const (
	maxTasks = 20_000
	maxNodes = 1_000
)

// Options settles what a file leaves open. A zero field takes the default.
type Options struct {
	Encoding string
	// Decimal is "point" or "comma".
	Decimal string
	// TimeUnit is that of the times for which the file gives none.
	TimeUnit time.Duration
	// Graphs holds the numbers of the TGFF graphs to keep.
	Graphs []string
}

// Note is a warning. Unless, if set, is a key that makes it moot once the user sets it.
type Note struct{ Text, Unless string }

// conversion is the state that the formats share.
type conversion struct {
	Options
	notes []Note
	// rounded counts the times that were finer than a nanosecond.
	rounded      int
	firstRounded field
}

// format reads the text of a file.
type format func(c *conversion, text string) (*tree.Value, error)

var (
	formatOfEnding = map[string]format{".csv": readTable, ".tsv": readTable, ".xml": readSimSo, ".tgff": readTGFF}
	workbooks      = []string{".xlsx", ".xlsm", ".xls", ".ods", ".numbers"}

	scenarioStart = regexp.MustCompile(`\A\s*\{|(?m)^ *"?(version|tasks|components|markov|generate)"? *:`)
	tgffStart     = regexp.MustCompile(`(?m)^[ \t]*@\w+[ \t]+[0-9]`)
	// misreadUTF8 is what the default code page makes of an accent or a µ in UTF-8.
	misreadUTF8 = regexp.MustCompile(`[ÂÃÎ][\x{a0}-\x{bf}]`)
	declaration = regexp.MustCompile(`\A\s*<\?xml[^>]*encoding *= *["']([\w-]+)`)
)

// sniffed is the number of bytes by which a format is told.
const sniffed = 64 << 10

func ending(name string) string { return strings.ToLower(filepath.Ext(name)) }

// Recognizes reports whether a file is for [Convert], and not a scenario.
func Recognizes(name string, data []byte) bool {
	if slices.Contains([]string{".yaml", ".yml", ".json"}, ending(name)) {
		return false
	}
	text, _ := tree.Decode(data[:min(len(data), sniffed)], tree.DefaultCodePage) // whichever reader gets the file reports it
	return !isScenario(text) && (formatOf(name, text) != nil || slices.Contains(workbooks, ending(name)))
}

func head(text string) string { return text[:min(len(text), sniffed)] }

func isScenario(text string) bool { return scenarioStart.MatchString(head(text)) }

// formatOf goes by the contents, and then by the name. It returns nil if neither tells.
func formatOf(name, text string) format {
	switch {
	case strings.HasPrefix(strings.TrimSpace(text), "<"):
		return readSimSo
	case tgffStart.MatchString(head(text)):
		return readTGFF
	}
	if _, err := findHeader(head(text)); err == nil {
		return readTable
	}
	return formatOfEnding[ending(name)]
}

// Convert returns the document of the scenario that a file describes, and notes on
// what it assumed or left out.
func Convert(name string, data []byte, options Options) (*tree.Value, []Note, error) {
	if !slices.Contains([]string{"", "point", "comma"}, options.Decimal) {
		return nil, nil, hint.Unknown("decimal mark", options.Decimal, []string{"point", "comma"})
	}
	c := &conversion{Options: options}
	text, err := c.decode(data)
	switch {
	case err != nil && slices.Contains(workbooks, ending(name)):
		return nil, nil, errors.New("this is a workbook; save the sheet as CSV")
	case err != nil:
		return nil, nil, err
	case strings.TrimSpace(text) == "":
		return nil, nil, errors.New("the file is empty; give a task set, a SimSo file or a TGFF file")
	case isScenario(text):
		return nil, nil, errors.New("this is a scenario already; give it to `upset run`")
	}
	read := formatOf(name, text)
	if read == nil {
		read = readTable
	}
	root, err := read(c, text)
	if err != nil {
		return nil, nil, err
	}
	if c.rounded > 0 {
		c.warn("times finer than a nanosecond are rounded to the nearest: %d of them, from %s on", c.rounded, c.firstRounded)
	}
	return root, c.notes, nil
}

// decode warns of a guess at the code page, unless all of Windows's agree on the text.
func (c *conversion) decode(data []byte) (string, error) {
	page := c.Encoding
	if declared := declaration.FindSubmatch(data[:min(len(data), sniffed)]); page == "" && declared != nil && !strings.HasPrefix(strings.ToLower(string(declared[1])), "utf") {
		page = string(declared[1])
	}
	text, notUnicode := tree.Decode(data, page)
	if notUnicode == nil || page != "" {
		return text, notUnicode
	}
	text, err := tree.Decode(data, tree.DefaultCodePage)
	if err != nil {
		return "", err
	}
	if misreadUTF8.MatchString(text) {
		e := tree.AsError(notUnicode)
		return "", field{pos: e.Pos}.errorf("%s, or name its code page with `upset import --encoding`", e.Message)
	}
	if at := strings.IndexFunc(text, func(r rune) bool { return r > '~' && r != '\u00b5' && r != '\u00a0' }); at >= 0 {
		line, _, _ := strings.Cut(text[strings.LastIndexByte(text[:at], '\n')+1:], "\n")
		c.warn("the file is not UTF-8 and is read as %s, which makes line %d %s; if that is wrong, name its code page with `upset import --encoding`",
			tree.DefaultCodePage, tree.PosAt(text, at).Line, hint.Quote(strings.TrimSpace(line)))
	}
	return text, nil
}

func (c *conversion) warn(format string, args ...any) { c.warnUnless("", format, args...) }

func (c *conversion) warnUnless(key, format string, args ...any) {
	c.notes = append(c.notes, Note{Text: fmt.Sprintf(format, args...), Unless: key})
}

// assumeUnit returns the unit of bare times: the user's, or else usual, with a warning.
func (c *conversion) assumeUnit(usual time.Duration, what string) time.Duration {
	if c.TimeUnit == 0 {
		c.warn("%s no unit, so %s is assumed; choose one with --set time_unit=%s", what, symbol(usual), otherSymbol(usual))
	}
	return cmp.Or(c.TimeUnit, usual)
}

// names collects the names that a warning lists, each once and in order.
type names struct {
	listed []string
	more   bool
}

const longestList = 12

func (n *names) add(name string) {
	if name = hint.Clip(name); slices.Contains(n.listed, name) {
		return
	}
	if n.more = len(n.listed) == longestList; !n.more {
		n.listed = append(n.listed, name)
	}
}

func (n *names) String() string {
	if n.more {
		return strings.Join(n.listed, ", ") + " and more"
	}
	return strings.Join(n.listed, ", ")
}

// warnOf ends a warning with the names, if there are any.
func (c *conversion) warnOf(n *names, text string) {
	if len(n.listed) > 0 {
		c.warn("%s: %s", text, n)
	}
}
