package timing

import (
	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/internal/model"
)

// scheme completes the load of a task whose recoveries need not be of one length, or
// whose job can stop part of the way.
func (l *load) scheme(n *analytic.Node, t *analytic.Task, c model.Classes) {
	d := model.DemandOf(t, c)
	l.base, l.copies, l.recoveries, l.step = d.Base, d.Executions, d.Recoveries, d.Step
	l.worst = min(d.Worst, l.deadline+1)
	l.share, l.whole = l.worst, float64(d.Worst)
	switch l.lengths = model.Lengths(t, c, d); {
	case model.Saving(n, c, d.Longest) > 0:
		l.cut, l.shortest = true, min(n.Latency, d.First)
	case l.lengths == nil:
		l.cut, l.shortest = true, d.First
	default:
		l.shortest = l.lengths[0]
	}
}
