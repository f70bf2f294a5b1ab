package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/shape"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/scenarios/internal/units"
	"github.com/upset/upset/sim"
)

// Level is one version of a node, hardened more or less.
type Level struct {
	Cost float64
	// Slowdown multiplies each task's WCET. Zero means 1.
	Slowdown float64
	// ErrorsPerCycle, if set, is the probability of an error in one cycle of the node's clock.
	ErrorsPerCycle *float64
	// Tasks, if set, has an entry for each task that may run on the node. What an
	// entry gives replaces what Slowdown and ErrorsPerCycle would.
	Tasks map[string]Execution
}

// Execution is one execution of a task at full speed, on a node at one of its levels.
type Execution struct {
	WCET time.Duration
	// FailureProbability is nil where the node's fault rate applies.
	FailureProbability *float64
}

const maxLevels = 100

var levelKeys = record[Level]{
	field("cost", number(within(0, 1e15), "from 0 to 1e15"), func(l *Level) *float64 { return &l.Cost }).explicit(),
	field("slowdown", number(within(1e-6, 1e6), "from 1e-6 to 1e6, by which times are multiplied"),
		func(l *Level) *float64 { return &l.Slowdown }),
	field("error_rate", pointer(belowOne), func(l *Level) **float64 { return &l.ErrorsPerCycle }),
	field("tasks", byTask(executionKeys.form(Execution{})), func(l *Level) *map[string]Execution { return &l.Tasks }),
}

var executionKeys = record[Execution]{
	field("wcet", positiveTime, func(x *Execution) *time.Duration { return &x.WCET }),
	field("failure_probability", pointer(belowOne), func(x *Execution) **float64 { return &x.FailureProbability }),
}

var clockUnits = []string{"GHz", "MHz", "kHz", "Hz"}

// clock is a frequency with its unit.
var clock = scalar("a frequency, such as 200MHz",
	func(_ *Scenario, text string) (float64, error) {
		for i, unit := range clockUnits {
			if number, ok := strings.CutSuffix(strings.ToLower(strings.TrimSpace(text)), strings.ToLower(unit)); ok {
				n, err := units.Number(strings.TrimSpace(number))
				return n * math.Pow10(9-3*i), err
			}
		}
		return 0, fmt.Errorf("%s has no unit; add %s", hint.Quote(text), hint.Or(clockUnits))
	},
	func(_ *Scenario, hertz float64) *tree.Value {
		if mega := hertz / 1e6; mega*1e6 == hertz {
			return tree.Text(units.FormatNumber(mega) + "MHz")
		}
		return tree.Text(units.FormatNumber(hertz) + "Hz")
	},
	func(hertz float64) error {
		return inRange(hertz >= 1 && hertz <= 1e15, units.FormatNumber(hertz)+"Hz", "a frequency from 1Hz to 1e15Hz")
	}).shaped(spelled(decimalPattern+"[GgMmKk]?[Hh][Zz]", "a frequency with its unit, such as 200MHz", "200MHz"))

// byTask returns the form of a map from tasks' names, which is written in their order.
func byTask[V any](item form[V]) form[map[string]V] {
	return form[map[string]V]{
		read: func(s *Scenario, v *tree.Value) (map[string]V, error) {
			if v.Kind != tree.Map {
				return nil, wrongType(v, "a map from each task's name, as in {t1: {wcet: 2, failure_probability: 1e-5}}")
			}
			values := make(map[string]V, len(v.Entries))
			for _, e := range v.Entries {
				value, err := item.read(s, e.Value)
				if err != nil {
					return nil, tree.Under(e.Key, err)
				}
				values[e.Key] = value
			}
			return values, nil
		},
		write: func(s *Scenario, values map[string]V) *tree.Value {
			v, rest := &tree.Value{Kind: tree.Map}, maps.Clone(values)
			add := func(name string) {
				if value, ok := rest[name]; ok {
					v.Entries = append(v.Entries, tree.Entry{Key: name, Value: item.write(s, value)})
					delete(rest, name)
				}
			}
			for _, t := range s.Tasks {
				add(t.Name)
			}
			for _, name := range slices.Sorted(maps.Keys(rest)) {
				add(name)
			}
			return v
		},
		check: func(values map[string]V) error {
			for _, name := range slices.Sorted(maps.Keys(values)) {
				if err := item.check(values[name]); err != nil {
					return tree.Under(name, err)
				}
			}
			return nil
		},
		shape: shape.Table(item.shape),
	}
}

