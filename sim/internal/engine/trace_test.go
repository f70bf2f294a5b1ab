package engine_test

import (
	"slices"
	"testing"
	"time"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/twin"
)

// life is a job as a trace shows it.
type life struct {
	twin.JobID
	start, end time.Duration
}

// traceProblem holds a log to the scheduling rules. It knows them afresh, and
// uses neither the model's ordering of jobs nor any kernel.
func traceProblem(node *sim.Node, log []twin.Event) string {
	lives := map[twin.JobID]*life{}
	var runs []twin.Event
	for _, e := range log {
		due := e.Job.Release + node.Tasks[e.Job.Task].Deadline
		switch e.Kind {
		case twin.Released:
			lives[e.Job] = &life{JobID: e.Job, start: -1, end: -1}
		case twin.Ran:
			if runs = append(runs, e); lives[e.Job].start < 0 {
				lives[e.Job].start = e.At
			}
		case twin.Ended, twin.Missed:
			if lives[e.Job].end = e.At; e.At > due || e.Kind == twin.Missed && e.At != due {
				return "a job outlives its deadline, or is aborted before it"
			}
		}
	}
	var free time.Duration
	for _, run := range append(runs, twin.Event{At: sim.MaxTime}) {
		own := lives[run.Job]
		switch {
		case run.At < free:
			return "two jobs overlap"
		case run.Kind == twin.Ran && (run.At < own.Release || run.Until > own.end):
			return "a job runs outside its life"
		}
		for _, other := range lives {
			switch {
			case max(other.Release, free) < min(other.end, run.At):
				return "the node idles with work ready"
			case run.Kind == twin.Ran && other != own && breaksPriority(node, run, own, other):
				return "a priority is broken"
			}
		}
		free = run.Until
	}
	return ""
}

func breaksPriority(node *sim.Node, run twin.Event, own, other *life) bool {
	if node.Scheduler == sim.Static {
		interrupts := other.start >= 0 && other.start < run.At && run.At < other.end
		return interrupts || other.Release <= own.start && own.start < other.end && precedes(node, other, own)
	}
	return max(other.Release, run.At) < min(other.end, run.Until) && precedes(node, other, own)
}

func precedes(node *sim.Node, a, b *life) bool {
	key := func(j *life) []time.Duration {
		t := node.Tasks[j.Task]
		return []time.Duration{map[sim.Scheduler]time.Duration{
			sim.EDF: j.Release + t.Deadline, sim.RM: t.Period, sim.DM: t.Deadline,
			sim.FP: time.Duration(t.Priority), sim.Static: time.Duration(j.Task),
		}[node.Scheduler], j.Release, time.Duration(j.Task)}
	}
	return slices.Compare(key(a), key(b)) < 0
}

func checkTrace(t *testing.T, node *sim.Node, log []twin.Event) {
	t.Helper()
	if problem := traceProblem(node, log); problem != "" {
		t.Fatalf("%s:\n%+v\n%+v", problem, *node, log)
	}
}

func TestTraceCheckerFindsPlantedErrors(t *testing.T) {
	node := &sim.Node{Scheduler: sim.RM, Tasks: []sim.Task{{Period: 10, Deadline: 10}, {Period: 20, Deadline: 20}}}
	trace := func(fast, slow time.Duration) []twin.Event {
		log := []twin.Event{{Kind: twin.Released}, {Kind: twin.Released, Job: twin.JobID{Task: 1}}}
		for task, at := range []time.Duration{fast, slow} {
			job := twin.JobID{Task: task}
			log = append(log, twin.Event{Kind: twin.Ran, Job: job, At: at, Until: at + 2}, twin.Event{Kind: twin.Ended, Job: job, At: at + 2})
		}
		slices.SortStableFunc(log, func(a, b twin.Event) int { return int(a.At - b.At) })
		return log
	}
	for want, log := range map[string][]twin.Event{
		"":                               trace(0, 2),
		"two jobs overlap":               trace(0, 1),
		"the node idles with work ready": trace(0, 3),
		"a priority is broken":           trace(2, 0),
	} {
		if got := traceProblem(node, log); got != want {
			t.Errorf("found %q, want %q", got, want)
		}
	}
}
