// Package shape holds the part of JSON Schema that describes a scenario. It uses only
// keywords that mean the same in every draft from the seventh on.
package shape

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// Shape is a schema. Its zero value admits anything.
type Shape struct {
	Description string   `json:"description,omitempty"`
	Ref         string   `json:"$ref,omitempty"`
	Type        Types    `json:"type,omitempty"`
	Enum        []string `json:"enum,omitempty"`
	Const       *float64 `json:"const,omitempty"`
	Examples    []string `json:"examples,omitempty"`

	Minimum          *float64 `json:"minimum,omitempty"`
	ExclusiveMinimum *float64 `json:"exclusiveMinimum,omitempty"`
	Maximum          *float64 `json:"maximum,omitempty"`
	ExclusiveMaximum *float64 `json:"exclusiveMaximum,omitempty"`

	Pattern string `json:"pattern,omitempty"`
	// An editor shows Mend where the pattern fails, and Refusal where the type or the constant does.
	Mend    string `json:"patternErrorMessage,omitempty"`
	Refusal string `json:"errorMessage,omitempty"`

	Items    *Shape `json:"items,omitempty"`
	MinItems int    `json:"minItems,omitempty"`
	MaxItems int    `json:"maxItems,omitempty"`

	Required   []string          `json:"required,omitempty"`
	Properties map[string]*Shape `json:"properties,omitempty"`
	Patterned  map[string]*Shape `json:"patternProperties,omitempty"`
	OtherKeys  *bool             `json:"additionalProperties,omitempty"`

	AnyOf []*Shape `json:"anyOf,omitempty"`
	AllOf []*Shape `json:"allOf,omitempty"`
	Not   *Shape   `json:"not,omitempty"`
	If    *Shape   `json:"if,omitempty"`
	Then  *Shape   `json:"then,omitempty"`
	Else  *Shape   `json:"else,omitempty"`

	Definitions map[string]*Shape `json:"definitions,omitempty"`
	// target is what Ref stands for, until Document moves it to the definitions.
	target *Shape
}

// Types is a list of JSON types. One alone is written as a word, since editors complete
// more within such a value.
type Types []string

// MarshalJSON implements [json.Marshaler].
func (t Types) MarshalJSON() ([]byte, error) {
	if len(t) == 1 {
		return json.Marshal(t[0])
	}
	return json.Marshal([]string(t))
}

// UnmarshalJSON implements [json.Unmarshaler].
func (t *Types) UnmarshalJSON(text []byte) error {
	if text[0] == '"' {
		text = slices.Concat([]byte("["), text, []byte("]"))
	}
	return json.Unmarshal(text, (*[]string)(t))
}

const definitions = "#/definitions/"

// Of admits the values of these JSON types.
func Of(types ...string) Shape { return Shape{Type: types} }

// Words admits these words.
func Words(words ...string) Shape { return Shape{Enum: words} }

// Record admits a map with no keys but these.
func Record(keys map[string]*Shape, required ...string) Shape {
	return Shape{Type: []string{"object"}, Properties: keys, Required: required, OtherKeys: new(false)}
}

// Table admits a map from any names to items.
func Table(item Shape) Shape {
	return Shape{Type: []string{"object"}, Patterned: map[string]*Shape{".*": &item}}
}

// Either admits what any of the shapes does.
func Either(shapes ...Shape) (either Shape) {
	for _, s := range shapes {
		if len(s.AnyOf) > 0 {
			either.AnyOf = append(either.AnyOf, s.AnyOf...)
		} else {
			either.AnyOf = append(either.AnyOf, &s)
		}
	}
	return either
}

// Optional admits null too, which stands for a key left out.
func Optional(s Shape) *Shape {
	if len(s.Type) == 0 {
		return new(Either(s, Of("null")))
	}
	s.Type = append(slices.Clone(s.Type), "null")
	return &s
}

// Given admits a map in which the key has a value.
func Given(key string) *Shape {
	return &Shape{Required: []string{key}, Properties: map[string]*Shape{key: {Not: new(Of("null"))}}}
}

// Named refers to s, so that a [Document] holds it once. Of several shapes with one
// name, the outermost counts, which lets a shape hold itself.
func Named(name string, s Shape) Shape { return Shape{Ref: definitions + name, target: &s} }

// Name returns the name of the definition that s refers to, or "".
func (s *Shape) Name() string { return strings.TrimPrefix(s.Ref, definitions) }

// Document returns root with the definitions of all that is [Named] within it.
func Document(root Shape) Shape {
	found := map[string]*Shape{}
	maps.Copy(found, root.Definitions)
	var collect func(s *Shape)
	collect = func(s *Shape) {
		if s.target != nil && found[s.Name()] == nil {
			found[s.Name()] = s.target
			collect(s.target)
		}
		for _, part := range slices.Concat(s.Cases(), s.Members(), slices.Collect(maps.Values(s.Properties))) {
			collect(part)
		}
	}
	collect(&root)
	root.Definitions = found
	return root
}

// Cases returns the shapes that say what else the same value may or must be.
func (s *Shape) Cases() []*Shape {
	return present(slices.Concat(s.AnyOf, s.AllOf, []*Shape{s.Then, s.Else}))
}

// Members returns the shapes of a list's or a table's items.
func (s *Shape) Members() []*Shape {
	return present(append(slices.Collect(maps.Values(s.Patterned)), s.Items))
}

func present(shapes []*Shape) []*Shape {
	return slices.DeleteFunc(shapes, func(s *Shape) bool { return s == nil })
}
