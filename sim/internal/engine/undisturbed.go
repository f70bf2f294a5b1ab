package engine

import "time"

// passUndisturbed is the event loop's shortcut for a lone processor. It takes the turns in which
// no choice is made and nothing is reported: releases, preemptions, and jobs that meet no fault
// and make their deadline. It stops, with the instant's releases made, at the first turn that is
// of another kind, or where the processor is empty, and returns the next release. It calls
// nothing, and so keeps its state in registers.
func (e *Engine) passUndisturbed(p *processor) (release time.Duration) {
	jobs, tasks := e.track.Jobs, e.track.Tasks
	now, next, quiet, passed := e.now, int(e.next), e.quiet, e.passed
	waiting, n := p.waiting, len(p.waiting)
	release = jobs[next].Release
turns:
	for {
		if release <= now {
			fresh, released := next, release
			for next++; jobs[next].Release == released; {
				next++
			}
			release = jobs[next].Release
			// The most urgent of the new jobs come last. Those that run at once, and whole, never wait.
			last, bar := next-1, p.bar
			if n > 0 {
				bar = min(bar, waiting[n-1])
			}
			for ; last >= fresh && keyOf(&jobs[last], last) < bar; last-- {
				task := &tasks[jobs[last].Task]
				finish := now + task.Clean.Busy
				if !(quiet >= task.cleanHazard) || finish >= min(release, released+task.Deadline) {
					break
				}
				quiet -= task.cleanHazard
				passed += task.cleanHazard
				now = finish
			}
			for ; fresh <= last; fresh++ {
				waiting = insert(waiting[:n], keyOf(&jobs[fresh], fresh))
				n++
			}
		}
		for {
			for n > 0 && waiting[n-1] < p.bar {
				k := waiting[n-1]
				task := &tasks[k.task()]
				finish, deadline := now+task.Clean.Busy, jobs[k.job()].Release+task.Deadline
				if !(quiet >= task.cleanHazard) || finish > deadline {
					break turns
				}
				if finish > release && len(p.started) == cap(p.started) {
					break turns
				}
				n--
				quiet -= task.cleanHazard
				passed += task.cleanHazard
				now = finish
				if finish > release {
					a := p.push(k)
					a.deadline, a.clean, a.left, a.busy = deadline, true, finish-release, task.Clean.Busy
					now = release
					continue turns
				}
				if finish == release {
					break
				}
			}
			a := p.running()
			switch {
			case a == nil && n == 0:
				break turns
			case now == release:
				continue turns
			case now+a.left > release && a.deadline > release:
				a.left -= release - now
				now = release
				continue turns
			case !a.clean || now+a.left > a.deadline:
				break turns
			}
			now += a.left
			p.pop()
			if now == release && n+len(p.started) > 0 {
				continue turns
			}
		}
	}
	e.now, e.next, e.quiet, e.passed = now, int32(next), quiet, passed
	p.waiting = waiting[:n]
	return release
}
