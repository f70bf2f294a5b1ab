package steady

import (
	"encoding/binary"
	"time"

	"github.com/upset/upset/sim/internal/engine"
)

// A run whose hyperperiod is longer than its mission may still repeat itself in the small. Renewals cut it
// into blocks that fail independently, and two blocks whose releases lie alike fail alike.

// Block is the releases between two renewals, and how many blocks of a run are like it.
type Block struct {
	engine.Piece
	Count int64
}

// Blocks divides a run from a renewal into blocks, as far as the last renewal before a time, which
// it returns too. It gives up, with none, if the distinct blocks hold more than a share of the jobs or than most.
func (r *Regime) Blocks(from, until time.Duration, share, most float64) (blocks []Block, end time.Duration) {
	const chunkJobs = 50_000
	if r.burst > 0 || r.recall > 0 || !r.Renews || r.group.Features()&(engine.Edges|engine.Deaths) != 0 {
		return nil, from
	}
	// next holds each task's first release from end on.
	next, periods := make([]time.Duration, len(r.group.Tasks)), make([]time.Duration, len(r.group.Tasks))
	for i := range next {
		t := r.group.Task(i)
		next[i], periods[i] = t.Offset+time.Duration(t.Jobs(from))*t.Period, t.Period
	}
	var (
		key  []byte
		kept float64
	)
	index, allowed := map[string]int{}, min(share*r.group.Jobs(from, until), most)
	chunk := max(r.Time(chunkJobs), 8*r.stay)
	for at := from; at < until && kept <= allowed; at += chunk {
		// A sweep knows of no renewal at its very start, so each overlaps the last.
		for _, cut := range r.empty(at-2*r.stay, min(at+chunk, until)) {
			first := cut
			for _, release := range next {
				first = min(first, release)
			}
			if first == cut {
				continue
			}
			jobs := 0.0
			key = key[:0]
			for i, release := range next {
				if release < cut {
					n := (cut-release-1)/periods[i] + 1
					key = binary.AppendUvarint(binary.AppendUvarint(binary.AppendUvarint(key, uint64(i)), uint64(release-first)), uint64(n))
					next[i] += n * periods[i]
					jobs += float64(n)
				}
			}
			end = cut
			if i, known := index[string(key)]; known {
				blocks[i].Count++
				continue
			}
			index[string(key)], blocks = len(blocks), append(blocks, Block{engine.Piece{From: first, Until: cut}, 1})
			kept += jobs
		}
	}
	if kept > allowed || blocks == nil {
		return nil, from
	}
	return blocks, end
}
