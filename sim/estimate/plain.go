package estimate

import (
	"math"

	"github.com/upset/upset/sim/internal/crude"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/parallel"
	"github.com/upset/upset/sim/internal/stats"
)

const (
	// blockJobs is about the work in a block of plain trials: enough to dwarf the
	// cost of handing it out, and little enough that Ctrl-C is prompt.
	blockJobs = 1 << 16
	// surveyJobs is the work that choosing the methods may take.
	surveyJobs = 1 << 21
	// maxRoundGrowth bounds how many times the trials multiply between two looks at the goals.
	maxRoundGrowth = 4
)

// plainSeries is a sequence of blocks of plain trials.
type plainSeries struct {
	*run
	tally       *crude.Tally
	purpose     uint64
	blockTrials int64
	blocks      int64
	// limit is the run's work at which to stop.
	limit int64
	// expected is the number of trials that the series is likely to end with.
	expected float64
}

// measureTrial sets the jobs that a plain trial is likely to take. Jobs that recover
// thousands of times make that far more than the schedule suggests, so it tries
// about one trial that meets a fault.
func (r *run) measureTrial() error {
	var tally crude.Tally
	r.samplers[0] = r.model.NewSampler(r.ctx)
	trials := math.Ceil(min(1/r.model.Hazard(), maxTrials))
	err := r.samplers[0].Block(r.Seed, measureStream, 0, int64(trials), &tally)
	r.trialWork = max(r.model.TrialWork(), float64(tally.Work)/trials/maxRoundGrowth)
	return err
}

func (r *run) newSeries(tally *crude.Tally, purpose uint64, limit int64) *plainSeries {
	jobs := float64(min(blockJobs, r.Budget/64))
	trials := min(max(jobs/r.trialWork, 1), maxTrials/64)
	if r.model.Hazard() == 0 {
		trials = float64(max(r.Trials, 1)) // all trials are alike
	}
	return &plainSeries{run: r, tally: tally, purpose: purpose, blockTrials: int64(math.Ceil(trials)), limit: limit, expected: math.Inf(1)}
}

// extend draws more trials, and returns false if the limit stopped it.
func (s *plainSeries) extend(trials int64) (bool, error) {
	type block struct {
		crude.Tally
		err error
	}
	var failure error
	first, within := s.blocks, true
	parallel.Ordered(s.ctx, s.Workers, (trials+s.blockTrials-1)/s.blockTrials,
		func(worker int, i int64, b *block) {
			if s.samplers[worker] == nil {
				s.samplers[worker] = s.model.NewSampler(s.ctx)
			}
			b.err = s.samplers[worker].Block(s.Seed, s.purpose, uint64(first+i), min(s.blockTrials, trials-i*s.blockTrials), &b.Tally)
		},
		func(_ int64, b *block) bool {
			if failure, within = b.err, s.jobs+b.Work <= s.limit || s.run.tally().Trials == 0; failure != nil || !within {
				return false
			}
			s.tally.Merge(&b.Tally)
			s.blocks, s.jobs = s.blocks+1, s.jobs+b.Work
			s.report(float64(s.tally.Trials) / s.expected)
			return true
		})
	if failure != nil {
		return false, failure
	}
	return within, s.ctx.Err()
}

func (r *run) runSurvey() error {
	s := r.newSeries(&r.survey, surveyStream, min(2*surveyJobs, r.Budget/4))
	blocks := int64(surveyJobs / blockJobs)
	if r.model.Hazard() == 0 {
		blocks = 1
	} else if r.Trials > 0 {
		blocks = min(blocks, 1+r.Trials/1000) // a short run gets a short survey
	}
	_, err := s.extend(blocks * s.blockTrials)
	return err
}

// runPlain draws plain trials until the goals that rest on them are met, or the
// run's work reaches limit.
func (r *run) runPlain(limit int64) error {
	s := r.newSeries(&r.plain, plainStream, limit)
	if r.Trials > 0 {
		s.limit, s.expected = math.MaxInt64, float64(r.Trials)
		_, err := s.extend(r.Trials)
		return err
	}
	wanted := r.plainGoals()
	if len(wanted) == 0 && r.survey.Trials > 0 {
		return nil
	}
	for blocks := int64(1); blocks > 0; blocks = s.nextRound(wanted) {
		if within, err := s.extend(blocks * s.blockTrials); err != nil || !within {
			return err
		}
	}
	return nil
}

// plainGoal is a goal with the outcomes of it that plain trials estimate.
type plainGoal struct {
	*goal
	outcomes engine.Outcomes
}

func (r *run) plainGoals() []plainGoal {
	var goals []plainGoal
	for _, g := range r.goals {
		s := r.subjectOf(g.Quantity)
		if s == nil {
			goals = append(goals, plainGoal{goal: g})
			continue
		}
		switch all := metricOutcomes[g.Metric] & s.possible; all & s.plain {
		case 0:
		case all:
			goals = append(goals, plainGoal{g, all})
		default:
			// A sum is as precise as its parts are. Whether it is settled is for
			// importance sampling to see, which has the rest.
			goals = append(goals, plainGoal{&goal{Goal: Goal{Quantity: g.Quantity}}, all & s.plain})
		}
	}
	return goals
}

// nextRound returns the number of blocks to draw before looking again.
func (s *plainSeries) nextRound(goals []plainGoal) int64 {
	n := float64(s.tally.Trials)
	reach := min(maxTrials/n, 1+float64(s.limit-s.jobs)/float64(s.tally.Work))
	growth := 1.0
	for _, g := range goals {
		e, ok := s.plainEstimate(s.tally, g.Quantity, g.outcomes)
		if !ok {
			continue
		}
		// The least that the goal can need is what it would if the truth lay at the
		// top of its interval.
		z := s.level.Z / s.Precision
		least := z * z * e.StdError * e.StdError / (e.Value * e.High)
		if e.Status == Unseen {
			least = z * z / (e.High * n)
		}
		if !(least > reach) {
			growth = max(growth, g.growth(e, s.Precision))
		}
	}
	s.expected = n * min(growth, reach)
	if growth <= 1 || s.tally.Trials > maxTrials-s.blockTrials {
		return 0
	}
	trials := min(n*(min(growth, maxRoundGrowth)-1), maxTrials-n)
	return max(1, int64(math.Round(trials/float64(s.blockTrials))))
}

// tally returns the plain trials that say the most of quantities that were no goal of theirs.
func (r *run) tally() *crude.Tally {
	if r.plain.Trials >= r.survey.Trials || r.Trials > 0 && r.plain.Trials > 0 {
		return &r.plain
	}
	return &r.survey
}

// plainEstimate returns what a tally says of a quantity. For a task's failures,
// outcomes says which of them to count.
func (r *run) plainEstimate(tally *crude.Tally, q Quantity, outcomes engine.Outcomes) (Estimate, bool) {
	var i stats.Interval
	class, isClass := metricClasses[q.Metric]
	ok := true
	switch {
	case isClass:
		i, ok = tally.Executions(r.level, q.Node, q.Task, class)
	case q.Metric == Utilization:
		i = tally.Utilization(r.level, q.Node, -1-q.Task, r.system.Horizon)
	case q == SystemFailure():
		i = tally.Failure(r.level)
	default:
		i = tally.Jobs(r.level, q.Node, q.Task, outcomes)
	}
	e := newEstimate(i, Crude, tally.Trials)
	if e.Low == e.High {
		e.Status = Certain
	} else if e.Value == 0 {
		e.Status = Unseen
	}
	return e, ok
}