// wcetNeeded lets a task leave its WCET to its execution times, or to the tables of the levels.
func wcetNeeded(s *Scenario, t *Task) error {
	if t.ExecutionTimes != nil || slices.ContainsFunc(s.Nodes, func(n Node) bool { return len(n.Levels) > 0 }) {
		return nil
	}
	return errors.New("the key is missing; add it, as in wcet: 2")
}

// Execution returns how a task runs on the node at a level, counted from 1. A node
// without levels ignores the level. It fails if the level's table lacks the task.
func (n *Node) Execution(t *Task, level int) (Execution, error) {
	own := t.ownWCET()
	x := Execution{WCET: own, FailureProbability: t.FailureProbability}
	if len(n.Levels) == 0 {
		if x.WCET == 0 {
			return x, fmt.Errorf("task %s has no wcet, and node %s no table that gives one; add either", hint.Quote(t.Name), hint.Quote(n.Name))
		}
		return x, nil
	}
	if level < 1 || level > len(n.Levels) {
		return x, fmt.Errorf("node %s has no level %d", hint.Quote(n.Name), level)
	}
	l := &n.Levels[level-1]
	entry, listed := l.Tasks[t.Name]
	if l.Tasks != nil && !listed || entry.WCET == 0 && own == 0 {
		return x, fmt.Errorf("level %d of node %s has no entry with a wcet for task %s; add one under its tasks", level, hint.Quote(n.Name), hint.Quote(t.Name))
	}
	// The product of two decimals may come out a hair above a whole number.
	slowed := math.Ceil(min(float64(own)*cmp.Or(l.Slowdown, 1)*(1-0x1p-50), 2*float64(sim.MaxTime)))
	if x.WCET = entry.WCET; x.WCET == 0 {
		x.WCET = own
		if l.Slowdown != 0 && l.Slowdown != 1 {
			x.WCET = time.Duration(slowed)
		}
	}
	if entry.FailureProbability != nil {
		x.FailureProbability = entry.FailureProbability
	} else if l.ErrorsPerCycle != nil {
		p := -math.Expm1(x.WCET.Seconds() * n.ClockHertz * math.Log1p(-*l.ErrorsPerCycle))
		x.FailureProbability = new(min(math.Abs(p), math.Nextafter(1, 0)))
	}
	return x, nil
}

// chosenLevel returns the level at which the node runs, or 0 if that is open.
func (n *Node) chosenLevel() int {
	if len(n.Levels) == 1 {
		return 1
	}
	return n.Level
}

// checkLevels reports what is wrong with a node's levels, whichever tasks run on it.
func (n *Node) checkLevels(tasks roster) error {
	if n.Level > len(n.Levels) {
		return tree.Under("level", fmt.Errorf("the node has %d levels; add more under levels, or choose a lower one", len(n.Levels)))
	}
	for i, l := range n.Levels {
		if l.ErrorsPerCycle != nil && n.ClockHertz == 0 {
			return inLevel(i+1, tree.Under("error_rate", errors.New("a rate per cycle needs the node's clock; add one, as in clock: 200MHz")))
		}
		for _, name := range slices.Sorted(maps.Keys(l.Tasks)) {
			if _, err := tasks.find("task", name); err != nil {
				return inLevel(i+1, tree.Under("tasks", tree.Under(name, err)))
			}
		}
	}
	return nil
}

func inLevel(level int, err error) error { return tree.Under("levels", tree.InItem(level-1, err)) }

// onNode returns how task i runs on node n at a level, or an error with its path.
func (s *Scenario) onNode(nodes []Node, n, i, level int) (Execution, error) {
	node := &nodes[n]
	if len(node.Levels) > 0 && level == 0 {
		return Execution{}, tree.Under("nodes", tree.InItem(n, tree.Under("level", errors.New(
			"the node has "+strconv.Itoa(len(node.Levels))+" levels, and none is chosen; add level: 1, or let `upset design` choose"))))
	}
	x, err := node.Execution(&s.Tasks[i], level)
	switch {
	case err == nil:
		return x, nil
	case len(node.Levels) == 0:
		return x, tree.Under("tasks", tree.InItem(i, tree.Under("wcet", err)))
	}
	return x, tree.Under("nodes", tree.InItem(n, inLevel(level, err)))
}
