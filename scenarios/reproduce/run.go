package reproduce

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// Run runs an experiment in the folder dir/e.Name, and writes its comparison, its
// figures and its finding there. It then brings dir/summary.txt up to date.
//
// The sweeps are stored in that folder point by point, so after an interruption the
// same call goes on where it stopped. If the experiment does not run to its end,
// the outcome's standing is Failed, and its Err says why.
func (e Experiment) Run(ctx context.Context, dir string, options Options) Outcome {
	outcome, err := e.complete(ctx, dir, options)
	if err != nil {
		outcome = Outcome{Experiment: e, Standing: Failed, Finding: err.Error(), Err: err}
		// An interrupted or a refused run leaves what an earlier one found.
		if ctx.Err() == nil && !errors.Is(err, ErrFolder) {
			_ = outcome.saveSummary(dir) // the first error is the one to report
		}
	}
	return outcome
}

// ErrFolder is wrapped by the error for a folder that an experiment cannot use.
var ErrFolder = errors.New("cannot use the folder")

// folderError is an ErrFolder that keeps the words of its cause.
type folderError struct{ error }

func (e folderError) Unwrap() []error { return []error{ErrFolder, e.error} }

func (e Experiment) complete(ctx context.Context, dir string, options Options) (Outcome, error) {
	if e.run == nil {
		return Outcome{}, errors.New("no such experiment; take one from Experiments or Select")
	}
	if err := ctx.Err(); err != nil {
		return Outcome{}, err
	}
	l := &lab{Options: options, name: e.Name, dir: filepath.Join(dir, e.Name)}
	if err := os.MkdirAll(l.dir, 0o777); err != nil {
		return Outcome{}, folderError{fmt.Errorf("cannot make the folder: %w", err)}
	}
	outcome, err := e.run(ctx, l)
	if err == nil {
		err = ctx.Err() // an interrupted simulation may have given partial estimates
	}
	if err != nil {
		return Outcome{}, err
	}
	outcome.Experiment = e
	if err := outcome.saveComparison(l.dir); err != nil {
		return Outcome{}, err
	}
	for _, f := range outcome.Figures {
		if err := f.Save(filepath.Join(l.dir, f.Name)); err != nil {
			return Outcome{}, fmt.Errorf("figure %s: %w", f.Name, err)
		}
	}
	return outcome, outcome.saveSummary(dir)
}
