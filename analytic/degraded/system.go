package degraded

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/internal/prob"
)

const (
	maxMortal = 8
	// maxCounts bounds the votes counted, over all the ways that the nodes can fare.
	maxCounts = 2e6
)

// failure sums over the ways that the mortal nodes can fare. Given one, jobs fail independently.
func (s *System) failure(polls []poll, lives []life) Value {
	var mortal []int
	for n, node := range s.Nodes {
		if slices.ContainsFunc(node.Tasks, shares) {
			return Value{Err: errors.New("tasks that share their recoveries do not fail independently")}
		}
		if s.deathRate(n) > 0 && len(node.Tasks) > 0 {
			mortal = append(mortal, n)
		}
	}
	if len(mortal) > maxMortal || math.Pow(3, float64(len(mortal)))*float64(len(polls)) > maxCounts {
		return Value{Err: fmt.Errorf("%d nodes that can die, with %d tasks, are too many to sum over", len(mortal), len(polls))}
	}
	var (
		low, high float64
		walk      func(rest []int, weight float64)
	)
	given := slices.Clone(lives)
	walk = func(rest []int, weight float64) {
		if len(rest) > 0 {
			n := rest[0]
			for i, p := range [...]float64{lives[n].dead, lives[n].dying, lives[n].alive} {
				given[n] = [...]life{{dead: 1}, {dying: 1}, {alive: 1}}[i]
				walk(rest[1:], product(weight, p))
			}
			return
		}
		var least, most prob.Union
		for i := range polls {
			lower, upper := polls[i].bounds(given)
			least.Add(min(lower.failure(), 1), polls[i].jobs)
			most.Add(min(upper.failure(), 1), polls[i].jobs)
		}
		low, high = low+product(weight, least.P()), high+product(weight, most.P())
	}
	walk(mortal, 1)
	return between(low, high)
}

func shares(t analytic.Task) bool {
	return slices.Contains([]analytic.Kernel{analytic.SharedBudget, analytic.SharedSlack, analytic.SharedBlocks}, t.Recovery.Kernel)
}
