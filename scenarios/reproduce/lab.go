package reproduce

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/upset/upset/results"
	"github.com/upset/upset/results/safefile"
	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/crosscheck"
	"github.com/upset/upset/scenarios/sweep"
)

// lab is where one experiment runs. Its sweeps each get a folder under dir.
type lab struct {
	Options
	name, dir string
}

// progress tells the user what share of a part of the experiment is done.
func (l *lab) progress(part string, done float64) {
	if l.Progress != nil {
		l.Progress(l.name+": "+part, done)
	}
}

// sampling returns the options of a simulation that makes precise the rows that only
// selects, or all of them.
func (l *lab) sampling(only ...string) crosscheck.Options {
	options := crosscheck.Options{Seed: l.Seed, Workers: l.Workers, Precision: l.precision, Only: only}
	if l.trials > 0 {
		options.Method, options.Trials = "crude", l.trials
	}
	return options
}

// sweep runs the text of a sweep file in the folder name, and returns its points.
// It leaves the file beside that folder, for the user to copy.
func (l *lab) sweep(ctx context.Context, name, text string, only ...string) ([]sweep.Point, error) {
	study, err := sweep.Read(name+".yaml", strings.NewReader(text))
	if err != nil {
		return nil, err
	}
	points, err := l.study(ctx, name, study, l.sampling(only...))
	if err != nil {
		return nil, err
	}
	return points, safefile.Replace(filepath.Join(l.dir, name+".yaml"), []byte(text))
}

// study runs a study in the folder name, and returns its points. A point that
// failed is an error, since a comparison needs them all.
func (l *lab) study(ctx context.Context, name string, study *sweep.Study, sampling crosscheck.Options) ([]sweep.Point, error) {
	folder, err := study.Prepare(filepath.Join(l.dir, name), sampling)
	if _, refused := errors.AsType[*scenarios.Error](err); refused {
		return nil, folderError{err}
	} else if err != nil {
		return nil, err
	}
	progress := func(done, total int) { l.progress(name, float64(done)/float64(total)) }
	if _, err := folder.Run(ctx, sweep.Options{Workers: l.Workers, Progress: progress}); err != nil {
		return nil, err
	}
	var points []sweep.Point
	for p, err := range folder.Points() {
		if err != nil {
			return nil, err
		}
		if p.Error != "" {
			return nil, fmt.Errorf("sweep %s, at %s: %s", name, p.Values, p.Error)
		}
		points = append(points, p)
	}
	return points, nil
}

// scenarioAt returns the scenario of a point, with further sets. In the text of its
// file, the keys that only a sweep takes must come last, starting with sweep.
func scenarioAt(text string, p sweep.Point, sets ...string) (*scenarios.Scenario, error) {
	var all []string
	for _, v := range p.Values {
		all = append(all, v.Key+"="+v.Text)
	}
	plain, _, _ := strings.Cut(text, "\nsweep:")
	return scenarios.Read("sweep", strings.NewReader(plain), append(all, sets...)...)
}

// systemKey names a metric of the whole system.
func systemKey(metric string) results.Key { return results.Key{Scope: results.System, Metric: metric} }

// rowOf returns a row that a point must have.
func rowOf(p sweep.Point, key results.Key, source string) (results.Row, error) {
	row, found := p.Row(key, source)
	if !found {
		return row, fmt.Errorf("at %s, %s gives no %s for %s", p.Values, source, key.Metric, key.Subject())
	}
	return row, nil
}

// formulaAndSimulation returns a formula's row of a point, and the simulated one.
func formulaAndSimulation(p sweep.Point, key results.Key, source string) (formula, simulated results.Row, err error) {
	if formula, err = rowOf(p, key, source); err == nil {
		simulated, err = rowOf(p, key, results.Simulation)
	}
	return formula, simulated, err
}

// brief prints two significant digits, with an exponent as people write it.
func brief(v float64) string {
	return strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e").Replace(strconv.FormatFloat(v, 'g', 2, 64))
}
