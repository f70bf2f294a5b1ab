package main

import (
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/design"
	"github.com/upset/upset/scenarios/reproduce"
)

func completionCommand(root *cobra.Command) *cobra.Command {
	scripts := map[string]func(io.Writer) error{
		"bash":       func(w io.Writer) error { return root.GenBashCompletionV2(w, true) },
		"zsh":        root.GenZshCompletion,
		"fish":       func(w io.Writer) error { return root.GenFishCompletion(w, true) },
		"powershell": root.GenPowerShellCompletionWithDesc,
	}
	return &cobra.Command{
		Use:   "completion SHELL",
		Short: "Print the script with which bash, zsh, fish or PowerShell completes commands",
		Long: "Print the script with which a shell completes commands, examples, flags and --set keys. Put the\n" +
			"line for your shell in its start-up file. Bash needs the package bash-completion, and zsh compinit.",
		Example: "  source <(upset completion bash)\n  source <(upset completion zsh)\n  upset completion fish | source\n" +
			"  upset completion powershell | Out-String | Invoke-Expression",
		ValidArgs: slices.Sorted(maps.Keys(scripts)),
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 || scripts[args[0]] == nil {
				return errors.New("give one shell: bash, zsh, fish or powershell")
			}
			return nil
		},
		RunE: action(func(command *cobra.Command, args []string) error { return scripts[args[0]](command.OutOrStdout()) }),
	}
}

// addCompletions says what may follow each command, by its usage line, and each flag,
// by its name and its usage. A new command or flag thus completes with no more code.
func addCompletions(root *cobra.Command) {
	for _, command := range root.Commands() {
		_, operands, _ := strings.Cut(command.Use, " ")
		switch {
		case strings.HasPrefix(operands, "SCENARIO"), command.Name() == "sweep":
			command.ValidArgsFunction = completeScenario
		case command.Name() == "examples":
			command.ValidArgsFunction = offer(exampleChoices)
		case strings.HasPrefix(operands, "[EXPERIMENT"):
			command.ValidArgsFunction = offer(experimentChoices)
		case strings.HasPrefix(operands, "DIR"):
			command.ValidArgsFunction = completeFolder
		case operands == "":
			command.ValidArgsFunction = cobra.NoFileCompletions
		}
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if complete := flagCompletion(flag); complete != nil {
				_ = command.RegisterFlagCompletionFunc(flag.Name, complete) // it fails for a flag that has its own
			}
		})
	}
}

// flagCompletion returns nil for a flag that takes a file, or nothing.
func flagCompletion(flag *pflag.Flag) cobra.CompletionFunc {
	switch operand, _ := pflag.UnquoteUsage(flag); {
	case operand == "" || operand == "file":
		return nil
	case operand == "folder":
		return completeFolder
	case flag.Name == "set":
		return completeSet
	case flag.Name == "strategy":
		return offer(strategyChoices)
	case flag.Name == "only":
		return offer(func() []string { return []string{"system", "node", "task"} })
	}
	return offer(func() []string { return listedIn(flag.Usage) })
}

var wordList = regexp.MustCompile(`(?:^|[:,] )([a-z]+(?:, [a-z]+)* or [a-z]+)(?:$|;| \()`)

// listedIn returns the choices of a usage such as "auto, crude or importance".
func listedIn(usage string) []string {
	match := wordList.FindStringSubmatch(usage)
	if match == nil {
		return nil
	}
	return strings.Split(strings.Replace(match[1], " or ", ", ", 1), ", ")
}

func offer(choices func() []string) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
		return starting(typed, choices()), cobra.ShellCompDirectiveNoFileComp
	}
}

func starting(typed string, choices []string) []string {
	return slices.DeleteFunc(choices, func(choice string) bool { return !strings.HasPrefix(choice, typed) })
}

func completeFolder(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return nil, cobra.ShellCompDirectiveFilterDirs
}

// completeScenario leaves files to the shell, which offers them only where nothing
// else is offered. So where an example fits, it adds those of this folder itself.
func completeScenario(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	choices := starting(typed, exampleChoices())
	if len(choices) == 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	entries, _ := os.ReadDir(".") // the examples will do
	for _, entry := range entries {
		if name := entry.Name(); name[0] != '.' && shellSafe(name) && (entry.IsDir() || slices.Contains(inputEndings, strings.ToLower(filepath.Ext(name)))) {
			if entry.IsDir() {
				name += "/"
			}
			choices = append(choices, name)
		}
	}
	return starting(typed, choices), cobra.ShellCompDirectiveDefault
}

var inputEndings = []string{".yaml", ".yml", ".json", ".csv", ".tsv", ".xml", ".tgff"}

// shellSafe reports whether a user's name is safe to hand to a shell as it is.
func shellSafe(name string) bool {
	return !strings.ContainsFunc(name, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_.+", r)
	})
}

func exampleChoices() (choices []string) {
	for _, e := range scenarios.Examples() {
		choices = append(choices, cobra.CompletionWithDesc(e.Name, e.Description))
	}
	return choices
}

func strategyChoices() (choices []string) {
	for _, s := range design.Strategies() {
		choices = append(choices, cobra.CompletionWithDesc(s.Name, s.Description))
	}
	return choices
}

func experimentChoices() (choices []string) {
	for _, e := range reproduce.Experiments() {
		choices = append(choices, cobra.CompletionWithDesc(e.Name, e.Description))
	}
	return choices
}
