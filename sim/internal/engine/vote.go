package engine

import (
	"cmp"
	"slices"
	"time"

	"github.com/upset/upset/sim"
)

// Vote is a [sim.Vote] among a track's tasks.
type Vote struct {
	Replicas []int32
	Quorum   int
}

// ballot is one period of a vote, from the end of its first job to that of its last.
type ballot struct {
	vote    *Vote
	release time.Duration
	ended   [4]int32
	// lead is how the first replica's job ended, which is held back until all have.
	lead End
}

func (t *Track) addVotes(group *Group) {
	index := map[sim.TaskID]int32{}
	for i, id := range group.Tasks {
		index[id] = int32(i)
	}
	for _, v := range group.votes {
		vote := &Vote{Quorum: cmp.Or(v.Quorum, 1)}
		for _, id := range v.Replicas {
			vote.Replicas = append(vote.Replicas, index[id])
			t.Tasks[index[id]].Vote = vote
		}
	}
}

// Kin reports whether two jobs are one, or vote together.
func (t *Track) Kin(a, b int32) bool {
	vote := t.Tasks[t.Jobs[a].Task].Vote
	return a == b || vote != nil && vote == t.Tasks[t.Jobs[b].Task].Vote && t.Jobs[a].Release == t.Jobs[b].Release
}

// cast reports the end of a replica's job, and after the last of them the vote.
func (e *Engine) cast(v *Vote) {
	fresh := ballot{vote: v, release: e.track.Jobs[e.end.Job].Release}
	i, found := slices.BinarySearchFunc(e.ballots, fresh, func(a, b ballot) int {
		return cmp.Or(cmp.Compare(a.release, b.release), cmp.Compare(a.vote.Replicas[0], b.vote.Replicas[0]))
	})
	if !found {
		e.ballots = slices.Insert(e.ballots, i, fresh)
	}
	b := &e.ballots[i]
	b.ended[e.end.Outcome]++
	if e.end.Task == v.Replicas[0] {
		b.lead = e.end
	} else {
		e.end.Outcome, e.end.Tolerated = Correct, false
		e.tell()
	}
	if int(b.ended[Correct]+b.ended[SDC]+b.ended[DUE]+b.ended[Miss]) < len(v.Replicas) {
		return
	}
	e.end = b.lead
	e.end.Outcome = b.outcome()
	e.ballots = slices.Delete(e.ballots, i, i+1)
	e.judge(Voted)
}

func (b *ballot) outcome() Outcome {
	switch quorate := int(b.ended[Correct]+b.ended[SDC]) >= b.vote.Quorum; {
	case !quorate && b.ended[Miss] > 0:
		return Miss
	case !quorate:
		return DUE
	case b.ended[SDC] >= b.ended[Correct]:
		return SDC
	}
	return Correct
}
