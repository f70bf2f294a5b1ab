package design

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/ma"
	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/internal/restate"
	"github.com/upset/upset/scenarios/internal/wear"
	"github.com/upset/upset/sim"
)

// mttfThreshold returns the least acceptable MTTF in hours, or zero.
func mttfThreshold(s *scenarios.Scenario) float64 {
	if s.Lifetime == nil {
		return 0
	}
	return s.Lifetime.MTTFHours
}

// prolong lowers frequencies until the MTTF meets the threshold, and allocates again
// for the slack that is left. Under GRIS that can change the order, and with it the
// MTTF, so the two take turns. Each turn but the last lowers a frequency.
func (m scheme) prolong(ctx context.Context, s *scenarios.Scenario, frames []frame) ([]frame, error) {
	aging, err := wear.New(s)
	if err != nil {
		return nil, err
	}
	var lasting []scenarios.Task // the latest order and frequencies that met the threshold
	for {
		before := slices.Clone(s.Tasks)
		hours, err := reduceFrequencies(ctx, s, aging)
		switch {
		case err != nil:
			return nil, err
		case hours < mttfThreshold(s) && lasting == nil:
			return nil, shortLived(s, aging)
		case hours < mttfThreshold(s):
			s.Tasks = lasting
			return m.hold(ctx, s)
		case slices.EqualFunc(before, s.Tasks, func(a, b scenarios.Task) bool { return a.Frequency == b.Frequency }):
			return frames, nil
		}
		lasting = slices.Clone(s.Tasks)
		if frames, err = m.arrange(ctx, s); err != nil {
			return nil, err
		}
	}
}

// hold allocates as arrange does, but leaves the tasks in their present order.
func (m scheme) hold(ctx context.Context, s *scenarios.Scenario) ([]frame, error) {
	scratch := *s
	scratch.Tasks = slices.Clone(s.Tasks)
	frames, err := m.arrange(ctx, &scratch)
	for i := range frames {
		frames[i].held = !slices.IsSorted(frames[i].Order)
		slices.Sort(frames[i].Order)
		slices.Sort(frames[i].Protected)
	}
	return frames, err
}

// reduceFrequencies runs Algorithm 2 on s, and returns the MTTF that it reaches.
func reduceFrequencies(ctx context.Context, s *scenarios.Scenario, aging *wear.Model) (hours float64, err error) {
	system, _, err := s.System()
	if err != nil {
		return 0, err
	}
	platform := ma.Platform{Watts: aging.Watts, MTTFHours: func(attempt analytic.System) (float64, []float64, error) {
		for n, node := range attempt.Nodes {
			for i, t := range node.Tasks {
				system.Nodes[n].Tasks[i].Frequency = t.Frequency
			}
		}
		return lives(system, aging)
	}}
	for _, n := range s.Nodes {
		platform.Frequencies = append(platform.Frequencies, n.Frequencies)
	}
	reduced, hours, err := ma.ReduceFrequencies(ctx, restate.System(system), platform, mttfThreshold(s))
	if err != nil {
		return 0, err
	}
	frequencies := make(map[string]float64, len(s.Tasks))
	for _, node := range reduced.Nodes {
		for _, t := range node.Tasks {
			frequencies[t.Name] = t.Frequency
		}
	}
	for i := range s.Tasks {
		s.Tasks[i].Frequency = frequencies[s.Tasks[i].Name]
	}
	return hours, nil
}

// lives returns the MTTF of the system and of each node. A node that is too hot for
// the model has none, which a lower frequency may mend.
func lives(system *sim.System, aging *wear.Model) (systemHours float64, nodeHours []float64, err error) {
	figures, refused := aging.Integrate(system)
	for n, node := range figures.Nodes {
		if _, tooHot := errors.AsType[*scenarios.Error](refused[n]); tooHot {
			node.MTTFHours, figures.MTTFHours = 0, 0
		} else if refused[n] != nil {
			return 0, nil, refused[n]
		}
		nodeHours = append(nodeHours, node.MTTFHours)
	}
	return figures.MTTFHours, nodeHours, nil
}

// shortLived explains why s, the best attempt, misses the threshold.
func shortLived(s *scenarios.Scenario, aging *wear.Model) error {
	figures, err := aging.Evaluate(s)
	if err != nil {
		return err
	}
	weakest := 0
	for n, node := range figures.Nodes {
		if node.MTTFHours < figures.Nodes[weakest].MTTFHours {
			weakest = n
		}
	}
	node, why := &s.Nodes[weakest], "it has no lower frequencies"
	for _, t := range s.Tasks {
		runs := t.Node == node.Name || len(s.Nodes) == 1
		if runs && slices.ContainsFunc(node.Frequencies, func(f float64) bool { return f < cmp.Or(t.Frequency, 1) }) {
			why = "slowing it further misses the deadline or does not help"
		}
	}
	return infeasible(fmt.Sprintf("the lifetime binds: the MTTF must be %s, and the nearest is %s; node %q wears out first, and %s",
		years(mttfThreshold(s)), years(figures.MTTFHours), node.Name, why))
}

func agingFacts(s *scenarios.Scenario) ([]results.Fact, error) {
	if s.Lifetime == nil {
		return nil, nil
	}
	aging, err := wear.New(s)
	if err != nil {
		return nil, err
	}
	figures, err := aging.Evaluate(s)
	if err != nil {
		return nil, err
	}
	var facts []results.Fact
	for _, n := range figures.Nodes {
		facts = append(facts, results.Fact{Label: "wear of " + n.Name, Text: fmt.Sprintf(
			"%.4g J in a horizon, a peak of %.1f °C, an MTTF of %s", n.Joules, n.PeakCelsius, years(n.MTTFHours))})
	}
	text := years(figures.MTTFHours)
	if threshold := mttfThreshold(s); threshold > 0 {
		text += ", which meets the threshold of " + years(threshold)
	}
	return append(facts, results.Fact{Label: "system MTTF", Text: text}), nil
}

// years writes an MTTF, in hours where it is below two years.
func years(hours float64) string {
	const year = 8760
	switch {
	case math.IsInf(hours, 1):
		return "unlimited length"
	case hours < 2*year:
		return fmt.Sprintf("%.5g hours", hours)
	}
	return fmt.Sprintf("%.4g years", hours/year)
}
