package engine

import "time"

// Job is a job of a track. A job's priority never changes, so it is ranked once.
type Job struct {
	Release time.Duration
	Task    int32
	// Rank is compared only among the jobs of one processor.
	Rank uint32
}

// listJobs lists and ranks so many jobs of some pieces. No job outlives its piece, if there are several.
func (t *Track) listJobs(group *Group, pieces []Piece, jobs int) {
	urgency := func(task int32, release time.Duration) int64 {
		id := group.Tasks[task]
		return group.System.Nodes[id.Node].Urgency(id.Task, release)
	}
	t.Jobs = make([]Job, 0, jobs+1)
	own := make([][]int32, len(t.Tasks))
	for _, piece := range pieces {
		// The critical jobs take the first ranks, and the best-effort ones those after them.
		ranks := [2]uint32{uint32(len(t.Jobs)), uint32(len(t.Jobs))}
		// Of the jobs released together the most urgent comes last, so that each lands
		// near the top of the waiting stack.
		t.merge(group, piece, func(task int32, release time.Duration) (int64, int64, int32) {
			return int64(release), -urgency(task, release), -task
		}, func(task int32, release time.Duration) {
			own[task] = append(own[task], int32(len(t.Jobs)))
			t.Jobs = append(t.Jobs, Job{Release: release, Task: task})
			if !t.Tasks[task].BestEffort {
				ranks[1]++
			}
		})
		t.merge(group, piece, func(task int32, release time.Duration) (int64, int64, int32) {
			return urgency(task, release), int64(release), task
		}, func(task int32, _ time.Duration) {
			rank := &ranks[0]
			if t.Tasks[task].BestEffort {
				rank = &ranks[1]
			}
			t.Jobs[own[task][0]].Rank = *rank
			own[task] = own[task][1:]
			*rank++
		})
	}
	t.Jobs = append(t.Jobs, Job{Release: never})
}

// cursor is a task's next job, with its place in an order.
type cursor struct {
	first, second int64
	third, task   int32
	release       time.Duration
}

func (c *cursor) before(d *cursor) bool {
	if c.first != d.first {
		return c.first < d.first
	}
	return c.second < d.second || c.second == d.second && c.third < d.third
}

// merge visits a piece's jobs in an order in which each task's own come as they are
// released. A heap of the tasks does that several times as fast as a sort of the jobs.
func (t *Track) merge(group *Group, piece Piece, order func(int32, time.Duration) (int64, int64, int32), visit func(int32, time.Duration)) {
	var heap []cursor
	at := func(task int32, release time.Duration) cursor {
		c := cursor{task: task, release: release}
		c.first, c.second, c.third = order(task, release)
		return c
	}
	for i := range t.Tasks {
		task := group.Task(i)
		if release := task.Offset + time.Duration(task.Jobs(piece.From))*task.Period; release < piece.Until {
			heap = append(heap, at(int32(i), release))
		}
	}
	for i := len(heap)/2 - 1; i >= 0; i-- {
		sink(heap, i)
	}
	for len(heap) > 0 {
		top := heap[0]
		visit(top.task, top.release)
		if next := top.release + t.Tasks[top.task].Period; next < piece.Until {
			heap[0] = at(top.task, next)
		} else {
			heap[0] = heap[len(heap)-1]
			heap = heap[:len(heap)-1]
		}
		sink(heap, 0)
	}
}

func sink(heap []cursor, i int) {
	for child := 2*i + 1; child < len(heap); child = 2*i + 1 {
		if child+1 < len(heap) && heap[child+1].before(&heap[child]) {
			child++
		}
		if !heap[child].before(&heap[i]) {
			return
		}
		heap[i], heap[child] = heap[child], heap[i]
		i = child
	}
}

func (t *Track) deadline(job int32) time.Duration {
	return t.Jobs[job].Release + t.Tasks[t.Jobs[job].Task].Deadline
}

// expiry returns when a job is aborted.
func (t *Track) expiry(job int32) time.Duration {
	return t.Jobs[job].Release + t.Tasks[t.Jobs[job].Task].Lifetime
}
