package results

import (
	"strconv"
	"strings"
	"testing"
)

func TestAValueIsPrintedWithItsError(t *testing.T) {
	simulated := func(value, low, high float64, status Status) Row {
		return Row{Value: value, Sampling: &Sampling{Low: low, High: high, Status: status}}
	}
	for want, row := range map[string]Row{
		"0":               simulated(0, 0, 0, Certain),
		"0.25":            simulated(0.25, 0.25, 0.250001, Sampled),
		"2.000e-9 ±0.50%": simulated(2e-9, 1.99e-9, 2.005e-9, Sampled),
		"0.5 ±2.0%":       simulated(0.5, 0.495, 0.51, Sampled),
		"0.01 ±40%":       simulated(0.01, 0.007, 0.014, Sampled),
		"< 0.056":         simulated(0.01, 0.0003, 0.0551, Sampled),
		"< 3.7e-12":       simulated(0, 0, 3.61e-12, Unseen),
		"< 1.0e-100":      simulated(0, 0, 1e-100, Negligible),
		"< 1":             simulated(0, 0, 0.991, Unseen),
		"1.2e-7 (?)":      simulated(1.23e-7, 1e-7, 2e-7, Unreliable),
		"1 - 1.00e-6":     {Value: 0.999999},
		"1.5e6":           {Value: 1.5e6},
		"0.2":             {Value: 0.2, ErrorBound: 1e-9},
		"0.2 ±1.0%":       {Value: 0.2, ErrorBound: 0.002},
	} {
		if got := measured(row); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAnUpperLimitIsNeverRoundedDown(t *testing.T) {
	for v := 1e-120; v < 100; v *= 1.037 {
		got, err := strconv.ParseFloat(strings.TrimPrefix(upperLimit(v), "< "), 64)
		if err != nil || got < v || got > 1.1*v {
			t.Fatalf("%g is printed as %s", v, upperLimit(v))
		}
	}
}

func TestDurationsAndCounts(t *testing.T) {
	for want, got := range map[string]string{
		"3 ns": duration(3e-9), "450 µs": duration(450e-6), "1 ms": duration(1e-3), "90 s": duration(90), "1e15 h": duration(3.6e18),
		"0 jobs": counted(0, "job"), "1 job": counted(1, "job"), "999999 jobs": counted(999_999, "job"), "1e6 jobs": counted(1e6, "job"),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
