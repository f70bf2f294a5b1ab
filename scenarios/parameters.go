package scenarios

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/scenarios/internal/formula"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/scenarios/internal/units"
)

// constants holds the units that an expression may name, in hours or per hour.
var constants = []struct {
	name  string
	value float64
}{
	{"ns", time.Nanosecond.Hours()}, {"us", time.Microsecond.Hours()}, {"ms", time.Millisecond.Hours()}, {"s", time.Second.Hours()},
	{"minute", time.Minute.Hours()}, {"h", 1}, {"d", 24}, {"y", 8760}, {"FIT", 1e-9}, {"pi", math.Pi},
}

// textKeys holds the keys whose values are text, however much one looks like a time.
var textKeys = []string{"name", "node", "description", "from", "to", "task"}

// evaluator returns what evaluates expressions in the scenario's keys, with defaults and
// inheritance filled in. Every time is in hours, and every rate is per hour.
func (s *Scenario) evaluator() *formula.Evaluator {
	whole := s.filledIn()
	whole.TimeUnit, whole.Claims, whole.spelledOut = time.Hour, nil, true
	root := scenarioKeys.write(whole, whole, &Scenario{})
	root.Put("time_unit", tree.Text("1"+units.Symbol(s.unit())))
	for _, c := range constants {
		root.Put(c.name, tree.Number(units.FormatNumber(c.value)))
	}
	text := map[*tree.Value]bool{}
	root.Walk(func(v *tree.Value) {
		for _, e := range v.Entries {
			if slices.Contains(textKeys, e.Key) {
				text[e.Value] = true
			}
		}
	})
	return &formula.Evaluator{Root: root, Number: func(v *tree.Value) (float64, bool) {
		if text[v] {
			return 0, false
		}
		return quantity(v)
	}}
}

// quantity reads a value as the forms write it.
func quantity(v *tree.Value) (float64, bool) {
	if x, err := strconv.ParseFloat(strings.TrimSuffix(v.Text, "K"), 64); err == nil {
		return x, true
	}
	if hours, err := units.Hours(v.Text, time.Hour); err == nil {
		return hours, true
	}
	if perHour, err := units.Rate(v.Text); err == nil {
		return perHour, true
	}
	hertz, err := clock.read(nil, v)
	return hertz * time.Hour.Seconds(), err == nil
}

// filledIn returns a copy in which the keys hold what is in effect. It passes over what a
// design has yet to choose.
func (s *Scenario) filledIn() *Scenario {
	whole := *s
	whole.MissionHours, whole.TimesHours, whole.Components = s.Mission(), s.Times(), slices.Clone(s.Components)
	for i := range whole.Components {
		whole.Components[i].Count = max(whole.Components[i].Count, 1)
	}
	whole.Faults, whole.Recovery = *s.Faults.filledIn(), firstKernel(s.Recovery)
	nodes, nodeNames, _, err := s.rosters()
	if err != nil {
		return &whole
	}
	if system, _, err := s.resolve(); err == nil {
		whole.Horizon = system.Horizon
	}
	whole.Nodes, whole.Tasks = slices.Clone(nodes), slices.Clone(s.Tasks)
	for i := range whole.Nodes {
		n := &whole.Nodes[i]
		n.Faults, n.Recovery, n.Level = cmp.Or(n.Faults, &s.Faults).filledIn(), firstKernel(n.Recovery, s.Recovery), n.chosenLevel()
		n.Cores = max(n.Cores, 1)
	}
	for i := range whole.Tasks {
		t, n := &whole.Tasks[i], &Node{Faults: &whole.Faults, Recovery: whole.Recovery}
		if at, err := home(t, nodes, nodeNames); err == nil {
			n = &whole.Nodes[at]
			if x, err := n.Execution(t, n.Level); err == nil {
				t.fillInWorkload(x.WCET)
				t.FailureProbability = x.FailureProbability
			}
		}
		t.Node, t.Deadline, t.Frequency = n.Name, cmp.Or(t.Deadline, t.Period), cmp.Or(t.Frequency, 1)
		t.Outcomes, t.Recovery = cmp.Or(t.Outcomes, n.Faults.Outcomes), firstKernel(t.Recovery, n.Recovery)
	}
	return &whole
}

func (f Faults) filledIn() *Faults {
	f.Outcomes = cmp.Or(f.Outcomes, new(faults.AlwaysDUE()))
	return &f
}

// firstKernel returns the first kernel that is set, with its defaults filled in.
func firstKernel(candidates ...kernels.Kernel) kernels.Kernel {
	for _, k := range candidates {
		if tem, ok := byValue(k).(kernels.TEM); ok && tem.Coverage == nil {
			tem.Coverage = &kernels.Coverage{Trap: 1, DUE: 1, SDC: 1}
			return tem
		} else if byValue(k) != nil {
			return k
		}
	}
	return kernels.None{}
}
