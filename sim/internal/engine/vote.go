package engine

import (
	"cmp"

	"github.com/upset/upset/sim"
)

// Vote is a [sim.Vote] among a track's tasks.
type Vote struct {
	Replicas []int32
	Quorum   int
	// first is the index of its first period's ballot.
	first int32
}

// ballot is one period of a vote.
type ballot struct {
	ended [4]int32
	// lead is how the first replica's job ended, which is held back until all have.
	lead End
}

func (t *Track) addVotes(group *Group) {
	index := map[sim.TaskID]int32{}
	for i, id := range group.Tasks {
		index[id] = int32(i)
	}
	for _, v := range group.votes {
		vote := &Vote{Quorum: cmp.Or(v.Quorum, 1), first: t.ballots}
		for _, id := range v.Replicas {
			vote.Replicas, t.Tasks[index[id]].Vote = append(vote.Replicas, index[id]), vote
		}
		t.ballots += int32(t.Tasks[vote.Replicas[0]].Jobs)
	}
}

// Kin reports whether two jobs are one, or vote together.
func (t *Track) Kin(a, b int32) bool {
	vote := t.Tasks[t.Jobs[a].Task].Vote
	return a == b || vote != nil && vote == t.Tasks[t.Jobs[b].Task].Vote && t.Jobs[a].Release == t.Jobs[b].Release
}

func (e *Engine) ballotOf(v *Vote, job int32) *ballot {
	return &e.coupled.ballots[v.first+e.coupled.period[job]]
}

// cast reports the end of a replica's job, and after the last of them the vote.
func (e *Engine) cast(v *Vote) {
	b := e.ballotOf(v, e.end.Job)
	if b.ended[e.end.Outcome]++; e.end.Task == v.Replicas[0] {
		b.lead = e.end
	} else {
		e.end.Outcome = Correct
		e.tell()
	}
	results := b.ended[Correct] + b.ended[SDC]
	if int(results+b.ended[DUE]+b.ended[Miss]) < len(v.Replicas) {
		return
	}
	switch e.end = b.lead; {
	case int(results) < v.Quorum && b.ended[Miss] > 0:
		e.end.Outcome = Miss
	case int(results) < v.Quorum:
		e.end.Outcome = DUE
	case b.ended[SDC] >= b.ended[Correct]:
		e.end.Outcome = SDC
	default:
		e.end.Outcome = Correct
	}
	e.tell()
}
