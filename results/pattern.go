package results

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// Pattern is a way to fail: a job of Task ends in Outcome after Faults, each of which it needs.
type Pattern struct {
	Task string `json:"task"`
	// Outcome is due, sdc or miss.
	Outcome string       `json:"outcome"`
	Faults  []FaultCount `json:"faults"`
	// Share is the part of the row's value that the pattern accounts for.
	Share float64 `json:"share"`
	// Description says all this but the share, in words.
	Description string `json:"description"`
	// Example holds the faults of one likely run that fails so, each as `upset trace --fault` takes it.
	Example []string `json:"example,omitempty"`
}

// FaultCount is a number of faults of one class in the jobs of one task, or on one node.
type FaultCount struct {
	Task string `json:"task"`
	// Node is set, in place of Task, for the classes death and burst, and for a count across the node's tasks.
	Node string `json:"node,omitempty"`
	// Class is trap, due, sdc, death or burst, or chance for a kernel's draw that went the less likely way.
	// A job that varies with no fault is an overrun, an underrun or a late release.
	Class string `json:"class"`
	Count int    `json:"count"`
}

// NewPattern returns a pattern with its description.
func NewPattern(task, outcome string, faults []FaultCount, share float64) Pattern {
	verb := map[string]string{"due": "gives no result", "sdc": "delivers a wrong result", "miss": "misses"}[outcome]
	nouns := map[string]string{"trap": "trap", "due": "DUE", "sdc": "SDC", "chance": "unlikely kernel draw"}
	// A variation is its own noun.
	noun := func(f FaultCount) string { return plural(f.Count, cmp.Or(nouns[f.Class], f.Class)) }
	var phrases []string
	for i, f := range faults {
		phrase := countWord(f.Count)
		switch f.Class {
		case "death":
			phrases = append(phrases, "the death of "+f.Node)
			continue
		case "burst":
			phrases = append(phrases, phrase+" "+plural(f.Count, f.Class)+" on "+f.Node)
			continue
		}
		last := i == len(faults)-1 || f.Task != faults[i+1].Task || f.Node != faults[i+1].Node
		if i == 0 || f.Class != faults[i-1].Class || !last {
			phrase += " " + noun(f)
		}
		if last && f.Task == "" {
			phrase += " across the tasks of " + f.Node
		} else if last {
			phrase += " in " + f.Task
		}
		phrases = append(phrases, phrase)
	}
	cause := "without any fault"
	if len(phrases) > 0 {
		cause = "after " + list(phrases)
	}
	return Pattern{
		Task: task, Outcome: outcome, Faults: append([]FaultCount{}, faults...), Share: share,
		Description: fmt.Sprintf("%s %s %s", task, verb, cause),
	}
}

func countWord(n int) string {
	if words := strings.Fields("no one two three four five six seven eight nine"); n >= 0 && n < len(words) {
		return words[n]
	}
	return strconv.Itoa(n)
}

func plural(n int, noun string) string {
	if n == 1 {
		return noun
	}
	return noun + "s"
}

// list joins "a, b and c".
func list(items []string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}
