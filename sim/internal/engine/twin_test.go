package engine_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/simtest"
	"github.com/upset/upset/sim/internal/twin"
)

// recorder notes the faults of a run of the engine, and is the twin's script for them.
type recorder struct {
	engine.Poisson
	// group and track are those being run, and tasks holds every track's.
	group     *engine.Group
	track     *engine.Track
	tasks     map[sim.TaskID]*engine.Task
	fates     map[address]engine.Fate
	incidents []twin.Incident
}

type address struct {
	job             twin.JobID
	execution, slot int
}

func (r *recorder) id(job int32) twin.JobID {
	id := r.group.Tasks[r.track.Jobs[job].Task]
	return twin.JobID{Node: id.Node, Task: id.Task, Release: r.track.Jobs[job].Release}
}

func (r *recorder) Decide(c *engine.Choice) engine.Fate {
	fate := r.Poisson.Decide(c)
	r.fates[address{r.id(c.Job), int(c.Execution), int(c.Slot)}] = fate
	return fate
}

func (r *recorder) witness(i engine.Incident) {
	if i.Cause != engine.Onset {
		r.incidents = append(r.incidents, twin.Incident{Node: r.group.Nodes[i.Processor], At: i.At, Death: i.Cause == engine.Death, Class: i.Class})
	}
}

func (r *recorder) Fault(job twin.JobID, execution int, step kernels.Step) (faults.Class, time.Duration) {
	fate, x := r.fates[address{job, execution, 0}], r.tasks[sim.TaskID{Node: job.Node, Task: job.Task}].After(step)
	if fate.Option != faults.Trap {
		return fate.Option, 0
	}
	return faults.Trap, x.TrapTime(fate.When)
}

func (r *recorder) Chance(job twin.JobID, execution, draw int, p float64) bool {
	return (p >= 0.5) == (r.fates[address{job, execution, draw}].Option == 0)
}

type record struct {
	outcome engine.Outcome
	ran     [faults.Classes]int32
	busy    time.Duration
}

// fastTrial jumps from fault to fault, and notes how every job of a track ended.
func fastTrial(e *engine.Engine, r *recorder, ends map[twin.JobID]record) {
	track := r.track
	e.Witness = r.witness
	for i, id := range r.group.Tasks {
		r.tasks[id] = &track.Tasks[i]
	}
	note := func(end *engine.End) bool {
		ends[r.id(end.Job)] = record{end.Outcome, end.Ran, end.Busy}
		return true
	}
	for job := range int32(track.Len()) {
		clean := track.Tasks[track.Jobs[job].Task].Clean
		clean.Job = job
		note(&clean)
	}
	for from, quiet := 0, r.Quiet(); from < track.Stretches(); {
		var stretch int
		stretch, quiet = track.Skip(from, quiet)
		for _, end := range track.FaultFree(from, stretch) {
			note(&end)
		}
		if from = stretch; from < track.Stretches() {
			from, quiet = e.Run(stretch, quiet, r, engine.ObserverFunc(note))
		}
	}
}

func records(log []twin.Event) map[twin.JobID]record {
	ends := map[twin.JobID]record{}
	for _, event := range log {
		r := ends[event.Job]
		switch event.Kind {
		case twin.Ran:
			r.busy += event.Until - event.At
		case twin.Completed:
			r.ran[event.Class]++
		case twin.Ended, twin.Voted:
			r.outcome = engine.Outcome(event.Action)
		case twin.Missed:
			r.outcome = engine.Miss
		}
		if event.Replica {
			r.outcome = engine.Correct
		}
		ends[event.Job] = r
	}
	return ends
}

func TestFastPathAgreesWithTwin(t *testing.T) {
	const horizon = 4 * simtest.Horizon
	random := rand.New(rand.NewPCG(1, 1))
	var outcomes [4]int
	for _, scheduler := range sim.Schedulers() {
		for _, kernel := range simtest.KernelNames {
			for n := range 72 {
				shape := simtest.Shape{
					Scheduler: scheduler, Kernel: kernel, Tasks: 1 + n%6, Traps: true,
					Load: 0.1 + 0.9*random.Float64(), Rate: []faults.PerHour{5e4, 3e5, 2e6}[n%3],
				}
				system := simtest.Alone(simtest.Node(random, shape), horizon)
				if n >= 40 {
					shape.Tasks, shape.Load = 1+n%4, shape.Load/2
					system = simtest.Graph(random, shape, 1+random.IntN(3), n%2 == 0, horizon)
					system.Nodes[0].Scheduler = sim.Schedulers()[random.IntN(5)]
				}
				if n >= 62 {
					system = simtest.Replicated(random, shape, 1+random.IntN(4), horizon)
				}
				if n%4 == 3 || n >= 66 {
					simtest.Weathered(random, system)
				}
				compare(t, system, random.Uint64(), &outcomes)
			}
		}
	}
	if slices.Min(outcomes[:]) < 1000 {
		t.Errorf("the systems hardly exercise some outcome: %v", outcomes)
	}
}

// compare runs trials on the engine, replays their faults on the twin, and counts the outcomes.
func compare(t *testing.T, system *sim.System, seed uint64, outcomes *[4]int) {
	t.Helper()
	groups, tracks := simtest.Tracks(t, system)
	var engines []*engine.Engine
	for _, track := range tracks {
		engines = append(engines, engine.New(t.Context(), track))
	}
	for trial := range uint64(6) {
		r := &recorder{Poisson: engine.Poisson{Stream: faults.NewStream(seed, 0, trial)}, tasks: map[sim.TaskID]*engine.Task{}, fates: map[address]engine.Fate{}}
		fast := map[twin.JobID]record{}
		for i, e := range engines {
			r.group, r.track = groups[i], tracks[i]
			fastTrial(e, r, fast)
		}
		log, err := twin.Run(system, r, r.incidents...)
		if err != nil {
			t.Fatal(err)
		}
		checkTrace(t, system, log)
		slow := records(log)
		if len(slow) != len(fast) {
			t.Fatalf("%+v: the engine has %d jobs, the twin %d", *system, len(fast), len(slow))
		}
		for job, want := range slow {
			if outcomes[want.outcome]++; fast[job] != want {
				t.Fatalf("%+v\nfaults %v\njob %v: engine %+v, twin %+v", *system, r.fates, job, fast[job], want)
			}
		}
	}
}
