package tree

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Read reads one YAML or JSON document, in UTF-8, UTF-16 or UTF-32 and with any
// line ends. An empty one is Blank.
func Read(r io.Reader) (*Value, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > MaxBytes {
		return nil, fmt.Errorf("the file is larger than %d MiB; check that it is a scenario", MaxBytes>>20)
	}
	if data, err = toUTF8(data); err != nil {
		return nil, err
	}
	return parse(lineEnds.Replace(strings.TrimLeft(string(data), "\ufeff")))
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// parse leaves JSON to its own parser, since YAML's refuses some of it: escaped
// surrogate pairs, and tabs outside the outermost braces.
func parse(text string) (*Value, error) {
	if err := checkCharacters(text); err != nil {
		return nil, err
	}
	if json.Valid([]byte(text)) {
		return parseJSON(text)
	}
	return parseYAML(text)
}

// toUTF8 decodes the wide encodings. A byte-order mark tells them apart, or else
// the zeros beside the first character, which in any scenario is ASCII.
func toUTF8(data []byte) ([]byte, error) {
	if len(data) < 4 {
		return data, nil
	}
	var wide encoding.Encoding
	switch head := string(data[:4]); {
	case head == "\xff\xfe\x00\x00":
		wide = utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case head == "\x00\x00\xfe\xff":
		wide = utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case head[:2] == "\xff\xfe", head[0] != 0 && head[1] == 0:
		wide = utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	case head[:2] == "\xfe\xff", head[0] == 0 && head[1] != 0:
		wide = utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	default:
		return data, nil
	}
	// A decoder replaces what it cannot read, so only the way back shows damage.
	if text, err := wide.NewDecoder().Bytes(data); err == nil {
		if back, err := wide.NewEncoder().Bytes(text); err == nil && bytes.Equal(back, data) {
			return text, nil
		}
	}
	return nil, errorAt(Pos{Line: 1, Column: 1}, "the file starts as UTF-16 or UTF-32 but is cut short or damaged; save it as UTF-8")
}

func checkCharacters(text string) error {
	for i, r := range text {
		switch {
		case r == utf8.RuneError && !strings.HasPrefix(text[i:], "\ufffd"):
			return errorAt(position(text, i), "byte 0x%02X is not UTF-8; save the file as UTF-8 text", text[i])
		case unicode.IsControl(r) && r != '\n' && r != '\t', r == 0xfffe, r == 0xffff:
			return errorAt(position(text, i), "%U is a control character; remove it, or check that this is a text file", r)
		}
	}
	return nil
}

// position returns the line and column of a byte of text.
func position(text string, offset int) Pos {
	return Pos{Line: 1, Column: 1}.after(text[:offset])
}

// after returns the position that follows text, which starts at p.
func (p Pos) after(text string) Pos {
	if last := strings.LastIndexByte(text, '\n'); last >= 0 {
		p.Line, p.Column, text = p.Line+strings.Count(text, "\n"), 1, text[last+1:]
	}
	p.Column += utf8.RuneCountInString(text)
	return p
}

// keys finds the keys that a map gives twice.
type keys map[string]Pos

func (seen keys) add(key string, pos Pos) error {
	if first, twice := seen[key]; twice {
		return Under(key, errorAt(pos, "the key is given twice, first on line %d; keep one", first.Line))
	}
	seen[key] = pos
	return nil
}
