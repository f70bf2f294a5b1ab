// Package parallel spreads numbered blocks of work over goroutines and folds
// their results in order, so that the outcome does not depend on how many there are.
package parallel

import (
	"context"
	"sync"
)

// Ordered calls do for the blocks 0 to n−1 on up to workers goroutines, and fold
// for each finished block in order, one at a time, until fold returns false or
// ctx is done. A block that was running when ctx ended is not folded.
//
// do is told which worker, from 0, it runs on. It is handed a result to
// overwrite: a zero one, or one that has been folded. Memory does not grow with n.
func Ordered[R any](ctx context.Context, workers int, n int64, do func(worker int, block int64, result *R), fold func(block int64, result *R) bool) {
	type slot struct {
		result R
		done   bool
		_      Margin
	}
	var (
		mu           sync.Mutex
		turn         = sync.NewCond(&mu)
		next, folded int64
		stopped      bool
		group        sync.WaitGroup
	)
	// Slots beyond the workers' own let them run ahead of a slow block.
	ring := make([]slot, min(n, int64(8*workers)))
	size := int64(len(ring))
	for worker := range int(min(n, int64(workers))) {
		group.Go(func() {
			mu.Lock()
			defer mu.Unlock()
			for !stopped && next < n {
				if next == folded+size {
					turn.Wait()
					continue
				}
				block, s := next, &ring[next%size]
				next++
				mu.Unlock()
				do(worker, block, &s.result)
				mu.Lock()
				s.done, stopped = true, stopped || ctx.Err() != nil
				for s = &ring[folded%size]; s.done && !stopped; s = &ring[folded%size] {
					s.done, stopped = false, !fold(folded, &s.result)
					folded++
				}
				turn.Broadcast()
			}
		})
	}
	group.Wait()
}
