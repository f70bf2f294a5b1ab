package scenarios

import (
	"errors"
	"fmt"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/shape"
	"github.com/upset/upset/scenarios/internal/tree"
)

const (
	maxStructureDepth = 24
	maxStructureItems = 100_000 // in all its lists, once each name stands for its units
)

// Structure says when a system of components, or a part of it, works. It has exactly
// one of Component, Series, Parallel, AtLeast and Spares.
type Structure struct {
	// Component stands for each of that component's units, as so many items of the
	// list that it is in. As the whole structure, it needs them all. Wherever a name
	// appears, it means the same physical units.
	Component string
	// Series works while all its items do, and Parallel while any does.
	Series, Parallel []Structure
	// AtLeast is the number of the items in Of that must work.
	AtLeast int
	// Spares makes a group of the units in Of, which then holds only components that
	// appear nowhere else. Each unit is in service, a spare, or failed, and the group
	// works while Need units are in service. At time 0 those are the first Need.
	//
	//   - When a unit in service fails and the group has a spare, the first listed
	//     spare is switched in, which succeeds with probability Coverage. If there is
	//     no spare, no switch is tried, and the place stays empty.
	//   - A spare's own failure needs no switch.
	//   - A repaired unit fills an empty place, with no draw for coverage. If there is
	//     none, it becomes a spare. A unit leaves service only by failing.
	//   - A failed switch leaves the spare as it was, and blocks the group until the
	//     unit whose failure caused it is repaired. A blocked group is down. Its units
	//     go on failing as before, no switch is tried, and any other unit that is
	//     repaired becomes a spare.
	//   - The repair that ends the block puts that unit in service, and fills any other
	//     empty places with the first listed spares, with no draw for coverage.
	Spares Spares
	Of     []Structure
	// Need is the number of a group's units in service. Zero means 1.
	Need int
	// Coverage is the probability that a switch succeeds. Nil means 1.
	Coverage *float64
}

// Spares says how the units of a group fare while they wait.
type Spares string

// A hot spare ages and fails as if in service. A cold one does neither.
const (
	Hot  Spares = "hot"
	Cold Spares = "cold"
)

// structureForm is a component's name, or a map within which that many more may nest.
func structureForm(depth int) form[Structure] {
	errDeep := fmt.Errorf("the structure nests deeper than the limit of %d; flatten it", maxStructureDepth)
	long := form[Structure]{
		read:  func(*Scenario, *tree.Value) (Structure, error) { return Structure{}, errDeep },
		write: func(*Scenario, Structure) *tree.Value { return &tree.Value{Kind: tree.Map} },
		check: func(Structure) error { return errDeep },
	}
	if depth > 0 {
		items := filled(structureForm(depth-1), maxUnits)
		items.keys = nil // they are these again
		long = record[Structure]{
			field("series", items, func(x *Structure) *[]Structure { return &x.Series }),
			field("parallel", items, func(x *Structure) *[]Structure { return &x.Parallel }),
			field("at_least", integer(1, maxStructureItems), func(x *Structure) *int { return &x.AtLeast }),
			field("spares", choice("kind of spares", []Spares{Hot, Cold}), func(x *Structure) *Spares { return &x.Spares }),
			field("of", items, func(x *Structure) *[]Structure { return &x.Of }),
			field("need", integer(1, maxUnits), func(x *Structure) *int { return &x.Need }),
			field("coverage", pointer(probability), func(x *Structure) **float64 { return &x.Coverage }),
		}.form(Structure{})
	}
	return form[Structure]{
		read: func(s *Scenario, v *tree.Value) (Structure, error) {
			if v.Kind != tree.Scalar {
				return long.read(s, v)
			}
			name, err := nameForm.read(s, v)
			if err == nil {
				err = nameForm.check(name)
			}
			return Structure{Component: name}, err
		},
		write: func(s *Scenario, x Structure) *tree.Value {
			if x.Component != "" {
				return tree.Text(x.Component)
			}
			return long.write(s, x)
		},
		check: func(x Structure) error {
			if x.Component != "" {
				return nameForm.check(x.Component)
			}
			return long.check(x)
		},
		keys:  long.keys,
		shape: shape.Named("structure", shape.Either(nameForm.shape, long.shape)),
	}
}

