package results

import (
	"fmt"
	"math"
	"strconv"
)

// number prints four significant digits, and more where four would round a
// probability up to one.
func number(v float64) string {
	if v != 0 && v < 1e-3 {
		return strconv.FormatFloat(v, 'e', 3, 64)
	}
	if v > 0.9999 && v < 1 {
		return "1 - " + strconv.FormatFloat(1-v, 'e', 2, 64)
	}
	return strconv.FormatFloat(v, 'g', 4, 64)
}

func percent(share float64) string { return strconv.FormatFloat(100*share, 'g', 6, 64) + "%" }

// measured prints a row's value with what is known of its error, in at most 17 columns.
func measured(row Row) string {
	if row.Sampling == nil {
		if row.ErrorBound > 5e-5*row.Value {
			return withError(row.Value, row.ErrorBound)
		}
		return number(row.Value)
	}
	switch {
	case row.Status == Unseen || row.Status == Negligible:
		return fmt.Sprintf("< %.1e", row.High)
	case row.Status == Unreliable:
		return fmt.Sprintf("%.1e (?)", row.Value)
	case row.Status == Certain:
		return number(row.Value)
	}
	return withError(row.Value, max(row.High-row.Value, row.Value-row.Low))
}

func withError(value, err float64) string {
	switch share := 100 * err / value; {
	case share < 0.005:
		return number(value)
	case share < 0.995:
		return fmt.Sprintf("%s ±%.2f%%", number(value), share)
	case share < 9.95:
		return fmt.Sprintf("%s ±%.1f%%", number(value), share)
	case share < 100:
		return fmt.Sprintf("%s ±%.0f%%", number(value), share)
	default:
		return fmt.Sprintf("< %.1e", value+err)
	}
}

// duration prints seconds in the largest unit that keeps the number at 1 or more.
func duration(seconds float64) string {
	unit, size := "ns", 1e-9
	for i, next := range []float64{1e-6, 1e-3, 1, 3600} {
		if seconds >= next {
			unit, size = []string{"µs", "ms", "s", "h"}[i], next
		}
	}
	return strconv.FormatFloat(seconds/size, 'g', 6, 64) + " " + unit
}

func ratio(c *Check) string {
	switch {
	case c.Ratio == nil:
		return "-"
	case math.Abs(*c.Ratio-1) < 0.5:
		return strconv.FormatFloat(*c.Ratio, 'f', 3, 64)
	}
	return strconv.FormatFloat(*c.Ratio, 'g', 3, 64)
}

func count(n int64) string {
	if n < 1e6 {
		return strconv.FormatInt(n, 10)
	}
	return strconv.FormatFloat(float64(n), 'e', 1, 64)
}
