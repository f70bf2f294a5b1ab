package estimate

import "time"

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
