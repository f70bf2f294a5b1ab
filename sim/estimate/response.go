package estimate

import (
	"math"
	"slices"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/crude"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/stats"
)

// ResponseTimes is what plain trials of the horizon saw of the times from the release of a
// task's jobs to their end. A job that is aborted has none.
type ResponseTimes struct {
	// Jobs counts those observed, and Aborted is the share of them that were aborted.
	Jobs, Aborted float64
	// Mean, with its standard error, and Greatest are of the others. They are zero if there are none.
	Mean, StdError, Greatest time.Duration
	// Exceedance falls from the shortest response time to the greatest.
	Exceedance []Exceedance
}

// Exceedance is the share of a task's jobs that take longer than a time, or are aborted. Times
// within 0.8% of each other may share one entry, which then has the greatest of them.
type Exceedance struct {
	Time        time.Duration
	Probability float64
}

// Quantile returns the least time within which a share q of the jobs end. It returns false
// if too many are aborted for that, or if fewer than ten of the jobs observed would lie beyond it.
func (r ResponseTimes) Quantile(q float64) (time.Duration, bool) {
	const fewest, rounding = 10, 1e-12
	for _, e := range r.Exceedance {
		if e.Probability <= 1-q+rounding*(1-q) {
			return e.Time, r.Jobs*(1-q) >= fewest
		}
	}
	return 0, false
}

const (
	// The response times of a group come from responseBlocks blocks of trials, each of about
	// responseJobs dispatched jobs, or from fewer if one trial takes more.
	responseBlocks, responseJobs = 16, 1 << 15
	// maxResponseTrack bounds the memory of a track on which every job is noted.
	maxResponseTrack = 1_300_000
	// maxObserved keeps the count of a block's jobs exact in a float64.
	maxObserved = 1e14
)

// responseTimes samples those of every task. They are no part of the run's work.
func (r *run) responseTimes() (map[sim.TaskID]ResponseTimes, error) {
	all := map[sim.TaskID]ResponseTimes{}
	for _, v := range r.roots {
		if n := v.horizon.track.Len(); n == 0 || n > maxResponseTrack {
			continue
		}
		track, err := v.horizon.track.Thorough(r.ctx)
		if err != nil {
			return nil, err
		}
		// Recoveries may make a trial far longer than the schedule suggests.
		work := crude.NewModel([]*engine.Track{v.horizon.track}).TrialWork()
		if seen := r.horizons.fullest(); seen.Work > 0 {
			work *= max(1, float64(seen.Work)/float64(seen.Trials)/r.horizons.model.TrialWork())
		}
		trials := math.Ceil(min(responseJobs/work, maxObserved/float64(track.Len())))
		blocks := make([][]crude.Responses, int(min(max(2*responseBlocks*responseJobs/(trials*work), 2), responseBlocks)))
		if err := r.each(len(blocks), func(i int) (_ int64, err error) {
			blocks[i], err = crude.SampleResponses(r.ctx, track, faults.NewStream(r.Seed, responseStream+v.horizon.id, uint64(i)), int64(trials))
			return 0, err
		}); err != nil {
			return nil, err
		}
		for i, who := range v.Tasks {
			if track.Tasks[i].Jobs > 0 && v.standing.covers(v.Task(i)) {
				all[who] = responseTimesOf(blocks, i)
			}
		}
	}
	return all, nil
}

// responseTimesOf joins one task's in some blocks. The mean is a ratio of sums, whose error the blocks' residuals give.
func responseTimesOf(blocks [][]crude.Responses, task int) ResponseTimes {
	var whole crude.Responses
	for _, b := range blocks {
		whole.Merge(&b[task])
	}
	t := ResponseTimes{Jobs: whole.Ended + whole.Aborted}
	t.Aborted = whole.Aborted / t.Jobs
	if whole.Ended == 0 {
		return t
	}
	var squares float64
	mean, n := whole.Sum/whole.Ended, float64(len(blocks))
	for _, b := range blocks {
		squares += square(b[task].Sum - mean*b[task].Ended)
	}
	_, variance := stats.Mean(0, squares, n)
	t.Mean, t.StdError = time.Duration(math.Round(mean)), time.Duration(math.Round(math.Sqrt(variance)*n/whole.Ended))
	beyond := whole.Aborted
	for _, bin := range slices.Backward(whole.Bins()) {
		t.Exceedance = append(t.Exceedance, Exceedance{bin.Greatest, beyond / t.Jobs})
		beyond += bin.Jobs
	}
	t.Greatest = t.Exceedance[0].Time
	slices.Reverse(t.Exceedance)
	return t
}
