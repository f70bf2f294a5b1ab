package engine

import "slices"

// This file tells the failures that a task tolerates from its violations. The state holds only the
// jobs that ended as due or miss and are still within their task's window, so a correct job costs nothing.

// tolerate enters the failure that has just ended, and reports whether it is tolerated.
func (e *Engine) tolerate() bool {
	jobs, task := e.track.Jobs, &e.track.Tasks[e.end.Task]
	if e.end.Outcome == SDC || task.Tolerated == 0 {
		return false
	}
	// Only the last m failures can decide whether more than m lie in a window. A task's jobs end in order.
	earlier, release := 0, jobs[e.end.Job].Release
	for i := len(e.recent) - 1; i >= 0; i-- {
		job := jobs[e.recent[i]]
		if job.Task != e.end.Task {
			continue
		}
		within := release-job.Release <= task.Recall
		if within {
			earlier++
		}
		if !within || earlier >= task.Tolerated {
			e.recent = slices.Delete(e.recent, i, i+1)
		}
	}
	i, _ := slices.BinarySearch(e.recent, e.end.Job)
	e.recent = slices.Insert(e.recent, i, e.end.Job)
	return earlier < task.Tolerated
}

// recalls reports whether a recent failure lies in the window of a job that has not been judged.
func (s *State) recalls(t *Track, failure int32) bool {
	task := t.Jobs[failure].Task
	until, vote := t.Jobs[failure].Release+t.Tasks[task].Recall, t.Tasks[task].Vote
	if until >= s.now {
		return true
	}
	var room [64]int32
	return slices.ContainsFunc(s.appendLive(room[:0], t, 1), func(job int32) bool {
		j := t.Jobs[job]
		return j.Release <= until && (j.Task == task || vote != nil && t.Tasks[j.Task].Vote == vote)
	})
}
