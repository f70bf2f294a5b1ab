package enumerate

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/upset/upset/sim/internal/engine"
)

// Job is the law of a job that has a processor to itself, with its traps at their latest.
type Job struct {
	// Demands holds the times that it may take, shortest first. What is not known to end
	// in time takes a nanosecond more than its deadline.
	Demands []Demand
	// DUE and SDC are the probabilities with which it was seen to end so, and Lost bounds that of
	// the runs that were not followed to their end, or missed the deadline.
	DUE, SDC, Lost float64
}

// Demand is a processor time with its probability.
type Demand struct {
	Time time.Duration
	P    float64
}

// Alone enumerates a track of one job, as far as limit steps allow.
func Alone(ctx context.Context, track *engine.Track, limit int64) (Job, error) {
	var job Job
	// Each threshold is the square of the last, so that a job of many executions gets one that it can afford.
	for threshold := 1e-17; threshold >= LeastThreshold; threshold *= threshold {
		var found Job
		times := map[time.Duration]float64{}
		s := newSweep(ctx, track, Pass{Targets: []engine.Target{{Outcomes: engine.Miss.Set()}}, Threshold: threshold, Traps: Latest, Limit: limit})
		s.ended = func(end *engine.End, p float64) {
			if end.Outcome != engine.Miss {
				times[end.Busy] += p
			}
			switch end.Outcome {
			case engine.DUE:
				found.DUE += p
			case engine.SDC:
				found.SDC += p
			}
		}
		if err := s.run(); err != nil {
			return job, err
		}
		found.Lost = s.Findings[0].Window().High
		times[track.Tasks[0].Deadline+1] = found.Lost
		for _, t := range slices.Sorted(maps.Keys(times)) {
			found.Demands = append(found.Demands, Demand{t, times[t]})
		}
		if job.Demands == nil || found.Lost < job.Lost {
			job = found
		}
		if s.Pruned == 0 || s.Unfollowed > 0 {
			break
		}
	}
	return job, nil
}
