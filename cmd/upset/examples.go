package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/upset/upset/scenarios"
)

func examplesCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "examples [NAME]",
		Short:   "List the built-in scenarios, or print one",
		Example: "  upset examples\n  upset examples brake-controller > mine.yaml",
		Args:    cobra.MaximumNArgs(1),
		RunE: action(func(command *cobra.Command, args []string) (err error) {
			text := listExamples()
			if len(args) == 1 {
				if text, err = scenarios.ExampleText(args[0]); err != nil {
					return exitError{exitBadInput, err}
				}
			}
			_, err = io.WriteString(command.OutOrStdout(), text)
			return err
		}),
	}
}

func listExamples() string {
	var (
		list  strings.Builder
		width int
	)
	examples := scenarios.Examples()
	for _, e := range examples {
		width = max(width, len(e.Name))
	}
	for _, e := range examples {
		fmt.Fprintf(&list, "%-*s  %s\n", width, e.Name, e.Description)
	}
	return list.String()
}
