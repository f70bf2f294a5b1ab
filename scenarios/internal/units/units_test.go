package units

import (
	"math"
	"strings"
	"testing"
	"time"
)

func TestTime(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"0.3": 300_000, "4.1": 4_100_000, "010": 1e7, ".5": 5e5, "+5.": 5e6, "1e-6": 1, "-0": 0,
		"450us": 450_000, "450 \u00b5s": 450_000, "450\u00a0\u03bcs": 450_000, "1.5s": 15e8, "0.5min": 3e10,
		"1e1h": 10 * time.Hour, "1d": 24 * time.Hour, "1y": 8760 * time.Hour,
		"9007199254.740993": 1<<53 + 1, // no float holds it
	} {
		got, err := Time(text, time.Millisecond, math.MaxInt64)
		if err != nil || got != want {
			t.Errorf("%q: got %d, %v; want %d", text, got, err, want)
		}
		if back, err := Time(FormatTime(want), time.Hour, math.MaxInt64); err != nil || back != want {
			t.Errorf("%s: read back %d, %v; want %d", FormatTime(want), back, err, want)
		}
	}
}

func TestRate(t *testing.T) {
	for text, want := range map[string]float64{
		"0": 0, "0/h": 0, "1e-3/h": 1e-3, "1e-6/s": 0.0036, "2/400ms": 18000, "2 / 0.4 s": 18000,
		"100 FIT": 1e-7, "3fit": 3e-9, "1/1e9h": 1e-9, "8760/y": 1,
	} {
		if got, err := Rate(text); err != nil || got != want {
			t.Errorf("%q: got %g, %v; want %g", text, got, err, want)
		}
	}
}

func TestBadNumbers(t *testing.T) {
	for text, want := range map[string]string{
		"": "not a number", "true": "not a number", "0x10": "not a number", "1/2": "not a number", "1e": "not a number",
		"1,5": "a point for decimals", "1_000": "a point for decimals", "1 000": "a point for decimals",
		"5%": "percentage", "-1": "negative", "-.inf": "not finite", "NaN": "not finite",
		"1e400": "overflows", "1e-400": "too small", "1e401": "exponent", "0e99999999999999999999": "exponent",
	} {
		if _, err := Number(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestBadRates(t *testing.T) {
	for text, want := range map[string]string{
		"1": "no unit", "1/": "no unit", "2/400": "no unit", "1/0h": "divides by zero", "1/-1h": "negative",
		"1h": "unknown unit", "1/hour": `did you mean "h"`, "1/m": `did you mean "min"`, "1e300/ns": "overflows",
	} {
		if _, err := Rate(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
