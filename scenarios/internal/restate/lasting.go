package restate

import (
	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/degraded"
	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim"
)

// Degraded adds a system's deaths and votes to its restatement.
func Degraded(system *sim.System, model analytic.System) degraded.System {
	s := degraded.System{System: model, AgeHours: system.AgeHours}
	for _, n := range system.Nodes {
		s.DeathsPerHour = append(s.DeathsPerHour, float64(n.PermanentRate))
	}
	for _, v := range system.Votes {
		vote := degraded.Vote{Quorum: v.Quorum}
		for _, id := range v.Replicas {
			vote.Replicas = append(vote.Replicas, analytic.TaskID(id))
		}
		s.Votes = append(s.Votes, vote)
	}
	return s
}

func bursts(b faults.Bursts) degraded.Bursts {
	return degraded.Bursts{PerHour: float64(b.Rate), Length: b.Length, Factor: b.Factor}
}
