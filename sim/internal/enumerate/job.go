package enumerate

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/upset/upset/sim/internal/engine"
)

// Job is the law of a job that has a processor to itself, with its traps at their latest.
type Job struct {
	// Demands holds the times that it may take, shortest first. What is not known to end
	// before it is aborted takes a nanosecond more than that.
	Demands []Demand
	// DUE and SDC bound the probabilities with which it was seen to end so, and Lost that of
	// the runs that were not followed to their end, or missed the deadline.
	DUE, SDC Bounds
	Lost     float64
}

// RarerFailure returns the lesser lower bound of DUE and SDC, of those that are above zero, or else 0.
func (j Job) RarerFailure() float64 {
	due, sdc := j.DUE.Low, j.SDC.Low
	return min(cmp.Or(due, sdc), cmp.Or(sdc, due))
}

// Demand is a processor time with its probability.
type Demand struct {
	Time time.Duration
	P    float64
}

// Alone enumerates a track of one job, as far as limit steps allow.
func Alone(ctx context.Context, track *engine.Track, limit int64) (Job, error) {
	job, err := alone(ctx, track, limit, Greatest)
	if err != nil || !Coarse(track) {
		return job, err
	}
	least, err := alone(ctx, track, limit, Least)
	job.DUE.Low, job.SDC.Low = least.DUE.Low, least.SDC.Low
	return job, err
}

func alone(ctx context.Context, track *engine.Track, limit int64, lean Lean) (Job, error) {
	var job Job
	task := &track.Tasks[0]
	// Each threshold is the square of the last, so that a job of many executions gets one that it can afford.
	for threshold := 1e-17; threshold >= LeastThreshold; threshold *= threshold {
		var due, sdc float64
		times := map[time.Duration]float64{}
		s := newSweep(ctx, track, Pass{Targets: []engine.Target{{Outcomes: engine.Miss.Set()}}, Threshold: threshold, Times: Latest, Lean: lean, Limit: limit})
		s.fineness = aloneCells
		s.ended = func(end *engine.End, p float64) {
			if !end.Aborted {
				times[end.Busy] += p
			}
			switch end.Outcome {
			case engine.DUE:
				due += p
			case engine.SDC:
				sdc += p
			}
		}
		if err := s.run(); err != nil {
			return job, err
		}
		misses := s.Findings[0]
		found := Job{DUE: Bounds{due, due}, SDC: Bounds{sdc, sdc}, Lost: misses.Window().High}
		if task.Continues() {
			misses.found = 0 // their times are known
		}
		times[task.Lifetime+1] = misses.Window().High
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
