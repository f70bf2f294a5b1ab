package scenarios

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/measured"
	"github.com/upset/upset/scenarios/internal/shape"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/scenarios/internal/units"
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

// executionTimesKey also gives the task its default WCET, for the key after it to replace.
var executionTimesKey = func() key[Task] {
	k := field(measured.Key, executionTimes, func(t *Task) **sim.Distribution { return &t.ExecutionTimes })
	read := k.read
	k.read = func(s *Scenario, t *Task, v *tree.Value) error {
		err := read(s, t, v)
		t.WCET = t.longestListed()
		return err
	}
	return k
}()

// wcetKey is not written where it is the longest listed time, so that a set may replace the list.
var wcetKey = func() key[Task] {
	k := field("wcet", positiveTime, func(t *Task) *time.Duration { return &t.WCET }).requiredWhen(wcetNeeded)
	write := k.write
	k.write = func(s *Scenario, t *Task) *tree.Value {
		if t.ExecutionTimes != nil && t.WCET == t.longestListed() && !s.spelledOut {
			return nil
		}
		return write(s, t)
	}
	return k
}()

// inlineTimes puts the lists of the files that the tasks name into the document.
func (s *Scenario) inlineTimes(folder string, root *tree.Value) error {
	tasks := root.Get("tasks")
	unit, err := units.Unit(cmp.Or(root.TextOf("time_unit"), "ms"))
	if tasks == nil || err != nil {
		return nil //nolint:nilerr // the key's reader reports it, before any task
	}
	reader := measured.Reader{Folder: folder, Unit: unit}
	err = reader.Inline(tasks)
	s.Warnings = append(s.Warnings, reader.Warnings...)
	return tree.Under("tasks", err)
}

// executionTimes is a list of times, each with its probability. A file has become one before it is read.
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
		shape: shape.Either(items.shape, measured.Shape()),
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

// tolerance refuses a window that its failures could fill.
var tolerance = func() form[sim.Tolerance] {
	f := toleranceKeys.form(sim.Tolerance{}).named("tolerates")
	inRange := f.check
	f.check = func(t sim.Tolerance) error {
		if err := inRange(t); err != nil || t.Window > t.Failures {
			return err
		}
		return tree.Under("window", fmt.Errorf("a window of %d jobs can never hold more than %d failures; make it longer than failures", t.Window, t.Failures))
	}
	return f
}()

var late = choice("policy", []sim.Late{sim.Abort, sim.Continue})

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
func (t *Task) ownWCET() time.Duration { return cmp.Or(t.WCET, t.longestListed()) }

func (t *Task) longestListed() time.Duration {
	if t.ExecutionTimes == nil || len(t.ExecutionTimes.Times) == 0 {
		return 0
	}
	return slices.Max(t.ExecutionTimes.Times)
}

// fillInWorkload gives the keys what is in effect where the task takes wcet, for expressions to read.
func (t *Task) fillInWorkload(wcet time.Duration) {
	task := sim.Task{WCET: wcet}
	t.addWorkload(&task)
	t.WCET, t.BCET, t.ExecutionTimes = wcet, cmp.Or(task.BCET, wcet), task.ExecutionTimes
	if t.longestListed() > 0 {
		t.BCET = slices.Min(t.ExecutionTimes.Times)
	}
	t.Late, t.Tolerates = cmp.Or(t.Late, sim.Abort), cmp.Or(t.Tolerates, sim.Tolerance{Window: 1})
}

// workloadDoubts returns warnings about workloads that are valid but may not be what was meant.
func workloadDoubts(system *sim.System) (warnings []string) {
	var jittery []string
	anyCritical := false
	for _, n := range system.Nodes {
		for _, t := range n.Tasks {
			anyCritical = anyCritical || !t.BestEffort
			if t.Jitter >= t.RelativeDeadline() {
				jittery = append(jittery, t.Name)
			}
		}
	}
	if len(jittery) > 0 {
		warnings = append(warnings, fmt.Sprintf("the jitter of task %q reaches its deadline, so a job may miss before it is ready; check the unit of jitter", jittery[0]))
	}
	if !anyCritical {
		warnings = append(warnings, "every task is best-effort, so the system cannot fail; remove critical: false from those that matter")
	}
	return warnings
}

// checkTimes holds the shorter times to the task's own WCET, before a level scales them.
func (t *Task) checkTimes() error {
	switch {
	case t.WCET == 0:
	case t.BCET > t.WCET:
		return tree.Under("bcet", fmt.Errorf("%s is above the wcet, %s; lower it, or raise wcet", units.FormatTime(t.BCET), units.FormatTime(t.WCET)))
	case t.longestListed() > t.WCET:
		return tree.Under(measured.Key, fmt.Errorf("the time %s is above the wcet, %s; raise wcet, or remove it to take the longest time",
			units.FormatTime(t.longestListed()), units.FormatTime(t.WCET)))
	}
	return nil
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
