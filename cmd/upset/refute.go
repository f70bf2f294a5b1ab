package main

import (
	"context"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/upset/upset/scenarios/crosscheck"
	"github.com/upset/upset/scenarios/search"
)

func refuteCommand() *cobra.Command {
	var (
		files    files
		sampling sampling
		question search.Question
	)
	command := &cobra.Command{
		Use:   "refute SCENARIO --formula NAME --vary KEY=A..B ...",
		Short: "Search for the scenario in which a formula is most optimistic",
		Long: "Search ranges of keys for the scenario in which a formula or a claim is most optimistic, confirm\n" +
			"it, and print it, ready for `upset run`. A summary goes to standard error. The exit status is 1\n" +
			"if none is found, which does not show that there is none.",
		Example: "  upset refute refuted-bound --formula synchronous --vary 'tasks.*.offset=0..4' --out found.yaml\n" +
			"  upset refute mine.yaml --formula my-bound --vary faults.rate=1e-6/h..1/h --tries 50",
		Args: oneScenario,
		RunE: action(func(command *cobra.Command, args []string) error {
			if question.Formula == "" {
				return exitError{exitBadInput, errors.New("give a --formula; `upset analyze` shows those of a scenario")}
			}
			load, err := files.reloader(command, args[0])
			if err != nil {
				return err
			}
			var answer *search.Refutation
			err = sampling.search(command, func(ctx context.Context, options crosscheck.Options) (err error) {
				answer, err = search.Refute(ctx, load, question, options)
				return err
			})
			if err != nil {
				return err
			}
			outcome := errors.New("no counterexample was found")
			if found := answer.Scenario(); found != nil {
				outcome = files.deliver(command.OutOrStdout(), found)
			}
			if err := answer.WriteSummary(command.ErrOrStderr()); err != nil {
				return err
			}
			warn(command, answer.Warnings())
			return outcome
		}),
	}
	flags := command.Flags()
	flags.StringVar(&question.Formula, "formula", "", "the `name` of a formula, or the source of a claim")
	flags.Var(ranges{&question.Ranges}, "vary", "a key and its range, such as tasks.dose.offset=0..10; repeatable")
	flags.Var(count{&question.Tries}, "tries", "most scenarios to explore (default 200)")
	files.declareSets(flags)
	flags.StringVar(&files.out, "out", "", "write the scenario to this `file` instead of standard output")
	sampling.declareSome(flags, "seed", "method", "precision", "confidence", "tolerance", "only", "budget", "workers")
	flags.SortFlags = false
	return command
}

// ranges is a flag that gathers each KEY=A..B.
type ranges struct{ all *[]search.Range }

func (ranges) Type() string   { return "key=A..B" }
func (ranges) String() string { return "" }

func (r ranges) Set(text string) error {
	key, ends, _ := strings.Cut(text, "=")
	from, to, ok := strings.Cut(ends, "..")
	// In 0...5 the third point could belong to either end.
	if !ok || strings.HasPrefix(to, ".") {
		return errors.New("write a key and two ends, as in faults.rate=1e-6/h..1/h")
	}
	*r.all = append(*r.all, search.Range{Key: key, From: from, To: to})
	return nil
}
