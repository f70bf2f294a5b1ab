package scenarios

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/shape"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/scenarios/internal/units"
	"github.com/upset/upset/sim"
)

// The forms of single values.
var (
	nameForm        = word(checkName).shaped(shape.Shape{Type: anyScalar, Pattern: `\S`, Mend: "Write a name that is not blank."})
	descriptionForm = freeText()

	probability = number(within(0, 1), "from 0 to 1")
	belowOne    = number(interval{high: 1, openHigh: true}, "from 0 up to, but not, 1")
	frequency   = number(upTo(1), "above 0 and at most 1, which is full speed")
	decades     = number(within(0, 100), "from 0 to 100")
	magnitude   = number(within(0, math.MaxFloat64), "that is finite, and 0 or more")

	anyTime      = duration(0)
	positiveTime = duration(time.Nanosecond)

	faultRate   = rate(func(r faults.PerHour) bool { return r >= 0 }, "from 0")
	requirement = rate(func(r faults.PerHour) bool { return r > 0 }, "above 0 and up")

	timeUnit = scalar("a unit, such as ms",
		func(_ *Scenario, symbol string) (time.Duration, error) { return units.Unit(symbol) },
		func(_ *Scenario, unit time.Duration) *tree.Value { return tree.Text(units.Symbol(unit)) },
		func(unit time.Duration) error {
			if units.Symbol(unit) == "" {
				return fmt.Errorf("%v is not a unit; use the length of one %s", unit, hint.Or(units.Symbols()))
			}
			return nil
		}).shaped(shape.Words(append(units.Symbols(), "\u00b5s", "\u03bcs")...))

	missionHours = scalar("a time, such as 10h",
		func(s *Scenario, text string) (float64, error) { return units.Hours(text, s.unit()) },
		func(_ *Scenario, hours float64) *tree.Value { return tree.Text(units.FormatHours(hours)) },
		func(hours float64) error {
			return inRange(hours >= 1/float64(time.Hour) && hours <= maxMissionHours,
				units.FormatHours(hours), "a time from 1ns to "+units.FormatHours(maxMissionHours))
		}).shaped(timeShape(false, "10h", "1y"))
)

// anyScalar holds the JSON types that can be read as text.
var anyScalar = []string{"string", "number", "boolean"}

// scalar returns the form of a single value, which want describes.
func scalar[V any](want string, parse func(*Scenario, string) (V, error), write func(*Scenario, V) *tree.Value, check func(V) error) form[V] {
	read := func(s *Scenario, v *tree.Value) (zero V, err error) {
		if v.Kind != tree.Scalar {
			return zero, tree.OfValue(wrongType(v, want))
		}
		value, err := parse(s, v.Text)
		return value, tree.OfValue(err)
	}
	return form[V]{read: read, write: write, check: func(value V) error { return tree.OfValue(check(value)) }}
}

func inRange(ok bool, value, want string) error {
	if ok {
		return nil
	}
	return fmt.Errorf("%s is out of range; write %s", value, want)
}

func number(ok interval, bounds string) form[float64] {
	want := "a number " + bounds
	return scalar(want,
		func(_ *Scenario, text string) (float64, error) { return units.Number(text) },
		func(_ *Scenario, x float64) *tree.Value { return tree.Number(units.FormatNumber(x)) },
		func(x float64) error { return inRange(ok.holds(x), units.FormatNumber(x), want) },
	).shaped(ok.or("number", spelled(decimalPattern, want)))
}

func integer(low, high int) form[int] {
	want := fmt.Sprintf("a whole number from %d to %d", low, high)
	return scalar(want,
		func(_ *Scenario, text string) (int, error) { return units.Integer(text) },
		func(_ *Scenario, n int) *tree.Value { return tree.Number(strconv.Itoa(n)) },
		func(n int) error { return inRange(n >= low && n <= high, strconv.Itoa(n), want) },
	).shaped(within(float64(low), float64(high)).or("integer", spelled(decimalPattern, want)))
}

