package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/crosscheck"
	"github.com/upset/upset/scenarios/search"
)

// declareSome adds only the named flags of a simulation.
func (s *sampling) declareSome(flags *pflag.FlagSet, names ...string) {
	all := pflag.NewFlagSet("", pflag.ContinueOnError)
	s.declare(all)
	for _, name := range names {
		flags.AddFlag(all.Lookup(name))
	}
}

// search has work make many runs, with progress, until it is done or interrupted.
func (s *sampling) search(command *cobra.Command, work func(context.Context, crosscheck.Options) error) error {
	ctx, cancel := context.WithCancel(command.Context())
	defer cancel()
	bar := newProgress(command.ErrOrStderr())
	defer bar.close()
	s.options.Workers, s.options.Progress = s.cores(), bar.update
	err := work(untilInterrupted(ctx), s.options)
	if errors.Is(err, context.Canceled) {
		return exitError{exitInterrupted, errors.New("interrupted")}
	}
	return err
}

// maxPiped is more than any scenario may hold, so that the reader's own limit is the one reported.
const maxPiped = 64 << 20

// reloader checks --out, and returns what loads the scenario again and again. It keeps
// the text of standard input or of a pipe, which can be read only once.
func (f *files) reloader(command *cobra.Command, source string) (search.Loader, error) {
	if err := f.checkOut(command, source); err != nil {
		return nil, exitError{exitBadInput, err}
	}
	name, from := "stdin", command.InOrStdin()
	if source != "-" {
		if info, err := os.Stat(source); err != nil || info.IsDir() || info.Mode().IsRegular() {
			return func(sets ...string) (*scenarios.Scenario, error) {
				return scenarios.Load(source, slices.Concat(f.sets, sets)...)
			}, nil
		}
		file, err := os.Open(source)
		if err != nil {
			return nil, exitError{exitBadInput, err}
		}
		defer func() { _ = file.Close() }() // nothing was written
		name, from = source, file
	}
	text, err := io.ReadAll(io.LimitReader(from, maxPiped))
	if err != nil {
		return nil, exitError{exitBadInput, fmt.Errorf("%s: %w", name, err)}
	}
	return func(sets ...string) (*scenarios.Scenario, error) {
		return scenarios.Read(name, bytes.NewReader(text), slices.Concat(f.sets, sets)...)
	}, nil
}
