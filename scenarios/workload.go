package scenarios

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/shape"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/sim"
)

// This file holds the forms of the keys that describe a workload, and what they become in a system.

// Limits on a workload.
const (
	maxCores          = 1024
	maxWindow         = 1_000_000
	maxExecutionTimes = 100_000
)

// weightedTime is an item of execution_times.
type weightedTime struct {
	time        time.Duration
	probability float64
}

var weightedTimeKeys = record[weightedTime]{
	field("time", positiveTime, func(w *weightedTime) *time.Duration { return &w.time }).required("2"),
	field("probability", probability, func(w *weightedTime) *float64 { return &w.probability }).required("0.9"),
}

// executionTimes is a list of times, each with its probability.
var executionTimes = func() form[*sim.Distribution] {
	items := filled(weightedTimeKeys.form(weightedTime{}), maxExecutionTimes)
	return form[*sim.Distribution]{
		read: func(s *Scenario, v *tree.Value) (*sim.Distribution, error) {
			listed, err := items.read(s, v)
			d := &sim.Distribution{}
			for _, w := range listed {
				d.Times = append(d.Times, w.time)
				d.Probabilities = append(d.Probabilities, w.probability)
			}
			return d, err
		},
		write: func(s *Scenario, d *sim.Distribution) *tree.Value { return items.write(s, weightedTimes(d)) },
		check: func(d *sim.Distribution) error { return items.check(weightedTimes(d)) },
		keys:  items.keys,
		shape: items.shape,
	}
}()

// weightedTimes pairs the times with their probabilities. The system refuses lists of unequal length.
func weightedTimes(d *sim.Distribution) []weightedTime {
	items := make([]weightedTime, min(len(d.Times), len(d.Probabilities)))
	for i := range items {
		items[i] = weightedTime{d.Times[i], d.Probabilities[i]}
	}
	return items
}

var toleranceKeys = record[sim.Tolerance]{
	field("failures", integer(0, maxWindow-1), func(t *sim.Tolerance) *int { return &t.Failures }).required("1"),
	field("window", integer(1, maxWindow), func(t *sim.Tolerance) *int { return &t.Window }).required("5"),
}

// critical is the form of the key whose field, BestEffort, is its opposite.
var critical = scalar("true or false",
	func(_ *Scenario, text string) (bestEffort bool, err error) {
		switch strings.ToLower(strings.TrimSpace(text)) {
		case "true":
			return false, nil
		case "false":
			return true, nil
		}
		return false, fmt.Errorf("%s is neither true nor false; write one of them", hint.Quote(text))
	},
	func(_ *Scenario, bestEffort bool) *tree.Value { return tree.Number(fmt.Sprint(!bestEffort)) },
	func(bool) error { return nil },
).shaped(shape.Either(shape.Of("boolean"), shape.Words("true", "false")))

// ownWCET returns the task's WCET or else its longest listed time. It is zero where only
// the tables of levels give one.
func (t *Task) ownWCET() time.Duration {
	if t.WCET == 0 && t.ExecutionTimes != nil && len(t.ExecutionTimes.Times) > 0 {
		return slices.Max(t.ExecutionTimes.Times)
	}
	return t.WCET
}

// addWorkload gives a task of the system the workload of t. Where a node's level has
// changed the WCET, the shorter times change in proportion.
func (t *Task) addWorkload(task *sim.Task) {
	task.Jitter, task.Late, task.Tolerates, task.BestEffort = t.Jitter, t.Late, t.Tolerates, t.BestEffort
	own := t.ownWCET()
	task.BCET = rescale(t.BCET, own, task.WCET)
	if d := t.ExecutionTimes; d != nil {
		task.ExecutionTimes = &sim.Distribution{Times: make([]time.Duration, len(d.Times)), Probabilities: slices.Clone(d.Probabilities)}
		for i, length := range d.Times {
			task.ExecutionTimes.Times[i] = rescale(length, own, task.WCET)
		}
	}
}

// rescale returns length × to/from, rounded up, and at most MaxTime + 1. A from of zero leaves it as it is.
func rescale(length, from, to time.Duration) time.Duration {
	if length == 0 || from == 0 || from == to {
		return length
	}
	ns := new(big.Int).Mul(big.NewInt(int64(length)), big.NewInt(int64(to)))
	ns.Add(ns, big.NewInt(int64(from-1)))
	ns.Quo(ns, big.NewInt(int64(from)))
	if !ns.IsInt64() {
		return sim.MaxTime + 1
	}
	return min(time.Duration(ns.Int64()), sim.MaxTime+1)
}