// shape returns the list of x's items and its key, if x's keys go together.
func (x *Structure) shape() (key string, items []Structure, err error) {
	var given []string
	for i, has := range []bool{x.Component != "", len(x.Series) > 0, len(x.Parallel) > 0, x.AtLeast > 0, x.Spares != ""} {
		if has {
			given = append(given, []string{"a component", "series", "parallel", "at_least", "spares"}[i])
		}
	}
	takesOf := x.AtLeast > 0 || x.Spares != ""
	switch {
	case len(given) == 0:
		return "", nil, errors.New("this says nothing of how its items combine; add series, parallel, at_least or spares")
	case len(given) > 1:
		return "", nil, tree.Under(given[1], fmt.Errorf("this has both %s and %s; keep one, and nest the other as an item", given[0], given[1]))
	case x.Spares == "" && x.Need != 0:
		return "", nil, tree.Under("need", errors.New("the key goes with spares; remove it, or use at_least"))
	case x.Spares == "" && x.Coverage != nil:
		return "", nil, tree.Under("coverage", errors.New("the key goes with spares; remove it, or use spares: hot"))
	case takesOf && len(x.Of) == 0:
		return "", nil, tree.Under("of", errors.New("the key is missing; add it, as in of: [unit]"))
	case !takesOf && len(x.Of) > 0:
		return "", nil, tree.Under("of", fmt.Errorf("the key goes with at_least or spares; list the items under %s itself", given[0]))
	case len(x.Series) > 0:
		return "series", x.Series, nil
	case len(x.Parallel) > 0:
		return "parallel", x.Parallel, nil
	}
	return "of", x.Of, nil
}

// use is how a structure employs a component.
type use uint8

const (
	unused use = iota
	plainly
	asSpares
)

// structureWalk checks a structure against its components.
type structureWalk struct {
	components []Component
	known      roster
	uses       []use
	items      int
}

// check returns the number of items that x counts for in its list.
func (w *structureWalk) check(x *Structure, inGroup bool) (int, error) {
	key, items, err := x.shape()
	switch {
	case err != nil:
		return 0, err
	case x.Component != "":
		return w.employ(x.Component, inGroup)
	case inGroup:
		return 0, errors.New("spares are components, and this is a structure; write a component's name")
	}
	total, listed := 0, map[string]bool{}
	for i := range items {
		name := items[i].Component
		if name != "" && listed[name] {
			return 0, tree.Under(key, tree.InItem(i, fmt.Errorf("%s is listed twice; remove one, and give the component a count for more units", hint.Quote(name))))
		}
		n, err := w.check(&items[i], x.Spares != "")
		if err != nil {
			return 0, tree.Under(key, tree.InItem(i, err))
		}
		total, listed[name] = total+n, true
	}
	const tooMany = "this needs %d, and the list has only %d, counting each unit of a component; lower it, or raise a count"
	switch w.items += total; {
	case x.AtLeast > total:
		return 0, tree.Under("at_least", fmt.Errorf(tooMany, x.AtLeast, total))
	case x.Need > total:
		return 0, tree.Under("need", fmt.Errorf(tooMany, x.Need, total))
	case w.items > maxStructureItems:
		return 0, fmt.Errorf("the structure has more than %d items, counting each unit of a component; shorten it", maxStructureItems)
	}
	return 1, nil
}

// employ notes a use of a component, and returns its count.
func (w *structureWalk) employ(name string, inGroup bool) (int, error) {
	i, err := w.known.find("component", name)
	if err != nil {
		return 0, err
	}
	if w.uses[i] == asSpares || w.uses[i] == plainly && inGroup {
		return 0, fmt.Errorf("%s is in a group of spares, and so may appear nowhere else; give the other place a component of its own", hint.Quote(name))
	}
	if w.uses[i] = plainly; inGroup {
		w.uses[i] = asSpares
	}
	return max(w.components[i].Count, 1), nil
}
