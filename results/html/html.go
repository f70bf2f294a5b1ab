// Package html writes results as one web page, which needs no network and runs no
// script. All text is plain: nothing in it is taken for markup.
package html

import (
	"bytes"
	_ "embed"
	"html/template"
	"io"
	"unicode"
	"unicode/utf8"

	"github.com/upset/upset/results"
	"github.com/upset/upset/results/figure"
	"github.com/upset/upset/results/gantt"
)

// Page is a title, an answer, and the sections that bear the answer out.
type Page struct {
	Title string
	// Version is that of the program.
	Version string
	Answer  []results.Statement
	// Key explains the words of the answer.
	Key      string
	Sections []Section
}

// VerdictKey is the [Page.Key] for an answer with verdicts.
func VerdictKey(tolerance float64) string {
	return "A formula agrees if the whole simulated interval lies within " + share(tolerance) + " of it. It is optimistic, and so unsafe, " +
		"if the system does worse than that, pessimistic if it does better, and inconclusive if the interval cannot tell."
}

// Section is a part of a page. It shows its fields in their order, and is left out if it has only a heading.
type Section struct {
	Heading string
	// Statements come first, and Notes last, in smaller type.
	Statements []results.Statement
	Figures    []Figure
	Causes     []Cause
	Warnings   []string
	Tables     []results.Listing
	Command    *Command
	Notes      []string
}

// Figure is a figure with the text that goes under it.
type Figure struct {
	*figure.Figure
	Caption string
}

// Cause is a way to fail, with a run that shows it if there is one.
type Cause struct {
	results.Reason
	Chart *gantt.Chart
	// Command, if set, shows the same run in full.
	Command *Command
	// Missing says why there is no chart, where a reader would expect one.
	Missing string
}

func (s Section) empty() bool {
	return len(s.Statements)+len(s.Figures)+len(s.Causes)+len(s.Warnings)+len(s.Tables)+len(s.Notes) == 0 && s.Command == nil
}

var (
	//go:embed page.html
	source string
	//go:embed page.css
	style string
)

// Write writes the page, or nothing if a part of it cannot be drawn. The same page
// always gives the same bytes. Long tables, lists and texts are cut short, and say so.
func (p *Page) Write(w io.Writer) error {
	layout, err := template.New("page").Funcs(template.FuncMap{
		"style": func() template.CSS { return template.CSS(style) },
		"empty": Section.empty, "script": (*Command).script, "sign": signOf, "clip": clip, "capital": capital,
		"grid": newGrid, "figure": drawFigure, "chart": drawChart, "warnings": firstWarnings, "brief": brief,
	}).Parse(source)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	if err := layout.Execute(&text, p); err != nil {
		return err
	}
	_, err = text.WriteTo(w)
	return err
}

// sign shows a mark by a shape, beside its colour.
type sign struct{ Class, Symbol string }

func signOf(mark results.Mark) sign {
	return map[results.Mark]sign{results.Good: {"good", "✓"}, results.Doubtful: {"doubtful", "!"}, results.Bad: {"bad", "✗"}}[mark]
}

// capital starts a sentence.
func capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

func drawFigure(f Figure) (template.HTML, error) {
	var svg bytes.Buffer
	err := f.Write(&svg, figure.SVG)
	return inline(svg.Bytes()), err
}

func drawChart(c *gantt.Chart) (template.HTML, error) {
	var svg bytes.Buffer
	err := c.WriteSVG(&svg)
	return inline(svg.Bytes()), err
}

// inline takes an SVG file of our own drawing, whose text is escaped already, less its XML prologue.
func inline(svg []byte) template.HTML {
	return template.HTML(svg[max(bytes.Index(svg, []byte("<svg")), 0):])
}
