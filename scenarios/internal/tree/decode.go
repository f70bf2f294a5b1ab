package tree

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/upset/upset/scenarios/internal/hint"
)

// DefaultCodePage is the likeliest encoding of text that is not Unicode.
const DefaultCodePage = "windows-1252"

// Decode returns the text of a file, with plain line ends and no byte-order mark.
// It recognizes UTF-8, UTF-16 and UTF-32. Anything else it reads in the code page,
// or refuses if that is empty. It refuses control characters, and so binary files.
func Decode(data []byte, codePage string) (string, error) {
	data, err := toUTF8(data)
	if err != nil {
		return "", err
	}
	if codePage != "" {
		page, err := findCodePage(codePage)
		if err == nil && !utf8.Valid(data) && !bytes.HasPrefix(data, []byte("\ufeff")) {
			data, err = ReadBytes(page.NewDecoder().Reader(bytes.NewReader(data))) // it may triple
		}
		if err != nil {
			return "", err
		}
	}
	// DOS ends a file with Ctrl-Z.
	text := strings.TrimRight(strings.TrimLeft(string(data), "\ufeff"), "\x1a")
	text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	return text, checkCharacters(text)
}

func findCodePage(name string) (encoding.Encoding, error) {
	page, err := htmlindex.Get(name)
	if err != nil {
		page, _ = ianaindex.IANA.Encoding(name) // nil if it is unknown
	}
	if page == nil {
		return nil, fmt.Errorf("the encoding %s is unknown; name one such as windows-1250, cp850, shift_jis or gbk", hint.Quote(name))
	}
	return page, nil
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
			return errorAt(PosAt(text, i), "byte 0x%02X is not UTF-8; save the file as UTF-8 text", text[i])
		case unicode.IsControl(r) && r != '\n' && r != '\t', r == 0xfffe, r == 0xffff:
			return errorAt(PosAt(text, i), "%U is a control character; remove it, or check that this is a text file", r)
		}
	}
	return nil
}
