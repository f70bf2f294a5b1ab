package scenarios

import (
	"errors"
	"fmt"

	"github.com/upset/upset/scenarios/internal/shape"
	"github.com/upset/upset/scenarios/internal/tree"
)

// list returns the form of at most limit items.
func list[V any](item form[V], limit int) form[[]V] {
	fits := func(n int) error {
		if n > limit {
			return fmt.Errorf("the list has %d items, and the limit is %d; shorten it", n, limit)
		}
		return nil
	}
	return form[[]V]{
		read: func(s *Scenario, v *tree.Value) (values []V, err error) {
			if v.Kind != tree.List {
				return nil, wrongType(v, "a list, in [ ] or with a dash before each item")
			}
			if err := fits(len(v.Items)); err != nil {
				return nil, err
			}
			for i, element := range v.Items {
				value, err := item.read(s, element)
				if err != nil {
					return nil, tree.InItem(i, err)
				}
				values = append(values, value)
			}
			return values, nil
		},
		write: func(s *Scenario, values []V) *tree.Value {
			if len(values) == 0 {
				return nil
			}
			v := &tree.Value{Kind: tree.List}
			for _, value := range values {
				v.Items = append(v.Items, item.write(s, value))
			}
			return v
		},
		check: func(values []V) error {
			for i, value := range values {
				if err := item.check(value); err != nil {
					return tree.InItem(i, err)
				}
			}
			return fits(len(values))
		},
		keys:  item.keys,
		shape: shape.Shape{Type: []string{"array"}, Items: &item.shape, MaxItems: limit},
	}
}

// filled is list for a list that a file may not leave empty.
func filled[V any](item form[V], limit int) form[[]V] {
	f := list(item, limit)
	f.shape.MinItems = 1
	read := f.read
	f.read = func(s *Scenario, v *tree.Value) ([]V, error) {
		if v.Kind == tree.List && len(v.Items) == 0 {
			return nil, errors.New("the list is empty; add at least one item")
		}
		return read(s, v)
	}
	return f
}
