package importer

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/tree"
)

// maxParts bounds the elements and attributes, by their punctuation: the decoder
// holds all of a tag's attributes before it returns one.
const maxParts = 500_000

// element is an XML element. Its field is its name, in lower case.
type element struct {
	field
	attributes []attribute
	children   []*element
}

type attribute struct {
	name string
	field
	// taken is set once the attribute has been asked for.
	taken bool
}

// get returns an attribute, in any letter case, or else empty text at the element.
func (e *element) get(name string) field {
	for i := range e.attributes {
		if a := &e.attributes[i]; strings.EqualFold(a.name, name) {
			a.taken = true
			return a.field
		}
	}
	return e.with("")
}

// all returns the elements at the end of a path of names.
func (e *element) all(path ...string) (found []*element) {
	if len(path) == 0 {
		return []*element{e}
	}
	for _, child := range e.children {
		if child.text == path[0] {
			found = append(found, child.all(path[1:]...)...)
		}
	}
	return found
}

// parseXML returns an element that holds the document's. It expands no entities
// but those that XML itself defines.
func parseXML(text string) (*element, error) {
	if strings.Count(text, "=")+strings.Count(text, "<") > maxParts {
		return nil, start.errorf("there are more than %d tags and attributes; check that this is a SimSo file", maxParts)
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	open, here := []*element{{field: start}}, start
	for {
		from := decoder.InputOffset()
		token, err := decoder.Token()
		source := text[from:decoder.InputOffset()]
		if errors.Is(err, io.EOF) {
			return open[0], nil
		} else if err != nil {
			problem := err.Error()
			if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
				problem = syntax.Msg
			}
			return nil, field{pos: here.pos.After(source)}.errorf("invalid XML: %s; mend it, or check that the file is whole", hint.Clip(problem))
		}
		switch token := token.(type) {
		case xml.StartElement:
			if len(open) > tree.MaxDepth {
				return nil, here.errorf("elements nest more than %d deep; check that this is a SimSo file", tree.MaxDepth)
			}
			e, parent := newElement(token, source, here.pos), open[len(open)-1]
			parent.children, open = append(parent.children, e), append(open, e)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.Directive:
			if bytes.Contains(token, []byte("ENTITY")) {
				return nil, here.errorf("the file declares XML entities, which are not expanded; remove the DOCTYPE, and write their text in place")
			}
		}
		here.pos = here.pos.After(source)
	}
}

// newElement places each attribute at its value, which the next quote in the tag opens.
func newElement(tag xml.StartElement, source string, pos tree.Pos) *element {
	e := &element{field: field{strings.ToLower(tag.Name.Local), pos}}
	for _, a := range tag.Attr {
		opening := strings.IndexAny(source, `"'`)
		end := opening + 2 + strings.IndexByte(source[opening+1:], source[opening])
		if a.Name.Space == "" && a.Name.Local != "xmlns" {
			e.attributes = append(e.attributes, attribute{name: a.Name.Local, field: field{trim(a.Value), pos.After(source[:opening+1])}})
		}
		pos, source = pos.After(source[:end]), source[end:]
	}
	return e
}
