package tree

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/upset/upset/scenarios/internal/hint"
)

// Error is something wrong with a part of a document.
type Error struct {
	// Pos may be zero, and is then found from Path.
	Pos     Pos
	Path    []Step
	Message string
}

// Step leads from a map to the value of Key or, if Item, from a list to the item
// at Index.
type Step struct {
	Key   string
	Item  bool
	Index int
}

func (e *Error) Error() string { return e.Message }

func errorAt(pos Pos, format string, args ...any) error {
	return &Error{Pos: pos, Message: fmt.Sprintf(format, args...)}
}

// AsError returns err itself if it is an [*Error], and otherwise one with its text.
func AsError(err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	return &Error{Message: err.Error()}
}

// Under says that err arose under a key of a map. It returns nil for nil.
func Under(key string, err error) error { return below(Step{Key: key}, err) }

// InItem says that err arose in an item of a list. It returns nil for nil.
func InItem(index int, err error) error { return below(Step{Item: true, Index: index}, err) }

func below(step Step, err error) error {
	if err == nil {
		return nil
	}
	e := *AsError(err)
	e.Path = append([]Step{step}, e.Path...)
	return &e
}

// Locate returns where the error lies in root, which may be nil, and its path as
// a set would spell it. Where the path leads to something absent, the position is
// that of the last thing on the way.
func (e *Error) Locate(root *Value) (pos Pos, key string) {
	var path strings.Builder
	v := root
	if v != nil {
		pos = v.Pos
	}
	for _, step := range e.Path {
		if step.Item {
			path.WriteString(label(v.Elements(), step.Index))
			if items := v.Elements(); step.Index < len(items) {
				v = items[step.Index]
			} else {
				v = nil
			}
		} else {
			path.WriteString("." + hint.Clip(step.Key))
			if i := v.Index(step.Key); i >= 0 {
				v = v.Entries[i].Value
			} else {
				v = nil
			}
		}
		if v != nil {
			pos = v.Pos
		}
	}
	if e.Pos != (Pos{}) {
		pos = e.Pos
	}
	return pos, strings.TrimPrefix(path.String(), ".")
}

var simpleName = regexp.MustCompile(`^\pL[\pL\pN_-]{0,40}$`)

// label spells an item by its name, if that is simple and the item's alone.
func label(items []*Value, index int) string {
	if index < len(items) {
		if name := items[index].TextOf("name"); simpleName.MatchString(name) && len(named(items, name)) == 1 {
			return "." + name
		}
	}
	return fmt.Sprintf("[%d]", index)
}

// named returns the places of the items that have this name.
func named(items []*Value, name string) (places []int) {
	for i, item := range items {
		if item.TextOf("name") == name {
			places = append(places, i)
		}
	}
	return places
}
