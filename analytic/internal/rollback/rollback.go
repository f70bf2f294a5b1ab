// Package rollback is the closed form of a job that is cut into segments, and
// repeats a segment after a DUE.
package rollback

import (
	"fmt"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/internal/model"
	"github.com/upset/upset/analytic/internal/prob"
)

const (
	// maxRollbacks bounds the work, which can grow with their square.
	maxRollbacks = 1 << 12
	// negligible is far below the least value that is ever reported.
	negligible = 1e-305
)

// Ending returns the probabilities that a job of a valid task under checkpoint ends
// without a result, and with a wrong one, if it meets its deadline.
//
// Were retries without limit, the DUEs in segments of one length would be negative
// binomial. The job gives up exactly when those of both lengths exceed its retries.
// Whether a kept segment is wrong does not depend on how often it ran.
func Ending(n *analytic.Node, t *analytic.Task) (due, sdc float64, err error) {
	first, rest := model.Cut(t)
	long, short := newRun(n, t, first), newRun(n, t, rest)

	// Retries that are all but never reached make no difference.
	retries, worst := t.Recovery.Retries, run{t.Recovery.Checkpoints, long.odds}
	for enough := 16; enough < retries; enough *= 2 {
		if worst.moreThan(enough) < negligible {
			retries = enough
		} else if enough >= maxRollbacks {
			return 0, 0, fmt.Errorf("it is summed for at most %d rollbacks a job, and task %q can have more", maxRollbacks, t.Name)
		}
	}

	var completes, within float64 // within: the long segments need at most the retries left
	beyond := short.moreThan(retries)
	due = long.moreThan(retries)
	for spent := range retries + 1 {
		here, there := long.exactly(spent), short.exactly(retries-spent)
		due, within = due+here*beyond, within+here
		completes, beyond = completes+there*within, beyond+there
	}
	var wrong prob.Union
	for _, r := range []run{long, short} {
		if r.odds.SDC > 0 {
			wrong.Add(r.odds.SDC/r.odds.Completed(), float64(r.segments))
		}
	}
	return min(due, 1), min(completes*wrong.P(), 1), nil
}

// run is segments of one length, each repeated until it completes.
type run struct {
	segments int
	odds     model.Odds
}

func newRun(n *analytic.Node, t *analytic.Task, s model.Segments) run {
	return run{s.Count, model.OddsOf(n, t, s.WCET, model.Frequency(t))}
}

func (r run) coin() prob.Coin { return prob.NewCoin(r.odds.Detected(), r.odds.Completed()) }

// exactly returns the probability of that many DUEs.
func (r run) exactly(dues int) float64 {
	switch {
	case r.segments > 0:
		return r.coin().Exactly(dues, r.segments-1+dues) * r.odds.Completed()
	case dues == 0:
		return 1
	}
	return 0
}

// moreThan returns the probability of more DUEs than that.
func (r run) moreThan(dues int) float64 {
	if r.segments == 0 {
		return 0
	}
	return r.coin().AtLeast(dues+1, r.segments+dues)
}
