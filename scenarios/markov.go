package scenarios

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/scenarios/internal/shape"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/scenarios/internal/units"
)

const (
	maxStates      = 10_000
	maxTransitions = 100_000
	maxSteps       = 1e15
)

// Markov is a user's own Markov chain. A state that cannot be left is absorbing, and
// every state that can be reached must be able to reach one. [Markov.Chain] returns
// it with its states numbered.
type Markov struct {
	// Time is "continuous", which is the default, or "discrete".
	Time string
	// Steps is the mission of a discrete chain.
	Steps int
	// States, if set, lists every state. Otherwise the transitions name them.
	States []string
	// Initial is the distribution at time 0.
	Initial []Start
	// Transitions has at most one item for a pair of states. In a discrete chain,
	// those from one state, with that to itself, sum to one, unless there are none.
	Transitions []Transition
	// Matrix may replace a discrete chain's Transitions. It has a row for each of
	// States, which holds the probabilities of going from there to each.
	Matrix [][]float64
	// Failed lists the absorbing states that count as failure. Empty means all.
	Failed []string
}

// Start is the probability that a chain starts in a state.
type Start struct {
	State       string
	Probability float64
}

// Transition has a Rate in a continuous chain, and a Probability in a discrete one.
type Transition struct {
	From, To    string
	Rate        faults.PerHour
	Probability float64
}

// IsDiscrete reports whether m is a chain that moves in steps. It accepts nil.
func (m *Markov) IsDiscrete() bool { return m != nil && m.Time == "discrete" }

var markovKeys = record[Markov]{
	field("time", choice("kind of time", []string{"continuous", "discrete"}), func(m *Markov) *string { return &m.Time }),
	field("steps", stepsForm, func(m *Markov) *int { return &m.Steps }),
	field("states", filled(nameForm, maxStates), func(m *Markov) *[]string { return &m.States }),
	field("initial", initialForm, func(m *Markov) *[]Start { return &m.Initial }).required("ok"),
	field("transitions", filled(transitionForm, maxTransitions), func(m *Markov) *[]Transition { return &m.Transitions }),
	field("matrix", filled(filled(probability, maxStates), maxStates), func(m *Markov) *[][]float64 { return &m.Matrix }),
	field("failed", filled(nameForm, maxStates), func(m *Markov) *[]string { return &m.Failed }),
}

var transitionKeys = record[Transition]{
	field("from", nameForm, func(t *Transition) *string { return &t.From }).required("ok"),
	field("to", nameForm, func(t *Transition) *string { return &t.To }).required("down"),
	field("rate", faultRate, func(t *Transition) *faults.PerHour { return &t.Rate }),
	field("probability", probability, func(t *Transition) *float64 { return &t.Probability }),
}

// stepsForm is a whole number that may exceed those of the other keys.
var stepsForm = func() form[int] {
	f := integer(1, maxSteps)
	f.read = func(s *Scenario, v *tree.Value) (int, error) {
		n, err := magnitude.read(s, v)
		if err == nil {
			err = inRange(n == math.Floor(n) && n <= maxSteps, units.FormatNumber(n), "a whole number from 1 to 1e15")
		}
		return int(n), err
	}
	return f
}()

// transitionForm insists on a rate or a probability, even one of zero.
var transitionForm = func() form[Transition] {
	plain := transitionKeys.form(Transition{})
	f := plain
	f.read = func(s *Scenario, v *tree.Value) (Transition, error) {
		t, err := plain.read(s, v)
		if err == nil && v.Get("rate") == nil && v.Get("probability") == nil {
			err = errors.New("the transition has no weight; add one, as in rate: 1e-4/h or, in a discrete chain, probability: 0.1")
		}
		return t, err
	}
	f.write = func(s *Scenario, t Transition) *tree.Value {
		v := plain.write(s, t)
		switch {
		case t.Rate != 0 || t.Probability != 0:
		case s.Markov.IsDiscrete():
			v.Put("probability", probability.write(s, 0))
		default:
			v.Put("rate", faultRate.write(s, 0))
		}
		return v
	}
	return f
}()

// initialForm is a state's name, or a map from states to their probabilities.
var initialForm = form[[]Start]{
	shape: shape.Either(nameForm.shape, shape.Table(*shape.Optional(probability.shape))),
	read: func(s *Scenario, v *tree.Value) (starts []Start, err error) {
		if v.Kind == tree.Scalar {
			return []Start{{strings.TrimSpace(v.Text), 1}}, nil
		}
		if v.Kind != tree.Map {
			return nil, wrongType(v, "a state's name, or a map such as {ok: 0.9, degraded: 0.1}")
		}
		for _, e := range v.Entries {
			if e.Value.Kind == tree.Null {
				continue
			}
			p, err := probability.read(s, e.Value)
			if err != nil {
				return nil, tree.Under(e.Key, err)
			}
			starts = append(starts, Start{strings.TrimSpace(e.Key), p})
		}
		return starts, nil
	},
	write: func(s *Scenario, starts []Start) *tree.Value {
		if len(starts) == 1 && starts[0].Probability == 1 {
			return tree.Text(starts[0].State)
		}
		v := &tree.Value{Kind: tree.Map}
		for _, start := range starts {
			v.Entries = append(v.Entries, tree.Entry{Key: start.State, Value: probability.write(s, start.Probability)})
		}
		return v
	},
	check: func(starts []Start) error {
		if len(starts) > maxStates {
			return fmt.Errorf("this names %d states, and the limit is %d; remove some", len(starts), maxStates)
		}
		for _, start := range starts {
			if err := nameForm.check(start.State); err != nil {
				return err
			}
			if err := probability.check(start.Probability); err != nil {
				return tree.Under(start.State, err)
			}
		}
		return nil
	},
}

// checkMarkov checks the chain, and the keys that only a continuous one takes.
func (s *Scenario) checkMarkov() (Chain, []string, error) {
	for _, name := range []string{"mission", "times", "requirement"} {
		if s.Markov.IsDiscrete() && s.gives(name) {
			return Chain{}, nil, tree.Under(name, errors.New("a discrete chain counts steps, not hours; remove the key, and give the mission as markov.steps"))
		}
	}
	chain, warnings, err := s.Markov.resolve()
	return chain, warnings, tree.Under("markov", err)
}
