package crude

import (
	"math"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/parallel"
	"github.com/upset/upset/sim/internal/stats"
)

// Tally sums how trials differ from the fault-free one.
type Tally struct {
	Trials, Work int64

	model *Model
	// system and tracks hold the trials that hit, less those that would if all were fault-free.
	system hits
	tracks []hits
	tasks  []taskSums
	nodes  []nodeSums
}

type taskSums struct {
	// violations is kept only for a task that tolerates some failures.
	outcomes, violations, executions stats.Moments
	hits                             hits
}

type nodeSums struct{ busy, squares float64 }

// Reset empties the tally.
func (t *Tally) Reset(m *Model) {
	if t.model != m {
		tasks, nodes := len(m.base.all), len(m.base.allBusy)
		t.model, t.tasks, t.nodes = m, parallel.Private[taskSums](tasks, tasks), parallel.Private[nodeSums](nodes, nodes)
		t.tracks = parallel.Private[hits](len(m.tracks), len(m.tracks))
	}
	t.Trials, t.Work, t.system = 0, 0, hits{}
	clear(t.tracks)
	clear(t.tasks)
	clear(t.nodes)
}

// Merge adds the trials of other.
func (t *Tally) Merge(other *Tally) {
	t.Trials += other.Trials
	t.Work += other.Work
	t.system.merge(other.system)
	for i := range t.tracks {
		t.tracks[i].merge(other.tracks[i])
	}
	for i := range t.tasks {
		t.tasks[i].hits.merge(other.tasks[i].hits)
		t.tasks[i].outcomes.Merge(&other.tasks[i].outcomes)
		t.tasks[i].violations.Merge(&other.tasks[i].violations)
		t.tasks[i].executions.Merge(&other.tasks[i].executions)
	}
	for i, n := range other.nodes {
		t.nodes[i].busy += n.busy
		t.nodes[i].squares += n.squares
	}
}

func (h *hits) merge(other hits) {
	for m := range h {
		h[m] += other[m]
	}
}

// Failure estimates the probability that some job of some track's window fails.
func (t *Tally) Failure(level stats.Level) stats.Interval {
	return exactIf(t.model.hazard == 0, t.binomial(level, failures{within: t.model.base.failures}, t.system, engine.Some))
}

// Estimate estimates a target of one track. Unless its measure is Mean, it must be of every violation.
func (t *Tally) Estimate(level stats.Level, node int, target engine.Target) stats.Interval {
	var i stats.Interval
	switch task := t.model.first[node] + int(target.Task); {
	case target.Measure == engine.Mean:
		i = t.jobs(level, node, target)
	case target.Task == engine.AnyTask:
		i = t.binomial(level, t.model.base.tracks[node], t.tracks[node], target.Measure)
	default:
		i = t.binomial(level, t.model.base.all[task].failures, t.tasks[task].hits, target.Measure)
	}
	return exactIf(t.model.tracks[node].Hazard() == 0, i)
}

func (t *Tally) binomial(level stats.Level, base failures, change hits, m engine.Measure) stats.Interval {
	return level.Binomial(float64(base.hits()[m]*t.Trials+change[m]), float64(t.Trials))
}

// jobs estimates the share of a task's jobs that hit a target.
func (t *Tally) jobs(level stats.Level, node int, target engine.Target) stats.Interval {
	i, task, n := t.model.first[node]+int(target.Task), &t.model.tracks[node].Tasks[target.Task], float64(t.Trials)
	w, jobs := selector(target.Outcomes), float64(task.Jobs)
	sums, faultFree := &t.tasks[i].outcomes, t.model.base.all[i].outcomes().Dot(w)
	if target.Violations && task.Tolerated > 0 {
		sums, faultFree = &t.tasks[i].violations, t.model.base.all[i].violations().Dot(w)
	}
	mean, variance := sums.Mean(w, n)
	if faultFree > 0 {
		variance = max(variance, 1/(n*n)) // even if no trial has differed, the next one may
	}
	p := (faultFree + mean) / jobs
	return level.Clustered(p, variance/(jobs*jobs), n, n*jobs)
}

func selector(outcomes engine.Outcomes) (w stats.Vector) {
	for i, o := range [...]engine.Outcome{engine.SDC, engine.DUE, engine.Miss} {
		if outcomes.Has(o) {
			w[i] = 1
		}
	}
	return w
}

// Executions estimates the share of a task's finished executions that are of a
// class, counting a trap as a DUE. It returns false if none finished.
func (t *Tally) Executions(level stats.Level, node, task int, class faults.Class) (stats.Interval, bool) {
	i, track, n := t.model.first[node]+task, t.model.tracks[node], float64(t.Trials)
	sums, means := &t.tasks[i].executions, t.model.base.all[i].executions()
	for c := range means {
		means[c] += sums.Sum[c] / n
	}
	total := means.Dot(stats.Vector{1, 1, 1})
	if !(total > 0) {
		return stats.Interval{}, false
	}
	// A ratio of means: its variance is that of the class's count less the share of all.
	share := means[class] / total
	w := stats.Vector{-share, -share, -share}
	w[class] = (means[(class+1)%3] + means[(class+2)%3]) / total
	_, variance := sums.Mean(w, n)
	odds := track.Tasks[task].Own.Odds.P
	odds[faults.DUE] += odds[faults.Trap]
	certain := odds[faults.DUE]+odds[faults.SDC] == 0 || class != faults.Benign && odds[class] == 0
	return exactIf(certain, level.Clustered(share, variance/(total*total), n, n*total)), true
}

// Utilization estimates the busy time of a track's processor as a share of the horizon.
func (t *Tally) Utilization(level stats.Level, node, processor int, horizon time.Duration) stats.Interval {
	n, h, p := float64(t.Trials), float64(horizon), t.model.firstProcessor[node]+processor
	mean, variance := stats.Mean(t.nodes[p].busy, t.nodes[p].squares, n)
	i := level.Normal((t.model.base.allBusy[p]+mean)/h, math.Sqrt(variance)/h)
	// Trials of a kind not yet seen could each move the busy time by a whole horizon.
	i.Low, i.High = max(0, i.Low-level.Unseen(n)), i.High+level.Unseen(n)
	return exactIf(t.model.tracks[node].Hazard() == 0, i)
}

func exactIf(certain bool, i stats.Interval) stats.Interval {
	if certain {
		return stats.Exactly(i.Value)
	}
	return i
}
