package search

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/scenarios/crosscheck"
	"github.com/upset/upset/scenarios/internal/hint"
)

// Question is what [Refute] is to search.
type Question struct {
	// Formula is the source of a formula or of a claim.
	Formula string
	// Ranges holds the keys to vary. One that starts with "tasks.*." varies for each task apart.
	Ranges []Range
	// Tries is the most scenarios to explore. Zero means 200.
	Tries int64
}

const (
	defaultTries = 200
	maxTries     = 1_000_000
	maxAxes      = 200
)

// refuter is a search for a counterexample.
type refuter struct {
	*runner
	load    Loader
	formula string
	axes    []*axis
	tries   int
	// tried holds the candidates by their sets, and order holds them as they came.
	tried map[string]*candidate
	order []*candidate
	// sources holds every formula that some candidate had.
	sources map[string]bool
}

// Refute searches ranges of keys for the scenario in which a formula is most optimistic.
//
// It explores with rough runs, and rounds the best finds to simple numbers. Since the best of many
// noisy runs flatters itself, none of them counts as evidence: a find must be judged optimistic
// again on fresh trials or by proved bounds, and once more as written, by a run with the given
// options. Finding none shows nothing about the scenarios that were not tried.
//
// Errors are those of [crosscheck.Run], and a mistake in the question is a *scenarios.Error.
func Refute(ctx context.Context, load Loader, q Question, options crosscheck.Options) (*Refutation, error) {
	runs, err := newRunner(options)
	if err != nil {
		return nil, err
	}
	if t := runs.options.Tolerance; !(t > 0 && t <= anyTolerance) {
		return nil, fmt.Errorf("%w: tolerance must be above 0 and at most 1e8%%, such as 2%% or 0.02", crosscheck.ErrOption)
	}
	if q.Tries < 0 || q.Tries > maxTries {
		return nil, badInput("", "tries must lie between 1 and %d", maxTries)
	}
	r := &refuter{
		runner: runs, load: load, formula: q.Formula, tries: int(cmp.Or(q.Tries, defaultTries)),
		tried: map[string]*candidate{}, sources: map[string]bool{},
	}
	if err := r.readRanges(q.Ranges); err != nil {
		return nil, err
	}
	if err := r.explore(ctx, faults.NewStream(options.Seed, 0, 0).Rand); err != nil {
		return nil, err
	}
	if len(r.ranked()) == 0 {
		return nil, r.whyNone()
	}
	return r.confirmBest(ctx)
}

// readRanges makes an axis of each range.
func (r *refuter) readRanges(ranges []Range) error {
	if len(ranges) == 0 {
		return badInput("", "give a key to vary, as in --vary tasks.dose.offset=0..10")
	}
	for _, given := range ranges {
		a, err := newAxis(r.load, given)
		if err != nil {
			return err
		}
		keys, err := r.keysOf(a)
		if err != nil {
			return err
		}
		for _, key := range keys {
			if slices.ContainsFunc(r.axes, func(other *axis) bool { return other.key == key }) {
				return badInput(key, "the key is varied twice; give it one range")
			}
			own := *a
			own.key = key
			r.axes = append(r.axes, &own)
		}
	}
	if len(r.axes) > maxAxes {
		return badInput("", "%d keys are too many to search; vary at most %d", len(r.axes), maxAxes)
	}
	return nil
}

// keysOf returns an axis's key or, if it picks every task, that of each. To move all
// offsets together, as a set would, changes nothing.
func (r *refuter) keysOf(a *axis) ([]string, error) {
	rest, every := strings.CutPrefix(strings.Replace(a.key, "tasks[*].", "tasks.*.", 1), "tasks.*.")
	if !every {
		return []string{a.key}, nil
	}
	s, err := r.load(a.set(a.low))
	if err != nil {
		return nil, err
	}
	keys := make([]string, len(s.Tasks))
	for i := range s.Tasks {
		keys[i] = "tasks." + s.Tasks[i].Name + "." + rest
		if strings.ContainsAny(s.Tasks[i].Name, ".=[]*") {
			keys[i] = "tasks[" + strconv.Itoa(i) + "]." + rest
		}
	}
	return keys, nil
}

// whyNone returns the error of a search in which the formula could never be judged.
func (r *refuter) whyNone() error {
	for _, c := range r.order {
		if c.omission != "" {
			return badInput("", "the formula has no value in any scenario tried: %s", c.omission)
		}
	}
	switch {
	case !slices.ContainsFunc(r.order, func(c *candidate) bool { return c.refusal == nil }):
		return r.order[0].refusal
	case r.sources[r.formula]:
		return badInput("", "%s has no row that can be judged; drop --only, or name a task that it is about", r.formula)
	case len(r.sources) == 0:
		return badInput("", "no formula applies to any scenario tried; add a claim")
	}
	return badInput("", "no scenario tried has the formula %s; they have %s", hint.Quote(r.formula), strings.Join(slices.Sorted(maps.Keys(r.sources)), ", "))
}
