package results

import (
	"math"
	"strconv"
)

// provedMark follows a figure that is proved. A simulated 0 always is, and goes without it.
const provedMark = " †"

// enumeration is the method that proves bounds and does not sample.
const enumeration = "enumeration"

// widestForValue is the most that bounds may lie from a value, relative to it, for that value
// to be shown. The truth is no likelier in the middle of bounds than at their ends.
const widestForValue = 0.05

// ProvedBounds returns what is proved of a simulated row: its value if it is [Certain], and
// else any bounds from enumeration. It reports false where there are none, or only 0 and 1.
func (r Row) ProvedBounds() (low, high float64, ok bool) {
	switch {
	case r.Sampling == nil:
		return 0, 0, false
	case r.Status == Certain:
		return r.Value, r.Value, true
	case r.ProvedLow == nil || r.ProvedHigh == nil:
		return 0, 0, false
	}
	return *r.ProvedLow, *r.ProvedHigh, *r.ProvedLow > 0 || *r.ProvedHigh != 1
}

// OnlyBounds reports whether the row's value should not be quoted, since it is [Bounded] and its
// bounds are far apart. Low and High are then all that is known.
func (r Row) OnlyBounds() bool {
	return r.Sampling != nil && r.Status == Bounded && r.reach() > widestForValue*math.Abs(r.Value)
}

// reach returns the longer side of a simulated row's interval.
func (r Row) reach() float64 { return max(r.High-r.Value, r.Value-r.Low) }

// proved reports whether the row's own interval is proved, and so rests on no sample.
func (r Row) proved() bool {
	low, high, ok := r.ProvedBounds()
	return ok && (r.Status == Certain || r.Status == Bounded && r.Low <= low && high <= r.High)
}

// boundsBeside returns the proved bounds of a row that is itself a sample, as a row of their own.
func (r Row) boundsBeside() (Row, bool) {
	low, high, ok := r.ProvedBounds()
	if !ok || r.proved() {
		return Row{}, false
	}
	return provedRow(low+(high-low)/2, low, high), true
}

func provedRow(value, low, high float64) Row {
	return Row{Value: value, Sampling: &Sampling{Low: low, High: high, Status: Bounded, ProvedLow: &low, ProvedHigh: &high}}
}

// marked adds provedMark to the text of a row that is proved.
func marked(text string, row Row) string {
	if row.proved() && row.High != 0 {
		return text + provedMark
	}
	return text
}

// bounded prints a Bounded row so that what it prints holds both bounds, unless they agree to its digits.
func bounded(row Row) string {
	switch {
	case row.OnlyBounds():
		return between(row.Low, row.High)
	case agreeToFourDigits(row.Value, row.reach()):
		return number(row.Value)
	}
	shown, _ := strconv.ParseFloat(short(row.Value, 'e', 3), 64)
	share := max(row.High-shown, shown-row.Low) / shown
	grain := 1e-4 // the last digit that withError prints
	if share > 0.0099 {
		grain = 1e-3
	}
	return withError(row.Value, math.Ceil(share/grain)*grain*row.Value)
}

// agreeToFourDigits reports whether bounds that reach so far from a value differ in no digit that
// is printed. Of a probability near 1, three digits of what it lacks are printed.
func agreeToFourDigits(value, reach float64) bool {
	if value > 0.999 && value < 1 {
		return reach <= 10*printedError*(1-value)
	}
	return reach <= printedError*math.Abs(value)
}

// between prints two bounds, rounded outward, or the upper one alone if only that says anything.
func between(low, high float64) string {
	if onlyAbove(low, high) {
		return upperLimit(high)
	}
	return roughBelow(low) + " to " + roughAbove(high)
}

// onlyAbove reports whether bounds are no more than an upper limit. 0 and 1 are not even that.
func onlyAbove(low, high float64) bool { return low == 0 && roughAbove(high) != "1" }
