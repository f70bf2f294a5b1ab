package engine

import "time"

// passUndisturbed is the event loop's shortcut for a lone processor. It takes the turns that no
// deadline disturbs, and runs a job that meets no fault and no release in one piece. It stops,
// with the instant's releases made, where a deadline comes first or the processor is empty, and
// returns the next release. A test holds it to the turns that it replaces.
func (e *Engine) passUndisturbed(p *processor) (release time.Duration) {
	jobs, tasks := e.track.Jobs, e.track.Tasks
	now, next, waiting := e.now, int(e.next), p.waiting
	for {
		for release = jobs[next].Release; release <= now; release = jobs[next].Release {
			waiting = insert(waiting, keyOf(&jobs[next], next))
			next++
		}
		for now < release {
			for n := len(waiting) - 1; n >= 0 && waiting[n] < p.bar && now < release; n-- {
				k := waiting[n]
				waiting = waiting[:n]
				task := &tasks[k.task()]
				finish := now + task.Clean.Busy
				if e.quiet >= task.cleanHazard && finish <= min(release, jobs[k.job()].Release+task.Deadline) {
					e.pass(task.cleanHazard)
					now = finish
					continue
				}
				e.now, e.next, p.waiting = now, int32(next), waiting
				if e.start(p, k) {
					break
				}
			}
			a := p.onCore(0)
			if a == nil && len(waiting) > 0 && !e.halted {
				break // a job ended just at the release
			}
			if a == nil || e.halted || a.expiry <= min(now+a.left-1, release) {
				e.now, e.next, p.waiting = now, int32(next), waiting
				return release
			}
			if now+a.left > release {
				a.left -= release - now
				now = release
				break
			}
			e.now, e.next, p.waiting = now+a.left, int32(next), waiting
			a.left = 0
			e.complete(p, a, release)
			now = e.now
			if e.halted || p.empty() {
				return release
			}
		}
	}
}

// releaseTo makes the instant's releases on a lone processor, and returns the time of the next.
func (e *Engine) releaseTo(p *processor) time.Duration {
	jobs := e.track.Jobs
	for ; jobs[e.next].Release <= e.now; e.next++ {
		p.waiting = insert(p.waiting, keyOf(&jobs[e.next], int(e.next)))
	}
	return jobs[e.next].Release
}
