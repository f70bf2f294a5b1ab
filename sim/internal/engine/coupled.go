package engine

import (
	"slices"
	"sort"
	"time"
)

// coupled is the state of a track whose jobs wait for each other, vote, or meet lasting faults. Its processors
// move in step, and lend the engine their started jobs in turn. Since others wait
// for a job's end, a late job is aborted at its deadline, wherever it is.
type coupled struct {
	*Graph
	processors []processor
	// pending counts what each released instance still waits for, or is ended.
	pending []int32
	// live counts the released instances that have not ended.
	live int
	// queued holds vertex<<32 | period for the messages that may go, first last. The
	// one in transit is sending, until arrival.
	queued  []key
	sending key
	arrival time.Duration
	ballots []ballot
	// blank is the history of a choice that belongs to no job.
	blank History
}

type processor struct {
	waiting []key
	started []active
	// death is never for one that survives. spells holds its bursts, of which the first
	// past are over, and trap is when one's trap strikes in the current slice.
	death, trap time.Duration
	spells      []spell
	past        int
}

const ended = -1

func newCoupled(t *Track) *coupled {
	g := t.Graph
	if g == nil {
		return nil
	}
	return &coupled{Graph: g, processors: make([]processor, len(g.Preemptive)), pending: make([]int32, g.instances), ballots: make([]ballot, t.ballots)}
}

// revive undoes the deaths and bursts of the last run.
func (c *coupled) revive() {
	for i := range c.processors {
		p := &c.processors[i]
		p.death, p.spells, p.past = never, p.spells[:0], 0
	}
}

// coupledPeriod is busyPeriod for a track with a graph.
func (e *Engine) coupledPeriod(next int) int {
	c, t := e.coupled, e.track
	first, now := next, t.Jobs[next].Release
	c.live, c.queued, c.arrival = 0, c.queued[:0], never
	for i := range c.processors {
		p := &c.processors[i]
		p.waiting, p.started = p.waiting[:0], p.started[:0]
	}
	due := c.byDeadline[sort.Search(len(c.byDeadline), func(i int) bool { return t.deadline(c.byDeadline[i]) > now }):]
	for {
		fresh := next
		for ; t.Jobs[next].Release <= now; next++ {
			e.admit(int32(next))
		}
		until := t.Jobs[next].Release
		if t.lasting != nil {
			if fresh < next {
				e.foretell(int32(fresh), int32(next))
			}
			if e.bury(int32(first), int32(fresh), int32(next), now); c.live == 0 {
				break
			}
			until = min(until, c.nextChange(now))
		}
		if until = min(until, e.dispatch(now)); len(due) > 0 {
			until = min(until, t.deadline(due[0]))
		}
		if t.lasting != nil {
			until = e.strike(now, until)
		}
		e.advance(now, until)
		now = until
		// Jobs before the first ended before this period began.
		for ; len(due) > 0 && int(due[0]) < next; due = due[1:] {
			if job := due[0]; int(job) >= first && *e.pendingOf(job) != ended {
				if t.deadline(job) > now {
					break
				}
				e.abortAnywhere(job, Miss)
			}
		}
		if e.halted || c.live == 0 {
			break
		}
	}
	e.Work += int64(next - first)
	return next
}

func (e *Engine) pendingOf(job int32) *int32 {
	c := e.coupled
	return &c.pending[c.Vertices[e.track.Jobs[job].Task].first+c.period[job]]
}

// admit releases a job, with the messages that it will send.
func (e *Engine) admit(job int32) {
	c := e.coupled
	task, period := e.track.Jobs[job].Task, c.period[job]
	for _, next := range c.Vertices[task].Next {
		if v := &c.Vertices[next]; v.Message > 0 {
			c.pending[v.first+period] = v.Waits
			c.live++
		}
	}
	if v := e.track.Tasks[task].Vote; v != nil {
		e.ballotOf(v, job).ended = [4]int32{}
	}
	c.live++
	if *e.pendingOf(job) = c.Vertices[task].Waits; c.Vertices[task].Waits == 0 {
		e.ready(task, period)
	}
}

// ready queues an instance that waits for nothing more.
func (e *Engine) ready(vertex, period int32) {
	c := e.coupled
	if v := &c.Vertices[vertex]; v.Message > 0 {
		c.queued = insert(c.queued, key(vertex)<<32|key(period))
	} else {
		p, job := &c.processors[e.track.Tasks[vertex].Processor], v.jobs[period]
		p.waiting = insert(p.waiting, keyOf(&e.track.Jobs[job], int(job)))
	}
}

// pass ends an instance, and lets those after it know.
func (e *Engine) pass(vertex, period int32) {
	c := e.coupled
	c.pending[c.Vertices[vertex].first+period] = ended
	c.live--
	for _, next := range c.Vertices[vertex].Next {
		if pending := &c.pending[c.Vertices[next].first+period]; *pending != ended {
			if *pending--; *pending == 0 {
				e.ready(next, period)
			}
		}
	}
}

// dispatch starts what is due to run on each processor and on the bus, and returns
// when the first of them ends.
func (e *Engine) dispatch(now time.Duration) time.Duration {
	c := e.coupled
	if n := len(c.queued); n > 0 && c.arrival == never {
		c.sending, c.queued = c.queued[n-1], c.queued[:n-1]
		c.arrival = min(now+c.Vertices[c.sending>>32].Message, maxArrival)
	}
	until := c.arrival
	for i := range c.processors {
		p := &c.processors[i]
		if w, s := len(p.waiting)-1, len(p.started)-1; w >= 0 && (s < 0 || c.Preemptive[i] && p.waiting[w] < p.started[s].key) {
			k := p.waiting[w]
			e.started = p.started
			e.start(k, &e.track.Tasks[k.task()], e.track.deadline(k.job()), now)
			p.waiting, p.started = p.waiting[:w], e.started
		}
		if n := len(p.started); n > 0 {
			until = min(until, now+p.started[n-1].left)
		}
	}
	return until
}

// maxArrival lies past every deadline, and keeps a backlog on the bus from overflowing.
const maxArrival = never / 2

// advance runs the processors and the bus from now until a time, and ends what ends then.
func (e *Engine) advance(now, until time.Duration) {
	c := e.coupled
	if c.arrival == until {
		c.arrival = never
		e.pass(int32(c.sending>>32), int32(uint32(c.sending)))
	}
	for i := range c.processors {
		p := &c.processors[i]
		n := len(p.started)
		if n == 0 {
			continue
		}
		a := &p.started[n-1]
		if a.left -= until - now; a.left > 0 {
			continue
		}
		k := a.key
		if e.started = p.started; a.clean {
			e.started = e.started[:n-1]
		} else {
			e.recover(a, until)
		}
		if p.started = e.started; len(p.started) < n {
			e.pass(k.task(), c.period[k.job()])
		}
	}
}

// abortAnywhere ends a job, whether it runs, is preempted, is ready or still waits.
func (e *Engine) abortAnywhere(job int32, outcome Outcome) {
	c := e.coupled
	k := keyOf(&e.track.Jobs[job], int(job))
	p := &c.processors[e.track.Tasks[k.task()].Processor]
	if i := slices.IndexFunc(p.started, func(a active) bool { return a.key == k }); i >= 0 {
		late := p.started[i]
		e.started = append(slices.Delete(p.started, i, i+1), late)
		e.abortRunning(outcome)
		p.started = e.started
	} else {
		if i := slices.Index(p.waiting, k); i >= 0 {
			p.waiting = slices.Delete(p.waiting, i, i+1)
		}
		e.expire(k, outcome)
	}
	e.pass(k.task(), c.period[job])
}
