package tree

import "strings"

// Limits on a document.
const (
	// MaxBytes bounds a file, and also its text once aliases are expanded.
	MaxBytes = 16 << 20
	// MaxDepth bounds the nesting of maps and lists.
	MaxDepth = 64
	// MaxValues bounds the scalars, maps and lists once aliases are expanded.
	MaxValues = 500_000
	// MaxMarks bounds the punctuation in YAML. The parser's memory grows with it,
	// and is spent before the first value can be counted.
	MaxMarks = 600_000
)

// budget counts what a document holds.
type budget struct{ values, bytes int }

// spend counts one value, nested depth deep, that brings text with it.
func (b *budget) spend(pos Pos, depth int, text string) error {
	b.values++
	b.bytes += len(text)
	switch {
	case depth > MaxDepth:
		return tooDeep(pos)
	case b.values > MaxValues:
		return errorAt(pos, "there are more than %d values, counting what aliases and sets copy; use fewer", MaxValues)
	case b.bytes > MaxBytes:
		return errorAt(pos, "aliases or sets expand to more than %d MiB of text; use fewer", MaxBytes>>20)
	}
	return nil
}

func tooDeep(pos Pos) error {
	return errorAt(pos, "maps and lists nest more than %d deep; flatten them", MaxDepth)
}

// checkMarks refuses YAML with too many of the characters that can start a value
// or a comment, wherever they stand.
func checkMarks(text string) error {
	marks := 0
	for i := range len(text) {
		dash := text[i] == '-' && (i+1 == len(text) || text[i+1] <= ' ' || text[i+1] > '~')
		if dash || strings.IndexByte(",:[{?#", text[i]) >= 0 {
			if marks++; marks > MaxMarks {
				return errorAt(position(text, i), "there are more than %d keys, items and comments; use fewer", MaxMarks)
			}
		}
	}
	return nil
}
