package timing

import "time"

type job struct {
	urgency int64
	release time.Duration
	task    int
}

func (a job) before(b job) bool {
	if a.urgency != b.urgency {
		return a.urgency < b.urgency
	}
	return a.release < b.release || a.release == b.release && a.task < b.task
}

// queue is a binary heap with the first job at index 0.
type queue []job

func (q *queue) push(j job) {
	*q = append(*q, j)
	heap, i := *q, len(*q)-1
	for ; i > 0 && j.before(heap[(i-1)/2]); i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = j
}

func (q *queue) pop() job {
	heap := *q
	first, last, n := heap[0], heap[len(heap)-1], len(heap)-1
	i := 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && heap[child+1].before(heap[child]) {
			child++
		}
		if !heap[child].before(last) {
			break
		}
		heap[i] = heap[child]
	}
	heap[i], *q = last, heap[:n]
	return first
}
