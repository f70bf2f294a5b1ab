// Command upset injects transient faults into a real-time schedule, estimates how
// often it fails, and judges reliability formulas against that estimate.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/crosscheck"
)

// The exit statuses.
const (
	exitDone        = 0
	exitFailed      = 1
	exitBadInput    = 2
	exitStrict      = 3
	exitInterrupted = 130
)

func main() {
	// Most of a run's heap is tables of jobs, which cost a collection nothing to keep.
	collectAt(30)
	os.Exit(execute(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// collectAt sets how far the heap grows between collections, unless the user has.
func collectAt(percent int) {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(percent)
	}
}

// manySmallPoints prepares a command whose heap is small, and mostly garbage.
func manySmallPoints(*cobra.Command, []string) { collectAt(400) }

// exitError is an error that ends the program with a status of its own.
type exitError struct {
	status int
	error
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "upset",
		Short: "Check reliability formulas against fault injection into real-time schedules",
		Long: "Upset runs a real-time schedule, injects transient faults, estimates how often it fails,\n" +
			"and judges each formula that applies against that estimate.",
		Example: rootExamples,
		Version: crosscheck.Version, SilenceErrors: true, SilenceUsage: true,
	}
	root.AddCommand(runCommand(), analyzeCommand(), traceCommand(), importCommand(), designCommand(), sweepCommand(), mergeCommand(), reproduceCommand(), examplesCommand())
	root.AddCommand(solveCommand(), refuteCommand(), schemaCommand(), completionCommand(root), versionCommand())
	root.SetHelpCommand(helpCommand(root))
	addCompletions(root)
	return root
}

func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := rootCommand()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	var unwritten error
	onHelpWritten(root, func(err error) { unwritten = err })
	command, err := root.ExecuteContextC(ctx)
	if unwritten != nil {
		err = exitError{exitFailed, unwritten}
	}
	if err == nil {
		return exitDone
	}
	// An error that no command classified is cobra's, about the arguments.
	failure, classified := errors.AsType[exitError](err)
	if !classified {
		oneLine := strings.NewReplacer("\n\nDid you mean this?\n\t", "; did you mean ", "\n\t", " or ", "\n", `\n`)
		failure = exitError{exitBadInput, fmt.Errorf("%s (see %s --help)", oneLine.Replace(strings.TrimSpace(err.Error())), command.CommandPath())}
	}
	_, _ = fmt.Fprintln(stderr, "upset:", failure) // there is nowhere left to report to
	return failure.status
}

// action gives the errors of a command's work their exit statuses.
func action(do func(command *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		err := do(command, args)
		_, classified := errors.AsType[exitError](err)
		_, inScenario := errors.AsType[*scenarios.Error](err)
		switch {
		case err == nil || classified:
			return err
		case inScenario || errors.Is(err, crosscheck.ErrOption):
			return exitError{exitBadInput, err}
		case errors.Is(err, context.Canceled):
			return exitError{exitInterrupted, errors.New("interrupted before any trial had finished")}
		}
		return exitError{exitFailed, err}
	}
}
