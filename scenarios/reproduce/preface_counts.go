package reproduce

import (
	"context"
	"errors"
	"slices"
	"time"

	"gonum.org/v1/gonum/mathext"

	"github.com/upset/upset/analytic/preface"
	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/crosscheck"
	"github.com/upset/upset/scenarios/design"
	"github.com/upset/upset/scenarios/sweep"
)

// setCounts holds numbers of task sets, by the metrics below.
type setCounts map[string]float64

const (
	setsDesigned     = "sets_designed"     // the strategy finds a design
	setsAccepted     = "sets_accepted"     // and it meets its requirements by the paper's equations
	setsShown        = "sets_shown"        // the simulation shows every requirement met
	setsUndecided    = "sets_undecided"    // it shows none broken, but not all met
	setsContradicted = "sets_contradicted" // it shows the opposite of the equations
)

// countScriptedTMR follows the authors' scripts, which triple the utilization, but give
// equations 12 and 13 three votes from up to four executions.
func countScriptedTMR(_ context.Context, job sweep.Job) (setCounts, error) {
	counts := setCounts{setsAccepted: 0}
	return counts, eachPrefaceSet(job, func(_ int, s *scenarios.Scenario) error {
		utilization := 0.0
		for _, t := range s.Tasks {
			if utilization += 3 * float64(t.WCET) / float64(t.Period); utilization >= 1 {
				return nil
			}
		}
		for _, t := range s.Tasks {
			execution, err := preface.NewExecution(float64(s.Faults.Rate), t.Outcomes.DUE, t.Outcomes.SDC, t.WCET)
			if err != nil {
				return err
			}
			if voted, err := execution.Job(4, 3); err != nil || voted.Failure >= preface.Required(float64(t.Requirement), t.Period) {
				return err
			}
		}
		counts[setsAccepted]++
		return nil
	})
}

// simulateDesigns designs each set, and injects faults to see whether the tasks meet
// their requirements.
func simulateDesigns(ctx context.Context, job sweep.Job) (setCounts, error) {
	counts, options := setCounts{setsDesigned: 0}, job.Sampling
	// These few give about 3%, and most tasks are decades from their limits.
	options.Trials, options.Only = 1024, []string{string(results.Task)}
	return counts, eachPrefaceSet(job, func(number int, s *scenarios.Scenario) error {
		s.Horizon = time.Second // holds a job of every task
		designed, summary, err := design.Run(ctx, s, job.Values.Text(prefaceDesign))
		if errors.Is(err, design.ErrInfeasible) {
			return nil
		} else if err != nil {
			return err
		}
		options.Seed = job.Sampling.Seed + uint64(number)
		report, err := crosscheck.Run(ctx, designed, options)
		if err != nil {
			return err
		}
		predicted, simulated := standingBy(summary.Predicted, "preface"), standingBy(report, results.Simulation)
		for metric, holds := range map[string]bool{
			setsDesigned: true, setsAccepted: predicted == results.Met, setsShown: simulated == results.Met,
			setsUndecided: simulated == results.NotShown, setsContradicted: simulated != results.NotShown && simulated != predicted,
		} {
			if holds {
				counts[metric]++
			}
		}
		return nil
	})
}

// standingBy returns the worst standing that a source gives any requirement.
func standingBy(report *results.Report, source string) results.Standing {
	for _, standing := range []results.Standing{results.NotMet, results.NotShown, results.Met} {
		if slices.ContainsFunc(report.Requirements, func(r results.Requirement) bool { return r.Source == source && r.Standing == standing }) {
			return standing
		}
	}
	return results.NotShown
}

// scaledShare turns k sets of n into a count in the paper's sample, with Clopper and
// Pearson's interval. The undecided sets widen it upwards.
func scaledShare(k, undecided, n float64) *Estimate {
	e := &Estimate{Value: prefaceSample * k / n, High: prefaceSample}
	if k > 0 {
		e.Low = prefaceSample * mathext.InvRegIncBeta(k, n-k+1, 0.025)
	}
	if k += undecided; k < n {
		e.High = prefaceSample * mathext.InvRegIncBeta(k+1, n-k, 0.975)
	}
	return e
}
