package crude

import (
	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/parallel"
	"github.com/upset/upset/sim/internal/stats"
)

// trial is the counts of one trial, less those of its tasks' clean jobs.
type trial struct {
	all     []counts
	allBusy []float64
	// tracks holds the failures of each track, and failures those of every window.
	tracks   []failures
	failures int64

	// The track that is running, its parts of all and allBusy, and which counts are in use.
	node, first, firstProcessor int
	track                       *engine.Track
	busy                        []float64
	counts                      []counts
	touched                     []int32
}

// counts are those of a task's jobs in the window.
type counts struct {
	// ended is by outcome, and so is tolerated, of the failures that are no violations.
	ended, tolerated [4]int64
	ran              [faults.Trap]int64 // a trap counts as a DUE
	failures
	touched bool
}

// failures counts the violations, within the window and before it.
type failures struct{ within, before int64 }

// hits returns 1 for each measure that these failures make a hit, and otherwise 0.
func (f failures) hits() (h hits) {
	if f.within > 0 {
		h[engine.Some] = 1
	}
	if f.within > 0 && f.before == 0 {
		h[engine.First] = 1
	}
	return h
}

// hits counts trials, by measure.
type hits [engine.First + 1]int64

// add counts how a trial differs from the fault-free one, given the failures of that and the difference.
func (h *hits) add(base, change failures) {
	if change == (failures{}) {
		return
	}
	was, is := base.hits(), failures{base.within + change.within, base.before + change.before}.hits()
	for m := range h {
		h[m] += is[m] - was[m]
	}
}

func (c *counts) outcomes() stats.Vector {
	return stats.Vector{float64(c.ended[engine.SDC]), float64(c.ended[engine.DUE]), float64(c.ended[engine.Miss])}
}

func (c *counts) violations() stats.Vector {
	v := c.outcomes()
	return stats.Vector{v[0], v[1] - float64(c.tolerated[engine.DUE]), v[2] - float64(c.tolerated[engine.Miss])}
}

func (c *counts) executions() stats.Vector {
	return stats.Vector{float64(c.ran[faults.Benign]), float64(c.ran[faults.SDC]), float64(c.ran[faults.DUE])}
}

func newTrial(m *Model) trial {
	tracks := len(m.tracks)
	tasks, processors := m.first[tracks], m.firstProcessor[tracks]
	return trial{
		all: parallel.Private[counts](tasks, tasks), allBusy: parallel.Private[float64](processors, processors),
		tracks: parallel.Private[failures](tracks, tracks), touched: parallel.Private[int32](0, tasks),
	}
}

func (t *trial) enter(m *Model, node int) {
	t.node, t.track, t.first, t.counts = node, m.tracks[node], m.first[node], t.all[m.first[node]:]
	t.firstProcessor, t.busy = m.firstProcessor[node], t.allBusy[m.firstProcessor[node]:m.firstProcessor[node+1]]
}

// Ended implements [engine.Observer].
func (t *trial) Ended(end *engine.End) bool {
	t.count(end, 1)
	return true
}

func (t *trial) count(end *engine.End, sign int64) {
	c, task := &t.counts[end.Task], &t.track.Tasks[end.Task]
	if !c.touched {
		c.touched, t.touched = true, append(t.touched, end.Task)
	}
	if !t.track.Observes(end.Job) {
		if end.Outcome != engine.Correct && end.Job < t.track.Window[0] && !end.Tolerated {
			c.before += sign
			if !end.BestEffort {
				t.tracks[t.node].before += sign
			}
		}
		return
	}
	c.ended[end.Outcome&3] += sign
	c.ran[faults.Benign] += sign * int64(end.Ran[faults.Benign]-task.Clean.Ran[faults.Benign])
	c.ran[faults.SDC] += sign * int64(end.Ran[faults.SDC])
	c.ran[faults.DUE] += sign * int64(end.Ran[faults.DUE]+end.Ran[faults.Trap])
	t.busy[task.Processor] += float64(sign * int64(end.Busy-task.Clean.Busy))
	switch {
	case end.Outcome == engine.Correct:
	case end.Tolerated:
		c.tolerated[end.Outcome&3] += sign
	case end.BestEffort:
		c.within += sign
	default:
		c.within += sign
		t.tracks[t.node].within += sign
		t.failures += sign
	}
}

// leave moves the track's counts to the tally.
func (t *trial) leave(tally *Tally) {
	base := &tally.model.base
	for _, i := range t.touched {
		c, sums := &t.counts[i], &tally.tasks[t.first+int(i)]
		sums.outcomes.Add(c.outcomes())
		if t.track.Tasks[i].Tolerated > 0 {
			sums.violations.Add(c.violations())
		}
		sums.executions.Add(c.executions())
		sums.hits.add(base.all[t.first+int(i)].failures, c.failures)
		*c = counts{}
	}
	for p, busy := range t.busy {
		sums := &tally.nodes[t.firstProcessor+p]
		sums.busy += busy
		sums.squares += busy * busy
	}
	clear(t.busy)
	tally.tracks[t.node].add(base.tracks[t.node], t.tracks[t.node])
	t.tracks[t.node], t.touched = failures{}, t.touched[:0]
}

func (t *trial) close(tally *Tally) {
	tally.system.add(failures{within: tally.model.base.failures}, failures{within: t.failures})
	t.failures = 0
}
