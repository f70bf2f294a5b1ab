package scenarios

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/tree"
)

// rounding is how far from one the probabilities of a row may sum.
const rounding = 1e-9

// Chain is a [Markov] with its states numbered: in the order of its States, or else
// of their first mention in a transition. The slices but Moves have an item a state.
type Chain struct {
	States []string
	// Initial sums to one within rounding, and stands for its shares of that sum.
	Initial []float64
	// Moves holds the transitions above zero, in the file's order. In a discrete
	// chain it includes those from a state to itself, and the moves from one state
	// stand for their shares of their sum, which is one within rounding.
	Moves             []Move
	Absorbing, Failed []bool
}

// Move is a transition of a [Chain]. Weight is a rate an hour, or a probability.
type Move struct {
	From, To int
	Weight   float64
}

// Chain numbers the states of a chain that [Scenario.Check] has passed.
func (m *Markov) Chain() Chain {
	c, _, _ := m.resolve()
	return c
}

func (m *Markov) resolve() (c Chain, warnings []string, err error) {
	if err := m.checkKeys(); err != nil {
		return Chain{}, nil, err
	}
	states, err := m.roster()
	if err != nil {
		return Chain{}, nil, err
	}
	c.States = states.names
	if len(m.Matrix) > 0 {
		c.Moves, err = m.matrixMoves()
	} else {
		c.Moves, err = m.listedMoves(states)
	}
	if err != nil {
		return Chain{}, nil, err
	}
	c.Absorbing = slices.Repeat([]bool{true}, len(c.States))
	for _, move := range c.Moves {
		c.Absorbing[move.From] = c.Absorbing[move.From] && move.From == move.To
	}
	if c.Initial, err = m.distribution(states); err != nil {
		return Chain{}, nil, tree.Under("initial", err)
	}
	if c.Failed, err = m.failures(states, c.Absorbing); err != nil {
		return Chain{}, nil, tree.Under("failed", err)
	}
	warnings, err = m.checkReach(c)
	return c, warnings, err
}

// checkKeys checks that the keys suit the kind of time, and each other.
func (m *Markov) checkKeys() error {
	switch discrete := m.IsDiscrete(); {
	case !discrete && len(m.Matrix) > 0:
		return tree.Under("matrix", errors.New("only a discrete chain takes a matrix; add time: discrete, or list transitions with rates"))
	case !discrete && m.Steps != 0:
		return tree.Under("steps", errors.New("only a discrete chain takes steps; add time: discrete, or give a mission"))
	case discrete && m.Steps == 0:
		return tree.Under("steps", errors.New("the key is missing; add it, as in steps: 1000"))
	case len(m.Matrix) > 0 && len(m.Transitions) > 0:
		return tree.Under("matrix", errors.New("the chain has transitions too; remove one of the two"))
	case len(m.Matrix) > 0 && len(m.States) == 0:
		return tree.Under("states", errors.New("the key is missing; name the matrix's rows, as in states: [ok, down]"))
	case len(m.Matrix) == 0 && len(m.Transitions) == 0:
		return tree.Under("transitions", errors.New("the key is missing; add it, as in transitions: [{from: ok, to: down, rate: 1e-4/h}]"))
	}
	return nil
}

func (m *Markov) roster() (roster, error) {
	r := roster{place: map[string]int{}}
	add := func(name string) (fresh bool) {
		if _, known := r.place[name]; known {
			return false
		}
		r.place[name], r.names = len(r.names), append(r.names, name)
		return true
	}
	for i, name := range m.States {
		if !add(name) {
			return r, tree.Under("states", tree.InItem(i, listedTwice(name)))
		}
	}
	if len(m.States) == 0 {
		for _, t := range m.Transitions {
			add(t.From)
			add(t.To)
		}
	}
	if len(r.names) > maxStates {
		return r, tree.Under("transitions", fmt.Errorf("the chain has %d states, and the limit is %d; merge some", len(r.names), maxStates))
	}
	return r, nil
}

func listedTwice(name string) error {
	return fmt.Errorf("%s is listed twice; remove one", hint.Quote(name))
}

func (m *Markov) distribution(states roster) ([]float64, error) {
	initial, sum, seen := make([]float64, len(states.names)), 0.0, map[int]bool{}
	for _, start := range m.Initial {
		i, err := states.find("state", start.State)
		if err == nil && seen[i] {
			err = listedTwice(start.State)
		}
		if err != nil {
			return nil, err
		}
		initial[i], sum, seen[i] = start.Probability, sum+start.Probability, true
	}
	if math.Abs(sum-1) > rounding {
		return nil, fmt.Errorf("the probabilities sum to %.12g; make them sum to 1", sum)
	}
	return initial, nil
}

func (m *Markov) failures(states roster, absorbing []bool) ([]bool, error) {
	if len(m.Failed) == 0 {
		return slices.Clone(absorbing), nil
	}
	failed := make([]bool, len(absorbing))
	for item, name := range m.Failed {
		i, err := states.find("state", name)
		switch {
		case err != nil:
		case failed[i]:
			err = listedTwice(name)
		case !absorbing[i]:
			err = fmt.Errorf("the chain can leave %s, and a failed state must be absorbing; remove the transitions from it", hint.Quote(name))
		}
		if err != nil {
			return nil, tree.InItem(item, err)
		}
		failed[i] = true
	}
	return failed, nil
}
