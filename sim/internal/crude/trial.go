package crude

import (
	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/parallel"
	"github.com/upset/upset/sim/internal/stats"
)

// trial is the counts of one trial, less those of its tasks' clean jobs.
type trial struct {
	all      []counts
	allBusy  []float64
	failures int64

	// The track that is running, its parts of all and allBusy, and which counts are in use.
	first, firstProcessor int
	busy                  []float64
	tasks                 []engine.Task
	counts                []counts
	touched               []int32
}

type counts struct {
	ended   [4]int64
	ran     [faults.Trap]int64 // a trap counts as a DUE
	touched bool
}

func (c *counts) outcomes() stats.Vector {
	return stats.Vector{float64(c.ended[engine.SDC]), float64(c.ended[engine.DUE]), float64(c.ended[engine.Miss])}
}

func (c *counts) executions() stats.Vector {
	return stats.Vector{float64(c.ran[faults.Benign]), float64(c.ran[faults.SDC]), float64(c.ran[faults.DUE])}
}

func newTrial(m *Model) trial {
	tasks, processors := m.first[len(m.tracks)], m.firstProcessor[len(m.tracks)]
	return trial{all: parallel.Private[counts](tasks, tasks), allBusy: parallel.Private[float64](processors, processors), touched: parallel.Private[int32](0, tasks)}
}

func (t *trial) enter(m *Model, node int) {
	t.first, t.tasks, t.counts = m.first[node], m.tracks[node].Tasks, t.all[m.first[node]:]
	t.firstProcessor, t.busy = m.firstProcessor[node], t.allBusy[m.firstProcessor[node]:m.firstProcessor[node+1]]
}

// Ended implements [engine.Observer].
func (t *trial) Ended(end *engine.End) bool {
	t.count(end, 1)
	return true
}

func (t *trial) count(end *engine.End, sign int64) {
	c, clean := &t.counts[end.Task], &t.tasks[end.Task].Clean
	if !c.touched {
		c.touched, t.touched = true, append(t.touched, end.Task)
	}
	c.ended[end.Outcome&3] += sign
	c.ran[faults.Benign] += sign * int64(end.Ran[faults.Benign]-clean.Ran[faults.Benign])
	c.ran[faults.SDC] += sign * int64(end.Ran[faults.SDC])
	c.ran[faults.DUE] += sign * int64(end.Ran[faults.DUE]+end.Ran[faults.Trap])
	t.busy[t.tasks[end.Task].Processor] += float64(sign * int64(end.Busy-clean.Busy))
	if end.Outcome != engine.Correct {
		t.failures += sign
	}
}

// leave moves the node's counts to the tally.
func (t *trial) leave(tally *Tally) {
	for _, i := range t.touched {
		c, sums := &t.counts[i], &tally.tasks[t.first+int(i)]
		sums.outcomes.Add(c.outcomes())
		sums.executions.Add(c.executions())
		*c = counts{}
	}
	for p, busy := range t.busy {
		sums := &tally.nodes[t.firstProcessor+p]
		sums.busy, sums.squares, t.busy[p] = sums.busy+busy, sums.squares+busy*busy, 0
	}
	t.touched = t.touched[:0]
}

func (t *trial) close(m *Model, tally *Tally) {
	if (m.base.failures+t.failures > 0) != (m.base.failures > 0) {
		tally.changed++
	}
	t.failures = 0
}
