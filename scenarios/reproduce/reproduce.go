// Package reproduce reruns the experiments of the papers whose formulas Upset
// implements, and sets the published numbers beside ours and beside the simulation.
//
// Published numbers are only ever compared with: no result is computed from them.
package reproduce

import (
	"context"
	"slices"

	"github.com/upset/upset/scenarios/internal/hint"
)

// Experiment is a table or a figure of a paper that can be made again.
type Experiment struct {
	// Name is what the command takes, and the name of the experiment's folder.
	Name string
	// Description is one line of at most 80 characters.
	Description string
	// run fills in the outcome, but for Experiment and Err. It writes nothing but its
	// sweeps, which go under the lab's folder.
	run func(ctx context.Context, l *lab) (Outcome, error)
}

// Experiments lists all the experiments, paper by paper.
func Experiments() []Experiment {
	return slices.Concat(liuExperiments, izosimovExperiments, maExperiments, prefaceExperiments, tmrExperiments)
}

// Select returns the named experiments, each once, or all of them if there are no
// names. The error for an unknown name suggests the nearest.
func Select(names ...string) ([]Experiment, error) {
	all := Experiments()
	if len(names) == 0 {
		return all, nil
	}
	known := make([]string, len(all))
	for i, e := range all {
		known[i] = e.Name
	}
	var chosen []Experiment
	for i, name := range names {
		at := slices.Index(known, name)
		if at < 0 {
			return nil, hint.Unknown("experiment", name, known)
		}
		if !slices.Contains(names[:i], name) {
			chosen = append(chosen, all[at])
		}
	}
	return chosen, nil
}

// Options steer a reproduction.
type Options struct {
	Seed uint64
	// Workers defaults to the number of cores. It does not affect the result.
	Workers int
	// Progress, if set, is told what is running and about what share of that is done.
	// It is called by one goroutine at a time.
	Progress func(what string, done float64)
	// Tests keep the simulations short with a coarse precision, or a number of plain trials.
	precision float64
	trials    int64
}
