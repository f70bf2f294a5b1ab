package scenarios

import (
	"errors"
	"fmt"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/tree"
)

const (
	maxComponents = 1_000
	maxCount      = 1_000
	maxUnits      = 10_000
)

// Component is one or more identical units, which are new and working at time 0.
//
// Units fail independently, also while the system is down. The repair of a failed
// unit starts at once, whatever else has failed, takes an exponential time, and
// makes the unit new.
type Component struct {
	Name string
	// Count is the number of units. Zero means 1.
	Count int
	// FailureRate is that of each unit. Without Weibull, zero means that it never fails.
	FailureRate faults.PerHour
	// Weibull, if set, replaces FailureRate.
	Weibull *Weibull
	// RepairRate is one over the mean time of a repair. Zero means no repair.
	RepairRate faults.PerHour
}

// Weibull is a lifetime that exceeds the age t with probability exp(−(t/scale)^shape).
type Weibull struct {
	ScaleHours, Shape float64
}

var componentKeys = record[Component]{
	field("name", nameForm, func(c *Component) *string { return &c.Name }).required("unit"),
	field("count", integer(1, maxCount), func(c *Component) *int { return &c.Count }),
	field("weibull", pointer(weibullKeys.form(Weibull{})), func(c *Component) **Weibull { return &c.Weibull }),
	field("failure_rate", faultRate, func(c *Component) *faults.PerHour { return &c.FailureRate }).requiredWhen(lifeNeeded),
	field("repair_rate", faultRate, func(c *Component) *faults.PerHour { return &c.RepairRate }),
}

var weibullKeys = record[Weibull]{
	field("scale", missionHours, func(w *Weibull) *float64 { return &w.ScaleHours }).required("5e4h"),
	field("shape", number(within(0.1, 100), "from 0.1 to 100"), func(w *Weibull) *float64 { return &w.Shape }).required("1.5"),
}

func lifeNeeded(_ *Scenario, c *Component) error {
	if c.Weibull != nil {
		return nil
	}
	return errors.New("the key is missing; add it, as in failure_rate: 1e-5/h, or give weibull: {scale: 5e4h, shape: 1.5}")
}

// checkComponents checks the components and their structure.
func (s *Scenario) checkComponents() (warnings []string, err error) {
	known, err := distinct(s.Components, func(c *Component) string { return c.Name })
	if err != nil {
		return nil, tree.Under("components", err)
	}
	total := 0
	for i, c := range s.Components {
		if total += max(c.Count, 1); c.Weibull != nil && c.FailureRate != 0 {
			return nil, tree.Under("components", tree.InItem(i, tree.Under("weibull", errors.New("the component has a failure_rate too; remove one of the two"))))
		}
	}
	if total > maxUnits {
		return nil, tree.Under("components", fmt.Errorf("the counts sum to %d units, and the limit is %d; lower them", total, maxUnits))
	}
	if s.Structure == nil {
		return nil, tree.Under("structure", fmt.Errorf("the key is missing; add it, as in structure: {series: [%s]}", hint.Clip(known.names[0])))
	}
	walk := structureWalk{components: s.Components, known: known, uses: make([]use, len(s.Components))}
	if _, err := walk.check(s.Structure, false); err != nil {
		return nil, tree.Under("structure", err)
	}
	for i, u := range walk.uses {
		if u == unused {
			warnings = append(warnings, fmt.Sprintf("the structure does not use the component %s, so it has no effect; add it there, or remove it", hint.Quote(known.names[i])))
		}
	}
	return warnings, nil
}
