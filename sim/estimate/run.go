package estimate

import (
	"context"
	"slices"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/crude"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/parallel"
	"github.com/upset/upset/sim/internal/proof"
	"github.com/upset/upset/sim/internal/rare"
	"github.com/upset/upset/sim/internal/stats"
)

// run is the state of one call to Run.
type run struct {
	Options
	ctx    context.Context
	system *sim.System
	level  stats.Level
	nodes  []node
	goals  []*goal
	goalOf map[Quantity]*goal

	model     *crude.Model
	samplers  []*crude.Sampler
	trialWork float64
	// survey holds the plain trials that chose the methods, and plain those drawn after.
	survey, plain crude.Tally
	// subjects holds the system and the tasks, by their Failure.
	subjects map[Quantity]*subject

	// jobs counts the work that has gone into the result.
	jobs int64
	// starved is set once the budget has cut importance sampling short.
	starved bool
	// stage is the part of the progress that the current stage spans.
	stage [2]float64
}

// node is a node, or a group of nodes that task graphs join.
type node struct {
	group *engine.Group
	track *engine.Track
	known []proof.Task
	// rare is made when a target first needs it.
	rare *rare.Node
}

// The purposes of random streams. A part of a subject adds its number to those of training,
// importance sampling and explaining.
const (
	surveyStream = iota << 56
	plainStream
	trainStream
	importanceStream
	explainStream
	measureStream
)

// Run simulates the system until its goals are met or the budget is spent. If
// ctx ends first, Run returns what is known by then, marked Partial; it fails
// with the context's error only if no trial has finished.
func Run(ctx context.Context, system *sim.System, options Options) (*Result, error) {
	options, err := options.WithDefaults()
	if err != nil {
		return nil, err
	}
	r := &run{Options: options, ctx: ctx, system: system, level: stats.NewLevel(options.Confidence)}
	if err := r.prepare(); err != nil {
		return nil, err
	}
	err = r.sample()
	if err != nil && (ctx.Err() == nil || r.tally().Trials == 0) {
		return nil, err
	}
	return r.result(err != nil), nil
}

func (r *run) prepare() error {
	if err := r.system.Validate(); err != nil {
		return err
	}
	var tracks []*engine.Track
	groups, err := engine.Groups(r.system)
	if err != nil {
		return err
	}
	for _, group := range groups {
		track, err := engine.NewTrack(r.ctx, group)
		if err != nil {
			return err
		}
		known, err := proof.Analyze(r.ctx, track)
		if err != nil {
			return err
		}
		tracks, r.nodes = append(tracks, track), append(r.nodes, node{group: group, track: track, known: known})
	}
	r.model, r.samplers = crude.NewModel(tracks), make([]*crude.Sampler, r.Workers)
	r.survey.Reset(r.model)
	r.plain.Reset(r.model)
	if err := r.setGoals(); err != nil {
		return err
	}
	return r.measureTrial()
}

func (r *run) sample() error {
	if r.Method != Crude {
		if err := r.runSurvey(); err != nil {
			return err
		}
	}
	subjects := r.chooseMethods()
	steered := slices.DeleteFunc(slices.Clone(subjects), func(s *subject) bool { return len(s.steered()) == 0 })
	share := 1.0
	if len(steered) > 0 {
		share = 0.5
	}
	r.stage = [2]float64{0, share * share}
	if err := r.runPlain(int64(share * float64(r.Budget))); err != nil {
		return err
	}
	if err := r.runImportance(steered); err != nil {
		return err
	}
	return r.explainPlain(subjects)
}

func (r *run) eachTask(do func(node, task int)) {
	for n := range r.nodes {
		for t := range r.nodes[n].known {
			do(n, t)
		}
	}
}

// report passes on the progress, given as a share of the current stage.
func (r *run) report(done float64) {
	if r.Progress != nil {
		r.Progress(Progress{Jobs: r.jobs, Done: r.stage[0] + min(done, 1)*(r.stage[1]-r.stage[0])})
	}
}

func (r *run) result(partial bool) *Result {
	result := &Result{Estimates: map[Quantity]Estimate{}, Jobs: r.jobs, Partial: partial, Starved: r.starved}
	for outside, q := range r.places() {
		e, ok := r.estimate(q)
		if !ok {
			continue
		}
		if r.goalOf[q] != nil && (e.Status == Unseen || e.Status != Negligible && e.High >= rare.Negligible) {
			e.Imprecise = e.interval().Width() > r.Precision
		}
		if s := r.subjectOf(q); s != nil {
			e.Patterns = r.outside(r.patterns(s, q))
		}
		result.Estimates[outside] = e
	}
	return result
}

// each does n pieces of work side by side, and charges them to the run.
func (r *run) each(n int, do func(i int) (work int64, err error)) error {
	type done struct {
		work int64
		err  error
	}
	var failure error
	parallel.Ordered(r.ctx, r.Workers, int64(n),
		func(_ int, i int64, d *done) { d.work, d.err = do(int(i)) },
		func(_ int64, d *done) bool {
			r.jobs, failure = r.jobs+d.work, d.err
			r.report(0)
			return failure == nil
		})
	if failure != nil {
		return failure
	}
	return r.ctx.Err()
}
