package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/crosscheck"
)

func runCommand() *cobra.Command {
	var (
		files   files
		options = crosscheck.Options{Seed: 1}
		workers int64
		strict  bool
	)
	command := &cobra.Command{
		Use:   "run SCENARIO",
		Short: "Simulate a scenario and judge its formulas",
		Long: "Simulate a scenario and judge its formulas. SCENARIO is a file, - for standard input, or the\n" +
			"name of a built-in example. Ctrl-C prints what is known so far.",
		Example: "  upset run izosimov-a2\n" +
			"  upset run mine.yaml --set faults.rate=1e-4/h --only system\n" +
			"  upset run mine.yaml --precision 0.2% --out results.json --strict",
		Args: oneScenario,
		RunE: action(func(command *cobra.Command, args []string) error {
			ctx, cancel := context.WithCancel(command.Context())
			defer cancel()
			report, err := files.process(command, args[0], func(s *scenarios.Scenario) (*results.Report, error) {
				bar := newProgress(command.ErrOrStderr())
				defer bar.close()
				options.Workers, options.Progress = int(min(workers, 1<<30)), bar.update
				return crosscheck.Run(untilInterrupted(ctx), s, options)
			})
			switch {
			case err != nil:
				return err
			case report.Partial:
				return exitError{exitInterrupted, errors.New("interrupted")}
			case strict && !report.Passed():
				return exitError{exitStrict, errors.New("a formula does not agree, or a requirement is not shown to be met")}
			}
			return nil
		}),
	}
	flags := command.Flags()
	files.declare(flags)
	flags.Var(seed{&options.Seed}, "seed", "seed of the random streams (default 1)")
	flags.StringVar(&options.Method, "method", "auto", "auto, crude or importance")
	flags.Var(share{&options.Precision}, "precision", "relative half-width at which sampling stops (default 1%)")
	flags.Var(share{&options.Confidence}, "confidence", "confidence of the intervals (default 95%)")
	flags.Var(share{&options.Tolerance}, "tolerance", "how far a formula may be off and still agree (default 2%)")
	flags.StringSliceVar(&options.Only, "only", nil, "narrow the run to a `list` of scopes (system, node, task) and names")
	flags.Var(count{&options.Budget}, "budget", "most jobs to dispatch (default 1e9)")
	flags.Var(count{&options.Trials}, "trials", "run exactly this many trials, whatever the precision and the budget")
	flags.Var(count{&workers}, "workers", "cores to use; the result is the same (default all)")
	flags.BoolVar(&strict, "strict", false, "exit with 3 unless every formula agrees and every requirement is met")
	flags.SortFlags = false
	return command
}

// untilInterrupted returns a context that Ctrl-C ends. Before this call and after
// that Ctrl-C, the signal ends the program at once.
func untilInterrupted(parent context.Context) context.Context {
	ctx, stop := signal.NotifyContext(parent, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx
}

func analyzeCommand() *cobra.Command {
	var files files
	command := &cobra.Command{
		Use:     "analyze SCENARIO",
		Short:   "Evaluate a scenario's formulas and schedulability, without simulating",
		Example: "  upset analyze brake-controller",
		Args:    oneScenario,
		RunE: action(func(command *cobra.Command, args []string) error {
			_, err := files.process(command, args[0], crosscheck.Analyze)
			return err
		}),
	}
	files.declare(command.Flags())
	return command
}

func oneScenario(_ *cobra.Command, args []string) error {
	if len(args) != 1 {
		return errors.New("give one scenario: a file, - for standard input, or a name from `upset examples`")
	}
	return nil
}
