package exact

import (
	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/internal/model"
	"github.com/upset/upset/analytic/internal/rollback"
)

// checkpoint is the ending of a job in segments, and the odds that its longest is rolled back.
func checkpoint(n *analytic.Node, t *analytic.Task, c model.Classes) (e ending, again float64) {
	due, sdc, err := rollback.Ending(n, t)
	first, _ := model.Cut(t)
	e = ending{term{p: due, possible: c.Detected(), err: err}, term{p: sdc, possible: c.SDC, err: err}}
	return e, model.OddsOf(n, t, first.WCET, model.Frequency(t)).Detected()
}

// result returns the probabilities that a program gives no result, a wrong one or the right one.
func result(n *analytic.Node, t *analytic.Task, p analytic.Program) (none, wrong, right float64) {
	o := model.OddsOf(n, t, model.ProgramWCET(t, p), model.Frequency(t))
	return o.Detected(), o.SDC + o.Benign*p.DesignFault, o.Benign * (1 - p.DesignFault)
}

// recoveryBlocks is the ending of a job that reaches each program if all before it
// were rejected, and the highest odds that one calls for the next.
func recoveryBlocks(n *analytic.Node, t *analytic.Task, c model.Classes) (e ending, again float64) {
	r, reached := &t.Recovery, term{p: 1, possible: true}
	for i, p := range r.Programs {
		none, wrong, right := result(n, t, p)
		canReject, canEscape, _ := c.Verdicts(r, p)
		e.sdc = e.sdc.plus(term{p: reached.p * wrong * (1 - r.TestCoverage), possible: reached.possible && canEscape})
		rejected := min(none+wrong*r.TestCoverage+right*r.FalseAlarm, 1)
		reached = term{p: reached.p * rejected, possible: reached.possible && canReject}
		if i < len(r.Programs)-1 {
			again = max(again, rejected)
		}
	}
	e.due = reached
	return e, again
}

// nVersion is the ending of a job that, outside the common mode, needs more than half
// of its programs to be right.
func nVersion(n *analytic.Node, t *analytic.Task, c model.Classes) ending {
	r := &t.Recovery
	// lost[k] is the probability that k of the programs so far are not right.
	lost, fallible := make([]float64, len(r.Programs)+1), 0
	lost[0] = 1
	for i, p := range r.Programs {
		none, wrong, right := result(n, t, p)
		for k := i; k >= 0; k-- {
			lost[k+1] += lost[k] * (none + wrong)
			lost[k] *= right
		}
		if c.Detected() || c.SDC || p.DesignFault > 0 {
			fallible++
		}
	}
	var split float64
	fatal := (len(r.Programs) + 1) / 2
	for _, p := range lost[fatal:] {
		split += p
	}
	return ending{
		due: term{p: (1 - r.CommonMode) * min(split, 1), possible: r.CommonMode < 1 && fallible >= fatal},
		sdc: term{p: r.CommonMode, possible: r.CommonMode > 0},
	}
}

// duplex is the ending of a job that stops at a DUE in either copy, or at a mismatch.
func duplex(r *analytic.Recovery, o model.Odds, c model.Classes) ending {
	mismatch := o.SDC * (2*o.Benign + o.SDC*(1-r.Undetected))
	return ending{
		due: term{p: min(o.Detected()*(1+o.Completed())+mismatch, 1), possible: c.Detected() || c.SDC},
		sdc: term{p: o.SDC * o.SDC * r.Undetected, possible: c.SDC && r.Undetected > 0},
	}
}
