package crosscheck

import (
	"slices"

	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios/internal/restate"
	"github.com/upset/upset/sim/components"
	"github.com/upset/upset/sim/estimate"
)

// describeChain sets up both sides for a Markov chain.
func (m *model) describeChain() {
	markov := m.scenario.Markov
	chain, formula := markov.Chain(), restate.Markov(markov)
	simulated := &components.Chain{Discrete: markov.IsDiscrete(), Initial: chain.Initial, Failed: chain.Failed, Mission: m.report.MissionHours, Times: m.times}
	if simulated.Discrete {
		simulated.Mission = float64(markov.Steps)
	}
	for _, move := range chain.Moves {
		simulated.Moves = append(simulated.Moves, components.Move(move))
	}
	m.simulate = simulated.Run

	n, times := len(chain.States), m.withMission(simulated.Mission)
	at, untimed := formula.At(times...)
	if untimed != nil {
		at = slices.Repeat([][]float64{make([]float64, n)}, len(times))
	}
	end, unended := formula.Absorption()
	if unended != nil {
		end.Probability, end.Sojourn = make([]float64, n), make([]float64, n)
	}
	share := func(t float64, failed bool) (sum float64) {
		for i, p := range at[slices.Index(times, t)] {
			if chain.Failed[i] == failed {
				sum += p
			}
		}
		return min(sum, 1)
	}
	m.evaluateExact(func(give func(entry, float64, error)) {
		give(m.list(results.System, "", -1, estimate.Failure), share(simulated.Mission, true), untimed)
		give(m.list(results.System, "", -1, components.MTTF), end.MeanTime, unended)
		for i, name := range chain.States {
			give(m.list(results.State, name, i, components.Probability), at[slices.Index(times, simulated.Mission)][i], untimed)
			if chain.Absorbing[i] {
				give(m.list(results.State, name, i, components.Absorption), end.Probability[i], unended)
			} else {
				give(m.list(results.State, name, i, components.Sojourn), end.Sojourn[i], unended)
			}
		}
		for i, t := range m.times {
			give(m.listTime(i, estimate.Failure), share(t, true), untimed)
			give(m.listTime(i, components.Reliability), share(t, false), untimed)
		}
	})
}
