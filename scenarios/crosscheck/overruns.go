package crosscheck

import (
	"strings"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/chen"
	"github.com/upset/upset/scenarios/internal/restate"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/estimate"
)

// deadlineBounds returns the formulas for a task's worst job, where execution times are listed.
func deadlineBounds(system *sim.System, model analytic.System) []formula {
	tasks, invalid := chen.Evaluate(model, restate.Workloads(system))
	bound := func(source string, pick func(*chen.Task) chen.Bound) formula {
		// Bursts change nothing where no fault can strike, and the bounds ask that themselves.
		return formula{source: source, accepts: restate.AndWorkloads(restate.Bursts), sharesReasons: true, task: func(n, t int) []value {
			if invalid != nil {
				return nil // exact gives the reason
			}
			b := pick(&tasks[n][t])
			var notes []string
			if b.Coarsened {
				notes = append(notes, "execution times are rounded up, which can only raise it")
			}
			if tasks[n][t].AssumesAborts {
				notes = append(notes, "late jobs are taken to be aborted")
			}
			return []value{{metric: estimate.WorstJob, p: b.P, err: b.Err, note: strings.Join(notes, "; ")}}
		}}
	}
	return []formula{
		bound("synchronous", func(t *chen.Task) chen.Bound { return t.Synchronous }),
		bound("carry-in", func(t *chen.Task) chen.Bound { return t.CarryIn }),
		bound("inflation", func(t *chen.Task) chen.Bound { return t.Inflation }),
	}
}
