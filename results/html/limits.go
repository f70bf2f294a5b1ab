package html

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/upset/upset/results"
)

// MaxRows is the most rows that a page shows of a table.
const MaxRows = 100

const (
	mostWarnings, mostLines = 20, 30
	// mostLetters bounds a word, such as a name, and longestUnfolded a cell that stays on one line.
	mostLetters     = 80
	longestUnfolded = 44
	longestText     = 2000
)

// clip shortens overlong words, and then an overlong text.
func clip(text string) string {
	words := strings.Split(text, " ")
	for i, word := range words {
		words[i] = shorten(word, mostLetters)
	}
	return shorten(strings.Join(words, " "), longestText)
}

// shorten keeps both ends of a text, since names often differ only in their last letters.
func shorten(text string, most int) string {
	letters := []rune(text)
	if len(letters) <= most {
		return text
	}
	return string(letters[:most-most/4]) + "…" + string(letters[len(letters)-most/4+1:])
}

func firstWarnings(warnings []string) []string {
	if more := len(warnings) - mostWarnings; more > 1 {
		return append(warnings[:mostWarnings:mostWarnings], fmt.Sprintf("%d more warnings are left out here.", more))
	}
	return warnings
}

// brief keeps the unmarked lines of a long answer, and the worst judgements.
func brief(answer []results.Statement) []results.Statement {
	kept := worst(answer, mostLines, func(s results.Statement) results.Mark { return cmp.Or(s.Mark, results.Bad) })
	if more := len(answer) - len(kept); more > 0 {
		kept = append(kept, results.Statement{Text: fmt.Sprintf("and %d more, none of them worse", more), Detail: true})
	}
	return kept
}

// worst returns at most so many items, in their order: those with the worst marks, and then the first.
func worst[T any](items []T, most int, mark func(T) results.Mark) []T {
	places, marks := make([]int, len(items)), make([]results.Mark, len(items))
	for i, item := range items {
		places[i], marks[i] = i, max(mark(item), results.Good)
	}
	slices.SortStableFunc(places, func(a, b int) int { return cmp.Compare(marks[b], marks[a]) })
	var kept []T
	for _, i := range slices.Sorted(slices.Values(places[:min(most, len(places))])) {
		kept = append(kept, items[i])
	}
	return kept
}

// grid is a table as the page shows it.
type grid struct {
	Caption, Note, Omitted string
	Header                 []string
	Rows                   [][]cell
}

type cell struct {
	results.Statement
	Folded bool
}

func newGrid(t results.Listing) grid {
	header, rows := t.Plain()
	g := grid{Caption: t.Caption, Note: t.Note, Header: header}
	markOf := func(row []results.Statement) (mark results.Mark) {
		for _, c := range row {
			mark = max(mark, c.Mark)
		}
		return mark
	}
	if len(rows) > MaxRows {
		g.Omitted = fmt.Sprintf("These are the first %d of %d rows.", MaxRows, len(rows))
		if slices.ContainsFunc(rows, func(row []results.Statement) bool { return markOf(row) > results.Good }) {
			g.Omitted = fmt.Sprintf("These are %d of %d rows; those in doubt or in the wrong were chosen first.", MaxRows, len(rows))
		}
	}
	for _, row := range worst(rows, MaxRows, markOf) {
		cells := make([]cell, len(row))
		for i, c := range row {
			cells[i] = cell{c, utf8.RuneCountInString(c.Text) > longestUnfolded}
		}
		g.Rows = append(g.Rows, cells)
	}
	return g
}
