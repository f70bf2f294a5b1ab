package main

import (
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/schema"
)

// completeSet offers a key one step at a time, and then the words that it takes.
func completeSet(command *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	path, _, assigns := strings.Cut(typed, "=")
	axis := ""
	if command.Name() == "sweep" && strings.HasPrefix(path, "sweep.") && !assigns {
		axis, path = "sweep.", path[len("sweep."):]
	}
	steps := strings.Split(path, ".")
	last := len(steps) - 1
	var choices []string
	for _, key := range schema.Keys() {
		own := strings.Split(key.Path, ".")
		if len(own) <= last || !slices.EqualFunc(own[:last], steps[:last], func(a, b string) bool { return a == b || a == "*" }) {
			continue
		}
		choice := axis + strings.Join(append(steps[:last:last], own[last]), ".")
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
	if last == 1 && !assigns && len(args) > 0 {
		for _, name := range itemNames(args[0], steps[0]) {
			choices = append(choices, axis+steps[0]+"."+name+".")
		}
	}
	if command.Name() == "sweep" {
		choices = append(choices, "sweep.")
	}
	directive := cobra.ShellCompDirectiveNoFileComp
	if !assigns {
		directive |= cobra.ShellCompDirectiveNoSpace
	}
	choices = slices.DeleteFunc(slices.Compact(choices), func(choice string) bool { return choice == typed && !assigns })
	return starting(typed, choices), directive
}

// itemNames returns the names in one of a scenario's lists, if it can be read.
func itemNames(source, list string) (names []string) {
	if info, err := os.Stat(source); err == nil && !info.Mode().IsRegular() {
		return nil // to read a pipe would wait, and use it up
	}
	s, err := scenarios.Load(source)
	if err != nil {
		return nil
	}
	switch list {
	case "tasks":
		for _, task := range s.Tasks {
			names = append(names, task.Name)
		}
	case "nodes":
		for _, node := range s.Nodes {
			names = append(names, node.Name)
		}
	case "components":
		for _, component := range s.Components {
			names = append(names, component.Name)
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return !shellSafe(name) || strings.Contains(name, ".") })
}
