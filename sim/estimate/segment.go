package estimate

import (
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/proof"
	"github.com/upset/upset/sim/internal/rare"
)

// segment is a span of a view's run, with the terms that are sought on it.
type segment struct {
	// id keys its random streams.
	id   uint64
	view *view
	span engine.Span
	// pieces, if set, holds the only parts of the span whose jobs are released.
	pieces []engine.Piece
	// only is the task of a segment of one job, or anyTask.
	only  sim.TaskID
	terms []*term
	known map[engine.Target]*term

	// track and facts are made when they are first needed, and likewise series and rare.
	track *engine.Track
	facts proof.Facts
	// series draws its plain trials, in which it is track number place.
	series *series
	place  int
	rare   *rare.Node
	enumeration
}

// eagerJobs is the most that a segment holds whose track is made at once.
const eagerJobs = 50_000

func (r *run) newSegment(v *view, span engine.Span, only sim.TaskID) *segment {
	s := &segment{id: uint64(len(r.segments)), view: v, span: span, only: only, known: map[engine.Target]*term{}}
	r.segments = append(r.segments, s)
	return s
}

func (r *run) segment(v *view, span engine.Span) *segment {
	if v.segments[span] == nil {
		v.segments[span] = r.newSegment(v, span, anyTask)
		if v.segments[span].jobs() <= eagerJobs {
			r.check(r.build(v.segments[span]))
		}
	}
	return v.segments[span]
}

// lone returns the segment in which one job of a task has a processor to itself.
func (r *run) lone(v *view, who sim.TaskID) *segment {
	root := v.root
	if root.alone[who] == nil {
		root.alone[who] = r.newSegment(root, engine.Span{}, who)
		r.check(r.build(root.alone[who]))
	}
	return root.alone[who]
}

func (s *segment) jobs() float64 {
	if s.track != nil {
		return float64(s.track.Len())
	}
	return s.view.Jobs(s.span.From, s.span.Until)
}

// task returns the system's name for one of the track's.
func (s *segment) task(i int32) sim.TaskID {
	if s.only != anyTask {
		return s.only
	}
	return s.view.Tasks[i]
}

// build makes a segment's track, if it has none.
func (r *run) build(s *segment) error {
	if s.track != nil {
		return nil
	}
	var (
		track *engine.Track
		err   error
	)
	if s.only == anyTask {
		track, err = engine.NewTrack(r.ctx, s.view.Group, s.span, s.pieces...)
	} else {
		track, err = s.view.tasks.Alone(r.ctx, s.view.index[s.only])
	}
	if err != nil {
		return err
	}
	var beyond []proof.Limits
	if s.only == anyTask && (!s.view.Renews && s.span.Begin > 0 || track.Features&engine.Jitter != 0) {
		beyond = s.view.Limits
	}
	if s.facts, err = proof.Analyze(r.ctx, track, beyond...); err != nil {
		return err
	}
	s.track = track
	for _, t := range s.terms {
		t.inspect()
	}
	return nil
}
