package measured

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/shape"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/scenarios/internal/units"
	"github.com/upset/upset/sim"
)

// reference is a file's path, and what the document settles about its contents.
type reference struct {
	file string
	// column and weights each hold a heading, or a number from 1.
	column, weights string
	// unit is the nanoseconds that a bare 1 stands for, which for a clock cycle need not be whole.
	unit *big.Rat
	// mark is the decimal mark, or 0.
	mark  byte
	grain time.Duration
}

// noWeights is the value of weights under which each line counts once.
const noWeights = "none"

// Keys lists the keys of the map that refers to a file.
func Keys() []string { return []string{"file", "column", "weights", "unit", "decimal", "grain"} }

// Shape describes a reference to a file: its path alone, or a map.
func Shape() shape.Shape {
	text, either := shape.Of("string"), shape.Of("string", "integer")
	return shape.Either(text, shape.Record(map[string]*shape.Shape{
		"file": new(text), "column": shape.Optional(either), "weights": shape.Optional(either), "unit": shape.Optional(text),
		"decimal": shape.Optional(shape.Words("point", "comma")), "grain": shape.Optional(text),
	}, "file"))
}

func readReference(v *tree.Value) (ref reference, err error) {
	if v.Kind == tree.Scalar {
		ref.file = strings.TrimSpace(v.Text)
	}
	for _, e := range v.Entries {
		if err := ref.set(e); err != nil {
			return ref, tree.Under(e.Key, err)
		}
	}
	if ref.file == "" {
		return ref, errors.New("no file is named; write a path, as in times.csv or {file: times.csv, unit: us}, or a list such as [{time: 2, probability: 1}]")
	}
	return ref, nil
}

func (ref *reference) set(e tree.Entry) (err error) {
	text := strings.TrimSpace(e.Value.Text)
	switch {
	case !slices.Contains(Keys(), e.Key):
		return &tree.Error{Pos: e.Pos, Message: "unknown key; " + hint.Mend(e.Key, Keys())}
	case e.Value.Kind == tree.Null:
		return nil
	case text == "":
		return errors.New("this takes one word or text; write one")
	}
	switch e.Key {
	case "file":
		ref.file = text
	case "column":
		ref.column = text
	case "weights":
		ref.weights = text
	case "unit":
		ref.unit, err = readUnit(text)
	case "grain":
		ref.grain, err = readGrain(text)
	case "decimal":
		ref.mark = map[string]byte{"point": '.', "comma": ','}[text]
		if ref.mark == 0 {
			err = hint.Unknown("decimal mark", text, []string{"point", "comma"})
		}
	}
	return err
}

// readUnit reads a unit such as us, or the length of a tick, such as 2.5ns.
func readUnit(text string) (*big.Rat, error) {
	number, symbol := splitUnit(text)
	if number == "" {
		number, symbol = "1", text
	}
	n, err := units.Exact(number)
	if err != nil || n.Sign() == 0 || symbol == "" {
		return nil, fmt.Errorf("%s is no unit; write one such as us, or the length of a tick, such as 2.5ns", hint.Quote(text))
	}
	unit, err := units.Unit(symbol)
	if err != nil {
		return nil, err
	}
	return n.Mul(n, nanoseconds(unit)), nil
}

func readGrain(text string) (time.Duration, error) {
	if _, symbol := splitUnit(text); symbol == "" {
		return 0, fmt.Errorf("%s has no unit; add one, as in 10us", hint.Quote(text))
	}
	grain, err := units.Time(text, 0, sim.MaxTime)
	if err == nil && grain == 0 {
		err = errors.New("the time is zero; write one above zero")
	}
	return grain, err
}

func nanoseconds(d time.Duration) *big.Rat { return big.NewRat(int64(d), 1) }
