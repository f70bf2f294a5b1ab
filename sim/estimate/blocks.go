package estimate

import (
	"time"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
)

// folding is a long run as the distinct blocks that it is made of, up to end. A segment holds one of each block
// whose count has a certain bit set, and is repeated as many times as that bit is worth.
type folding struct {
	segments []*segment
	repeats  []float64
	end      time.Duration
}

// A run is folded if it holds from leastFolded to mostFolded jobs, and its distinct blocks up to foldedShare of them.
const (
	leastFolded, mostFolded = 200_000, 30_000_000
	foldedShare             = 0.1
)

// fold returns the folding of a view's run from a renewal until a time. It has no segments if it does not pay.
func (r *run) fold(v *view, from, until time.Duration) *folding {
	whole := engine.Piece{From: from, Until: until}
	if v.foldings[whole] != nil {
		return v.foldings[whole]
	}
	f := &folding{}
	v.foldings[whole] = f
	if jobs := v.Jobs(from, until); jobs < leastFolded || jobs > mostFolded || r.Method == Crude {
		return f
	}
	blocks, end := v.Blocks(from, until, foldedShare, maxSpanJobs/10)
	f.end = end
	for bit := 0; bit < 63; bit++ {
		var pieces []engine.Piece
		for _, b := range blocks {
			if b.Count>>bit&1 == 1 {
				pieces = append(pieces, b.Piece)
			}
		}
		if pieces == nil {
			continue
		}
		s := r.newSegment(v, engine.Span{From: from, Begin: from, End: end, Until: end}, anyTask)
		s.pieces = pieces
		r.check(r.build(s))
		f.segments, f.repeats = append(f.segments, s), append(f.repeats, float64(int64(1)<<bit))
	}
	return f
}

// foldedFailure returns the probability that some job of a task, or of any, fails before the folding's end.
func (r *run) foldedFailure(f *folding, who sim.TaskID) expression {
	each := make([]expression, len(f.segments))
	for k, s := range f.segments {
		each[k] = repeated(r.some(s, who, standing{}), exactly(f.repeats[k]))
	}
	return union(each...)
}
