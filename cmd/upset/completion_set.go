package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/upset/upset/scenarios/schema"
)

// completeSet offers a key one step at a time, and then the words that it takes.
func completeSet(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	path, _, assigns := strings.Cut(typed, "=")
	steps := strings.Split(path, ".")
	last := len(steps) - 1
	var choices []string
	for _, key := range schema.Keys() {
		own := strings.Split(key.Path, ".")
		if len(own) <= last || !slices.EqualFunc(own[:last], steps[:last], func(a, b string) bool { return a == b || a == "*" }) {
			continue
		}
		choice := strings.Join(append(steps[:last:last], own[last]), ".")
		summary, _, _ := strings.Cut(key.Description, ". ")
		switch {
		case len(own) > len(steps) && !assigns:
			choices = append(choices, choice+".")
		case len(own) > len(steps):
		case !assigns:
			choices = append(choices, cobra.CompletionWithDesc(choice+"=", strings.TrimSuffix(summary, ".")))
		case choice == path:
			for _, word := range key.Words {
				choices = append(choices, choice+"="+word)
			}
		}
	}
	directive := cobra.ShellCompDirectiveNoFileComp
	if !assigns {
		directive |= cobra.ShellCompDirectiveNoSpace
	}
	return starting(typed, slices.Compact(choices)), directive
}
