package scenarios

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/shape"
	"github.com/upset/upset/scenarios/internal/tree"
)

// form is how a V stands in a file. Its functions get the scenario that the value
// belongs to, which during reading holds the keys that are declared earlier.
type form[V any] struct {
	read  func(s *Scenario, v *tree.Value) (V, error)
	write func(s *Scenario, value V) *tree.Value
	// check reports a value out of range, whether it was read or built in Go.
	check func(value V) error
	// keys lists the keys that may stand within the value.
	keys []outline
	// shape is what the JSON Schema says of the value.
	shape shape.Shape
}

// outline is the name of a key, and those within it.
type outline struct {
	name string
	keys []outline
}

// key ties a key of a map to a field of T.
type key[T any] struct {
	outline
	read  func(s *Scenario, t *T, v *tree.Value) error
	write func(s *Scenario, t *T) *tree.Value
	check func(t *T) error
	// same reports whether two Ts agree in the field.
	same func(a, b *T) bool
	// isNil reports whether the field is a nil pointer.
	isNil func(t *T) bool
	// missing returns the error for leaving the key out, or nil if that is allowed.
	missing func(s *Scenario, t *T) error
	// always has the key checked and written even at its default.
	always bool
	// needed is set if every file must give the key.
	needed bool
	shape  shape.Shape
}

// field declares an optional key.
func field[T, V any](name string, f form[V], at func(*T) *V) key[T] {
	return key[T]{
		outline: outline{name, f.keys},
		shape:   f.shape,
		read: func(s *Scenario, t *T, v *tree.Value) error {
			value, err := f.read(s, v)
			if err != nil {
				return err
			}
			*at(t) = value
			return f.check(value)
		},
		write:   func(s *Scenario, t *T) *tree.Value { return f.write(s, *at(t)) },
		check:   func(t *T) error { return f.check(*at(t)) },
		same:    func(a, b *T) bool { return reflect.DeepEqual(*at(a), *at(b)) },
		missing: func(*Scenario, *T) error { return nil },
		isNil: func(t *T) bool {
			v := reflect.ValueOf(*at(t))
			return v.Kind() == reflect.Pointer && v.IsNil()
		},
	}
}

// required makes the key one that a file must give, as in the example.
func (k key[T]) required(example string) key[T] {
	err := fmt.Errorf("the key is missing; add it, as in %s: %s", k.name, example)
	k.needed = true
	return k.requiredWhen(func(*Scenario, *T) error { return err }).explicit()
}

// requiredWhen makes the key one that a file must give where missing says so.
func (k key[T]) requiredWhen(missing func(*Scenario, *T) error) key[T] {
	k.missing = missing
	return k
}

// explicit has the key checked and written even at its default.
func (k key[T]) explicit() key[T] {
	k.always = true
	return k
}

// isValue reports whether the field means what it holds. A zero that is nil or out of
// range stands for a default instead.
func (k key[T]) isValue(t *T) bool { return !k.isNil(t) && k.check(t) == nil }

// record is the keys of a map that stands for a T, in the order in which they are
// read and written.
type record[T any] []key[T]

func (r record[T]) outlines() []outline {
	keys := make([]outline, len(r))
	for i, k := range r {
		keys[i] = k.outline
	}
	return keys
}

func names(keys []outline) []string {
	names := make([]string, len(keys))
	for i, k := range keys {
		names[i] = k.name
	}
	return names
}

// read overwrites the fields of t whose keys v gives.
func (r record[T]) read(s *Scenario, t *T, v *tree.Value) error {
	if v.Kind != tree.Map {
		return wrongType(v, "a map with keys such as "+hint.Or(names(r.outlines())[:min(len(r), 4)]))
	}
	for _, e := range v.Entries {
		if !slices.ContainsFunc(r, func(k key[T]) bool { return k.name == e.Key }) {
			return unknownKey(e, r.outlines())
		}
	}
	for _, k := range r {
		var err error
		if value := v.Get(k.name); value != nil {
			err = k.read(s, t, value)
		} else {
			err = k.missing(s, t)
		}
		if err != nil {
			return tree.Under(k.name, err)
		}
	}
	return nil
}

// write returns the map that turns base into t.
func (r record[T]) write(s *Scenario, t, base *T) *tree.Value {
	v := &tree.Value{Kind: tree.Map}
	for _, k := range r {
		if k.always || !k.same(t, base) || k.missing(s, t) != nil || s.spelledOut && k.isValue(t) {
			if value := k.write(s, t); value != nil {
				v.Put(k.name, value)
			}
		}
	}
	return v
}

// check passes over a zero field, which stands for its key's default.
func (r record[T]) check(t *T) error {
	var zero T
	for _, k := range r {
		if k.always || !k.same(t, &zero) {
			if err := k.check(t); err != nil {
				return tree.Under(k.name, err)
			}
		}
	}
	return nil
}

// form returns the form of a map whose missing keys take their values from base.
func (r record[T]) form(base T) form[T] {
	return r.amending(func(*Scenario) T { return base })
}

// amending is form for a base that depends on the scenario.
func (r record[T]) amending(base func(*Scenario) T) form[T] {
	return form[T]{
		read: func(s *Scenario, v *tree.Value) (T, error) {
			t := base(s)
			err := r.read(s, &t, v)
			return t, err
		},
		write: func(s *Scenario, t T) *tree.Value { return r.write(s, &t, new(base(s))) },
		check: func(t T) error { return r.check(&t) },
		keys:  r.outlines(),
		shape: r.shape(),
	}
}

// pointer returns the form of a value whose absence differs from its zero.
func pointer[V any](f form[V]) form[*V] {
	return form[*V]{
		read: func(s *Scenario, v *tree.Value) (*V, error) {
			value, err := f.read(s, v)
			return &value, err
		},
		write: func(s *Scenario, value *V) *tree.Value { return f.write(s, *value) },
		check: func(value *V) error { return f.check(*value) },
		keys:  f.keys,
		shape: f.shape,
	}
}

func wrongType(v *tree.Value, want string) error {
	found := "there is no value"
	switch v.Kind {
	case tree.Scalar:
		found = hint.Quote(v.Text) + " is a single value"
	case tree.List:
		found = "this is a list"
	case tree.Map:
		found = "this is a map"
	}
	return errors.New(found + "; write " + want)
}

// badKey returns an error that points at the key of e, rather than its value.
func badKey(e tree.Entry, message string) error {
	return tree.Under(e.Key, &tree.Error{Pos: e.Pos, Message: message})
}

func unknownKey(e tree.Entry, known []outline) error {
	var homes []string
	for _, k := range known {
		if slices.Contains(names(k.keys), e.Key) {
			homes = append(homes, k.name)
		}
	}
	mend := hint.Mend(e.Key, names(known))
	switch {
	case len(homes) > 0:
		mend = "it belongs under " + hint.Or(homes)
	case strings.HasPrefix(e.Key, "//"):
		mend = "start a comment with #"
	case e.Value.Kind == tree.Blank && strings.ContainsAny(e.Key, ":="):
		mend = "write key: value, with a space after the colon"
	case e.Value.Kind == tree.Blank && strings.IndexAny(e.Key, "0123456789") == 0:
		mend = "a comma ends the value before it, so write decimals with a point"
	}
	return badKey(e, "unknown key; "+mend)
}
