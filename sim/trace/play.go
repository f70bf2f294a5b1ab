package trace

import (
	"context"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/twin"
)

// teller turns the twin's log into events.
type teller struct {
	*Run
	tell func(Event)
	// running holds the job that last had each node, until it ends.
	running map[int]Job
	// draws holds the unlikely draws of the current step.
	draws []Event
	// harmed holds the class that bursts have given a job's current execution.
	harmed map[Job]faults.Class
}

// play steps a group on from where its player stands, while more returns true.
func (r *Run) play(ctx context.Context, g *group, tell func(Event), more func(now time.Duration) bool) error {
	t := &teller{Run: r, tell: tell, running: map[int]Job{}, harmed: map[Job]faults.Class{}}
	r.script.Drew = func(i int, p float64) {
		t.draws = append(t.draws, Event{Kind: Drew, Job: JobOf(r.list[i]), Execution: r.list[i].Execution, Probability: p, fault: i})
	}
	for !g.player.Over() && more(g.player.Now()) && ctx.Err() == nil {
		t.draws = t.draws[:0]
		for _, e := range g.player.Step() {
			t.translate(&e)
		}
	}
	return ctx.Err()
}

func (t *teller) translate(from *twin.Event) {
	e := Event{Job: t.job(from.Job), At: from.At, Until: max(from.At, from.Until), Execution: int(from.Execution), Class: from.Class, Replica: from.Replica}
	switch from.Kind {
	case twin.Ran:
		t.slice(e, from)
		return
	case twin.Released:
		e.Kind = Released
	case twin.Sent:
		e.Kind, e.To = Sent, t.job(from.To)
	case twin.Voted:
		e.Kind, e.Outcome = Voted, outcomes[from.Action]
	case twin.Completed:
		e.Kind = Completed
	case twin.Ended, twin.Missed:
		if e.Kind, e.Outcome = Ended, outcomes[from.Action]; from.Kind == twin.Missed {
			e.Outcome = Miss
		}
		if job, busy := t.running[e.Job.Node]; busy && job == e.Job {
			delete(t.running, e.Job.Node)
		}
	}
	if t.tell(e); e.Kind == Completed || e.Kind == Ended {
		delete(t.harmed, e.Job)
	}
	for _, draw := range t.draws {
		if e.Kind == Completed && draw.Job == e.Job {
			draw.At, draw.Until = e.At, e.At
			t.tell(draw)
		}
	}
}

// slice tells of a job's turn on its node: whom it preempts, its overhead, its execution and the faults in that.
func (t *teller) slice(e Event, ran *twin.Event) {
	if other, busy := t.running[e.Job.Node]; busy && other != e.Job {
		t.tell(Event{Kind: Preempted, Job: other, To: e.Job, At: e.At, Until: e.At})
	}
	t.running[e.Job.Node] = e.Job
	if ran.Done < 0 {
		overhead := e
		overhead.Kind, overhead.Until = Overhead, min(e.Until, e.At-ran.Done)
		if t.tell(overhead); overhead.Until == e.Until {
			return
		}
		e.At = overhead.Until
	}
	e.Kind, e.Version, e.FullSpeed, e.Resumed, e.Class = Ran, ran.Version, ran.FullSpeed, ran.Done > 0, t.harmed[e.Job]
	own, struck := t.script.Find(ran.Job, e.Execution, kernels.Step{Version: ran.Version, FullSpeed: ran.FullSpeed})
	if own >= 0 {
		e.Class = max(e.Class, t.list[own].Class)
	}
	var hits []Event
	hit := func(i int, at time.Duration) {
		f := t.list[i]
		hits = append(hits, Event{Kind: Struck, Job: e.Job, At: at, Until: at, Execution: e.Execution, Class: f.Class, OfBurst: f.Kind == sim.BurstFault, fault: i})
	}
	if at := ran.At - ran.Done + struck; own >= 0 && (struck == 0 && !e.Resumed || at > e.At && at <= e.Until) {
		hit(own, at)
	}
	// The twin ends a step at each fault of a burst.
	for _, i := range t.strikes[instant{e.Job.Node, e.Until}] {
		hit(i, e.Until)
		e.Class = max(e.Class, t.list[i].Class)
		t.harmed[e.Job] = e.Class
	}
	t.tell(e)
	for _, h := range hits {
		t.tell(h)
	}
}