func duration(least time.Duration) form[time.Duration] {
	return scalar("a time, such as 20 or 450us",
		func(s *Scenario, text string) (time.Duration, error) { return units.Time(text, s.unit(), sim.MaxTime) },
		func(s *Scenario, d time.Duration) *tree.Value {
			if n, exact := units.In(d, s.unit()); exact {
				return tree.Number(n)
			}
			return tree.Text(units.FormatTime(d))
		},
		func(d time.Duration) error {
			switch {
			case d >= least && d <= sim.MaxTime:
				return nil
			case d == 0:
				return errors.New("the time is zero; write one above zero")
			}
			return inRange(false, d.String(), fmt.Sprintf("a time from %v to %s", least, units.FormatTime(sim.MaxTime)))
		}).shaped(timeShape(least == 0, "20ms", "450us"))
}

func rate(ok func(faults.PerHour) bool, from string) form[faults.PerHour] {
	want := fmt.Sprintf("a rate %s to %s", from, units.FormatRate(maxRatePerHour))
	return scalar("a rate, such as 1e-3/h",
		func(_ *Scenario, text string) (faults.PerHour, error) {
			r, err := units.Rate(text)
			return faults.PerHour(r), err
		},
		func(_ *Scenario, r faults.PerHour) *tree.Value { return tree.Text(units.FormatRate(float64(r))) },
		func(r faults.PerHour) error {
			return inRange(ok(r) && r <= maxRatePerHour, units.FormatRate(float64(r)), want)
		}).shaped(rateShape(ok(0)))
}

// word returns the form of text whose padding means nothing.
func word[S ~string](check func(S) error) form[S] {
	return scalar("a name",
		func(_ *Scenario, text string) (S, error) { return S(strings.TrimSpace(text)), nil },
		func(_ *Scenario, text S) *tree.Value { return tree.Text(string(text)) },
		check)
}

// freeText returns the form of text that is kept as written, and may be blank.
func freeText() form[string] {
	f := word(func(text string) error { return checkText(text, maxDescriptionLength, "\n\t") })
	f.read = func(_ *Scenario, v *tree.Value) (string, error) {
		if v.Kind != tree.Scalar && v.Kind != tree.Blank {
			return "", wrongType(v, "text, in quotes if it holds a colon")
		}
		return v.Text, nil
	}
	return f.shaped(shape.Of(anyScalar...))
}

// choice returns the form of a word among choices, each of which is a what.
func choice[S ~string](what string, choices []S) form[S] {
	words := make([]string, len(choices))
	for i, c := range choices {
		words[i] = string(c)
	}
	return word(func(chosen S) error {
		if !slices.Contains(choices, chosen) {
			return hint.Unknown(what, string(chosen), words)
		}
		return nil
	}).shaped(shape.Words(words...))
}

// isControl includes the characters that break a line or reorder it on screen.
func isControl(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
}

func checkName(name string) error {
	switch strings.TrimSpace(name) {
	case "":
		return errors.New("the name is empty; give one")
	case name:
	default:
		return fmt.Errorf("%s starts or ends with a space; trim it", hint.Quote(name))
	}
	return checkText(name, maxNameLength, "")
}

// checkText allows no control characters but those in allowed.
func checkText(text string, limit int, allowed string) error {
	if !utf8.ValidString(text) {
		return fmt.Errorf("%s is not UTF-8; convert it", hint.Quote(text))
	}
	if n := utf8.RuneCountInString(text); n > limit {
		return fmt.Errorf("the text has %d characters, and the limit is %d; shorten it", n, limit)
	}
	for _, r := range text {
		if isControl(r) && !strings.ContainsRune(allowed, r) {
			return fmt.Errorf("%s holds the control character %U; remove it", hint.Quote(text), r)
		}
	}
	return nil
}
