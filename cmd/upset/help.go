package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
)

const rootExamples = `  upset import tasks.csv --set faults.rate=1e-3/h > mine.yaml  # make a scenario of your tasks
  upset run mine.yaml                                          # see how often it fails, and why
  upset trace mine.yaml --likeliest                            # watch it fail

  upset examples                                               # list the built-in scenarios
  upset run brake-controller                                   # run one
  upset help run                                               # see a command's flags and examples`

// helpCommand differs from cobra's in that an unknown topic is an error.
func helpCommand(root *cobra.Command) *cobra.Command {
	return &cobra.Command{
		Use:     "help [COMMAND]",
		Short:   "Show a command's flags and examples",
		Example: "  upset help run",
		ValidArgsFunction: func(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
			var names []string
			for _, c := range root.Commands() {
				if c.IsAvailableCommand() && len(args) == 0 {
					names = append(names, cobra.CompletionWithDesc(c.Name(), c.Short))
				}
			}
			return starting(typed, names), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, args []string) error {
			topic, rest, err := root.Find(args)
			if err != nil {
				return err
			}
			if len(rest) > 0 {
				return fmt.Errorf("there is no help on %q", strings.Join(args, " "))
			}
			topic.InitDefaultHelpFlag()
			topic.InitDefaultVersionFlag()
			return topic.Help()
		},
	}
}

// onHelpWritten passes on the outcome of writing any help, which cobra drops.
func onHelpWritten(root *cobra.Command, done func(error)) {
	help := root.HelpFunc()
	root.SetHelpFunc(func(command *cobra.Command, args []string) {
		var text strings.Builder
		out := command.OutOrStdout()
		command.SetOut(&text)
		help(command, args)
		command.SetOut(out)
		_, err := io.WriteString(out, text.String())
		done(err)
	})
}

func noArguments(_ *cobra.Command, args []string) error {
	if len(args) > 0 {
		return fmt.Errorf("this command takes no arguments; remove %q", args[0])
	}
	return nil
}
