package restate

import (
	"github.com/upset/upset/analytic/markov"
	"github.com/upset/upset/scenarios"
)

// Markov restates a valid chain for the formulas. The states keep the numbers that
// [scenarios.Markov.Chain] gives them, and times are in hours or in steps.
func Markov(m *scenarios.Markov) markov.Chain {
	numbered := m.Chain()
	chain := markov.Chain{Discrete: m.IsDiscrete(), Initial: numbered.Initial}
	for _, move := range numbered.Moves {
		chain.Moves = append(chain.Moves, markov.Move(move))
	}
	return chain
}
