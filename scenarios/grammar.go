package scenarios

import (
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/upset/upset/scenarios/internal/shape"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/scenarios/internal/units"
)

// Grammar returns the keys that [Read] takes, and their forms, as a bare JSON Schema.
// Package schema makes it into the one for editors.
func Grammar() []byte {
	root := scenarioKeys.shape()
	for _, kind := range slices.Sorted(maps.Keys(ownKeys)) {
		foreign := map[string]*shape.Shape{}
		for _, name := range slices.Concat(slices.Collect(maps.Values(ownKeys))...) {
			if !slices.Contains(ownKeys[kind], name) {
				foreign[name] = &shape.Shape{Type: []string{"null"}, Refusal: "This key does not go with " + string(kind) + "."}
			}
		}
		root.AllOf = append(root.AllOf, &shape.Shape{If: shape.Given(string(kind)), Then: &shape.Shape{Properties: foreign}})
	}
	text, _ := json.Marshal(shape.Document(root)) // every bound is finite
	return text
}

// schemaKey tells an editor where the schema is. It is read, and not kept.
var schemaKey = func() key[Scenario] {
	k := field("$schema", freeText(), func(*Scenario) *string { return new(string) })
	k.write = func(*Scenario, *Scenario) *tree.Value { return nil }
	return k
}()

// Patterns for the text of single values.
const decimalPattern = `\+?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?\s*`

var unitPattern = "(" + strings.Join(units.Symbols(), "|") + "|\u00b5s|\u03bcs)"

// spelled returns the shape of text that matches a pattern, as in the examples.
func spelled(pattern, want string, examples ...string) shape.Shape {
	mend := "Write " + want + "."
	return shape.Shape{Type: []string{"string"}, Pattern: `^\s*(` + pattern + `)\s*$`, Mend: mend, Refusal: mend, Examples: examples}
}

// interval is the numbers from low to high, less the ends that are open.
type interval struct {
	low, high         float64
	openLow, openHigh bool
}

func within(low, high float64) interval { return interval{low: low, high: high} }

func upTo(high float64) interval { return interval{high: high, openLow: true} }

func (i interval) holds(x float64) bool {
	return (x > i.low || x == i.low && !i.openLow) && (x < i.high || x == i.high && !i.openHigh)
}

// or returns the shape of a number of that JSON type in the interval, or else of text.
func (i interval) or(kind string, text shape.Shape) shape.Shape {
	text.Type, text.Refusal = []string{kind, "string"}, ""
	if text.Minimum = &i.low; i.openLow {
		text.Minimum, text.ExclusiveMinimum = nil, &i.low
	}
	if text.Maximum = &i.high; i.openHigh {
		text.Maximum, text.ExclusiveMaximum = nil, &i.high
	}
	return text
}

func timeShape(mayBeZero bool, examples ...string) shape.Shape {
	s := interval{openLow: !mayBeZero}.or("number", spelled(decimalPattern+unitPattern+"?", "a time, such as 20, 450us or 1.5s", examples...))
	s.Maximum = nil // it depends on time_unit
	return s
}

func rateShape(mayBeZero bool) shape.Shape {
	pattern := decimalPattern + `([Ff][Ii][Tt]|/\s*(` + decimalPattern + `)?` + unitPattern + `)`
	const want = "a rate with its unit, such as 1e-3/h, 2/400ms or 100 FIT"
	if !mayBeZero {
		return spelled(pattern, want, "1e-7/h", "1e-9/h")
	}
	text := spelled(pattern+`|0+\.?0*`, want, "1e-3/h", "2/400ms", "100 FIT")
	return shape.Either(shape.Shape{Const: new(0.0), Refusal: text.Mend}, text)
}

// recoveryShape is a kernel's name, or a map whose keys depend on the kernel that it
// names. One that names none may have the keys of any.
func recoveryShape() shape.Shape {
	name := shape.Words(kernelsWith(kernelKey)...)
	long := shape.Shape{Type: []string{"object"}, Properties: map[string]*shape.Shape{kernelKey: shape.Optional(name)}}
	anyKernel := map[string]*shape.Shape{kernelKey: {}}
	for _, k := range kernelTypes {
		named := &shape.Shape{Required: []string{kernelKey}, Properties: map[string]*shape.Shape{kernelKey: new(shape.Words(k.name))}}
		keys := maps.Clone(k.shape.Properties)
		for key, own := range keys {
			if other := anyKernel[key]; other != nil && !reflect.DeepEqual(other, own) {
				own = new(shape.Either(*other, *own))
			}
			anyKernel[key] = own
		}
		keys[kernelKey] = &shape.Shape{}
		long.AllOf = append(long.AllOf, &shape.Shape{If: named, Then: new(shape.Record(keys))})
	}
	long.AllOf = append(long.AllOf, &shape.Shape{If: &shape.Shape{Not: shape.Given(kernelKey)}, Then: new(shape.Record(anyKernel))})
	return shape.Named("recovery", shape.Either(name, long))
}

// metricForm is a name, which the scope narrows to some of these.
var metricForm = func() form[string] {
	var all []string
	for _, byScope := range []map[string][]string{metrics, wearMetrics, modelMetrics[KindComponents], modelMetrics[KindMarkov]} {
		all = append(all, slices.Concat(slices.Collect(maps.Values(byScope))...)...)
	}
	slices.Sort(all)
	return nameForm.shaped(shape.Words(slices.Compact(all)...))
}()

func (r record[T]) shape() shape.Shape {
	s := shape.Record(map[string]*shape.Shape{})
	for _, k := range r {
		if s.Properties[k.name] = shape.Optional(k.shape); k.needed {
			s.Properties[k.name], s.Required = &k.shape, append(s.Required, k.name)
		}
	}
	return s
}

// shaped returns the form with another shape.
func (f form[V]) shaped(s shape.Shape) form[V] {
	f.shape = s
	return f
}

// named returns the form with a shape that the schema holds once, under a name.
func (f form[V]) named(name string) form[V] { return f.shaped(shape.Named(name, f.shape)) }
