package crude

import (
	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/stats"
)

// trial is the counts of one trial, less those of its tasks' clean jobs.
type trial struct {
	all      []counts
	busy     []float64
	failures int64

	// The node that is running, its part of all, and which of those counts are in use.
	node, first int
	tasks       []engine.Task
	counts      []counts
	touched     []int32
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
	tasks := m.first[len(m.tracks)]
	return trial{all: make([]counts, tasks), busy: make([]float64, len(m.tracks)), touched: make([]int32, 0, tasks)}
}

func (t *trial) enter(m *Model, node int) {
	t.node, t.first, t.tasks, t.counts = node, m.first[node], m.tracks[node].Tasks, t.all[m.first[node]:]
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
	t.busy[t.node] += float64(sign * int64(end.Busy-clean.Busy))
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
	busy, sums := t.busy[t.node], &tally.nodes[t.node]
	sums.busy, sums.squares = sums.busy+busy, sums.squares+busy*busy
	t.touched, t.busy[t.node] = t.touched[:0], 0
}

func (t *trial) close(m *Model, tally *Tally) {
	if (m.base.failures+t.failures > 0) != (m.base.failures > 0) {
		tally.changed++
	}
	t.failures = 0
}
