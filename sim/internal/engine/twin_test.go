package engine_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/engine"
	"github.com/upset/upset/sim/internal/simtest"
	"github.com/upset/upset/sim/internal/twin"
)

// recorder notes the faults of a run of the engine, and is the twin's script for them.
type recorder struct {
	engine.Poisson
	track *engine.Track
	fates map[address]engine.Fate
}

type address struct {
	job             twin.JobID
	execution, slot int
}

func (r *recorder) id(job int32) twin.JobID {
	return twin.JobID{Task: int(r.track.Jobs[job].Task), Release: r.track.Jobs[job].Release}
}

func (r *recorder) Decide(c *engine.Choice) engine.Fate {
	fate := r.Poisson.Decide(c)
	r.fates[address{r.id(c.Job), int(c.Execution), int(c.Slot)}] = fate
	return fate
}

func (r *recorder) Fault(job twin.JobID, execution int, fullSpeed bool) (faults.Class, time.Duration) {
	fate, x := r.fates[address{job, execution, 0}], &r.track.Tasks[job.Task].Own
	if fullSpeed {
		x = &r.track.Tasks[job.Task].Full
	}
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

// fastTrial jumps from fault to fault, and returns how every job ended.
func fastTrial(e *engine.Engine, r *recorder) map[twin.JobID]record {
	track, ends := r.track, map[twin.JobID]record{}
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
	return ends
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
		case twin.Ended:
			r.outcome = engine.Outcome(event.Action)
		case twin.Missed:
			r.outcome = engine.Miss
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
			for n := range 60 {
				node := simtest.Node(random, simtest.Shape{
					Scheduler: scheduler, Kernel: kernel, Tasks: 1 + n%6, Traps: true,
					Load: 0.1 + 0.9*random.Float64(), Rate: []faults.PerHour{5e4, 3e5, 2e6}[n%3],
				})
				track, err := engine.NewTrack(t.Context(), &node, horizon)
				if err != nil {
					t.Fatal(err)
				}
				e := engine.New(t.Context(), track)
				for trial := range uint64(8) {
					r := &recorder{engine.Poisson{Stream: faults.NewStream(1, uint64(n), trial)}, track, map[address]engine.Fate{}}
					fast := fastTrial(e, r)
					log, err := twin.Run(&node, horizon, r)
					if err != nil {
						t.Fatal(err)
					}
					checkTrace(t, &node, log)
					slow := records(log)
					if len(slow) != len(fast) {
						t.Fatalf("%+v: the engine has %d jobs, the twin %d", node, len(fast), len(slow))
					}
					for job, want := range slow {
						if outcomes[want.outcome]++; fast[job] != want {
							t.Fatalf("%+v\nfaults %v\njob %v: engine %+v, twin %+v", node, r.fates, job, fast[job], want)
						}
					}
				}
			}
		}
	}
	if slices.Min(outcomes[:]) < 1000 {
		t.Errorf("the systems hardly exercise some outcome: %v", outcomes)
	}
}
