package exact

import (
	"github.com/upset/upset/analytic/internal/model"
	"github.com/upset/upset/analytic/internal/slack"
)

// sharedSlack sets the endings of the tasks that share slack, and returns the
// probability that any of them fails in one period.
func (n *node) sharedSlack(pool []int) term {
	// For the tasks, a period goes on whatever happens; for the system, only until
	// the first failure.
	always, untilFailure := make([]slack.Task, len(pool)), make([]slack.Task, len(pool))
	recoveries := make([]model.Odds, len(pool))
	for position, i := range pool {
		t, first := &n.Tasks[i], n.odds[i]
		recoveries[position] = model.OddsAt(n.Node, t, 1)
		before := model.Saving(n.Node, n.classes[i], model.ExecutionTime(t.WCET, model.Frequency(t)))
		always[position] = slack.Task{
			Cost: t.WCET, Before: before, After: model.Saving(n.Node, n.classes[i], t.WCET),
			Asks: first.Detected(), Passes: first.Completed(), Granted: 1, Refused: 1,
		}
		untilFailure[position] = slack.Task{
			Cost: t.WCET, Before: before,
			Asks: first.Detected(), Passes: first.Benign, Granted: recoveries[position].Benign,
		}
	}
	size, steps := model.Slack(n.Node, pool), int64(float64(slack.Work)*float64(n.work)/work)
	for position, a := range slack.Follow(always, size, steps) {
		i, recovery := pool[position], recoveries[position]
		first, c := n.odds[i], n.classes[i]
		asks := first.Detected()
		n.endings[i] = ending{
			due: term{p: asks * (a.Refused + a.Granted*recovery.Detected()), unsure: asks * a.Unsure, possible: c.Detected()},
			sdc: term{p: first.SDC + asks*a.Granted*recovery.SDC, unsure: asks * a.Unsure * recovery.SDC, possible: c.SDC},
		}
	}
	var period term
	for position, a := range slack.Follow(untilFailure, size, steps) {
		first, c := n.odds[pool[position]], n.classes[pool[position]]
		period = period.plus(term{
			p:        (a.Granted+a.Refused)*first.SDC + first.Detected()*(a.Refused+a.Granted*recoveries[position].Erroneous()),
			unsure:   a.Unsure * first.Erroneous(),
			possible: c.Detected() || c.SDC,
		})
	}
	return period
}
