package model

import (
	"time"

	"github.com/upset/upset/analytic"
)

// Window is the span [Start, End) of a run, whose jobs are observed.
type Window struct {
	Start, End time.Duration
}

// Observed returns a window that holds as many jobs of each task as the system's
// horizon. In steady running it begins at the greatest offset: from there on, every
// whole hyperperiod holds the same jobs.
func Observed(s *analytic.System) Window {
	var start time.Duration
	if s.Steady {
		for _, n := range s.Nodes {
			for i := range n.Tasks {
				start = max(start, n.Tasks[i].Offset)
			}
		}
	}
	return Window{start, start + s.Horizon}
}

// Jobs returns how many jobs the task releases in the window.
func (w Window) Jobs(t *analytic.Task) int64 { return Jobs(t, w.End) - Jobs(t, w.Start) }

// WholePeriods reports whether every period divides the system's horizon.
func WholePeriods(s *analytic.System) bool {
	for _, n := range s.Nodes {
		for i := range n.Tasks {
			if s.Horizon%n.Tasks[i].Period != 0 {
				return false
			}
		}
	}
	return true
}
