package measured

import (
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/upset/upset/scenarios/internal/units"
)

// This file holds what the words of a heading or a comment mean.

var (
	timeWords = strings.Fields("time times duration durations execution exec executiontime exectime elapsed runtime latency et cycles ticks")
	// instantWords make a heading that of a point in time, or of a time that is not an execution's.
	instantWords = strings.Fields("timestamp stamp start end finish release arrival date period deadline response")
	// tickWords are units whose length the file does not give.
	tickWords = strings.Fields("cycle cycles tick ticks clocks clk cc ps picoseconds instructions")

	// These are whole headings. A doubtful one may be that of weights, or of a serial number or a clock rate.
	countHeadings       = strings.Fields("count counts occurrences weight weights")
	probabilityHeadings = strings.Fields("probability probabilities prob pmf")
	doubtfulHeadings    = strings.Fields("frequency freq n p number samples jobs hits share percent % fraction")

	summaryCell = regexp.MustCompile(`(?i)^((grand )?totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|std|stdev|stddev):?$`)
	camelHump   = regexp.MustCompile(`(\pL\p{Ll}{2})(\p{Lu})`)
	bracketed   = regexp.MustCompile(`[(\[]\s*(?:in )?(\pL+)\s*[)\]]`)
	// measure is a number with the word after it, whose unit is its own and not the file's.
	measure = regexp.MustCompile(`\b[0-9.]+\s*\pL+`)
)

// words returns the words of a text in lower case. Those of execTimeUs are exec, time and us.
func words(text string) []string {
	text = strings.ToLower(camelHump.ReplaceAllString(text, "$1 $2"))
	return strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && r != '\'' })
}

func hasWord(text string, among []string) bool {
	return slices.ContainsFunc(words(text), func(word string) bool { return slices.Contains(among, word) })
}

func spelledUnit(word string) (time.Duration, bool) {
	if unit, ok := map[string]time.Duration{"nanos": time.Nanosecond, "micros": time.Microsecond, "millis": time.Millisecond}[strings.ToLower(word)]; ok {
		return unit, true
	}
	return units.Spelled(word)
}

// unitsIn returns the units that a text names. One above a second counts only in brackets,
// since min, d and y are more often something else.
func unitsIn(text string) (named []time.Duration) {
	for _, word := range words(text) {
		if unit, ok := spelledUnit(word); ok && unit <= time.Second {
			named = append(named, unit)
		}
	}
	for _, match := range bracketed.FindAllStringSubmatch(text, -1) {
		if unit, ok := spelledUnit(match[1]); ok {
			named = append(named, unit)
		}
	}
	slices.Sort(named)
	return slices.Compact(named)
}

func isOfTimes(heading string) bool {
	return (hasWord(heading, timeWords) || len(unitsIn(heading)) > 0) && !hasWord(heading, instantWords)
}

// isOnlyOfTimes reports whether a text is a heading of times with no other word, and so no prose.
func isOnlyOfTimes(text string) bool {
	return isOfTimes(text) && !strings.ContainsAny(text, "0123456789") && !slices.ContainsFunc(words(text), func(word string) bool {
		_, isUnit := spelledUnit(word)
		return !isUnit && !slices.Contains(timeWords, word) && !slices.Contains([]string{"in", "unit", "measured"}, word)
	})
}

func isAmong(heading string, headings []string) bool {
	return slices.Contains(headings, strings.ToLower(heading))
}
