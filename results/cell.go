package results

import (
	"math"
	"strconv"
	"strings"
)

// Cell is an entry of a [Table]: text, or a number with an optional interval. The zero Cell is empty.
type Cell struct {
	kind             cellKind
	text             string
	value, low, high float64
	doubted          bool
	mark             Mark
}

type cellKind int

const (
	textKind cellKind = iota
	numberKind
	intervalKind
	limitKind
)

// TextCell holds text, which no format takes for markup.
func TextCell(text string) Cell { return Cell{text: text} }

// MarkedCell holds text that passes a judgement.
func MarkedCell(text string, mark Mark) Cell { return Cell{text: text, mark: mark} }

// NumberCell holds a number. NaN makes an empty cell.
func NumberCell(value float64) Cell {
	if math.IsNaN(value) {
		return Cell{}
	}
	return Cell{kind: numberKind, value: value}
}

// IntervalCell holds a number with its interval, or the number alone if that has no width.
func IntervalCell(value, low, high float64) Cell {
	if low < high && !math.IsNaN(value) {
		return Cell{kind: intervalKind, value: value, low: low, high: high}
	}
	return NumberCell(value)
}

// RowCell holds a row's value with what is known of its error: an interval, or only an upper limit.
func RowCell(row Row) Cell {
	switch {
	case row.Sampling == nil && row.ErrorBound > printedError*math.Abs(row.Value):
		low := row.Value - row.ErrorBound
		if row.Value >= 0 {
			low = max(low, 0)
		}
		return IntervalCell(row.Value, low, row.Value+row.ErrorBound)
	case row.Sampling == nil:
		return NumberCell(row.Value)
	case row.Status == Unseen || row.Status == Negligible:
		return Cell{kind: limitKind, value: row.Value, low: row.Low, high: row.High}
	}
	cell := IntervalCell(row.Value, row.Low, row.High)
	cell.doubted = row.Status == Unreliable
	return cell
}

// decimal prints a number to that many significant digits. It keeps a whole number
// whole, and three digits of what a probability near one lacks of it.
func decimal(v float64, digits int) string {
	switch size := math.Abs(v); {
	case size == 0:
		return "0"
	case size < 1e-3 || size >= 1e7:
		return short(v, 'e', digits-1)
	case v == math.Trunc(v) || size >= math.Pow10(digits-1):
		return strconv.FormatFloat(v, 'f', 0, 64)
	case v < 1 && (v > 0.999 || short(v, 'g', digits) == "1"):
		digits = max(digits, min(2-int(math.Floor(math.Log10(1-v))), 16))
	}
	return short(v, 'g', digits)
}

// toDigits returns the cell to print, and its significant digits: at least those asked
// for, and enough to show its interval. One too narrow for ten digits is left out.
func (c Cell) toDigits(least int) (Cell, int) {
	const most = 10
	if c.kind != intervalKind || c.value == 0 || math.IsInf(c.value, 0) {
		return c, least
	}
	needed := 1 + math.Floor(math.Log10(math.Abs(c.value))) - math.Floor(math.Log10((c.high-c.low)/2))
	if needed > float64(max(most, least)) {
		c.kind = numberKind
		return c, least
	}
	return c, int(max(float64(least), needed))
}

// plain prints a number's cell without markup.
func (c Cell) plain(digits int) string {
	c, digits = c.toDigits(digits)
	text := decimal(c.value, digits)
	switch c.kind {
	case limitKind:
		text = upperLimit(c.high)
	case intervalKind:
		text = decimal(c.value, digits) + " [" + decimal(c.low, digits) + ", " + decimal(c.high, digits) + "]"
	}
	if c.doubted {
		text += " (?)"
	}
	return strings.NewReplacer("+Inf", "∞", "Inf", "∞").Replace(text)
}
