package engine

import (
	"cmp"
	"math"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
)

// Task is a task of the model, prepared for the event loop.
type Task struct {
	// A job is aborted Lifetime after its release: at its Deadline, or in effect never.
	Deadline, Lifetime time.Duration
	// Clean is how a job ends that meets no fault, takes its usual time and makes its deadline. It is
	// zero for a task whose fault-free jobs depend on a pool or never deliver, for a
	// replica, and where there are bursts.
	Clean End
	// cleanHazard is the hazard of all the choices on the way to Clean. Where there is
	// no Clean it is NaN, which no quiet hazard covers.
	cleanHazard float64
	// cleanEnds holds the job's processor time at the end of each such execution.
	cleanEnds []time.Duration
	// sureExecutions is how many those are if the kernel leaves nothing to chance, and otherwise 0.
	sureExecutions int32
	// stages is nil unless the kernel is tabulated, for a job of the usual time. drawHazard is that of another time.
	stages     []stage
	drawHazard float64

	// Times and Jitter are nil unless the jobs draw them. slowed stretches a time to the task's frequency.
	Times, Jitter *Law
	slowed        func(time.Duration) time.Duration
	// The task tolerates so many failures among a job and those released up to Recall before it.
	Tolerated  int
	Recall     time.Duration
	BestEffort bool

	WCET, Period time.Duration
	Kernel       kernels.Kernel
	// Version is the execution that a job begins with, and later holds the kernel's others, all at the WCET.
	Version
	later []Version
	// Processor indexes the nodes of the track's group.
	Processor int
	// Pool indexes the track's pools, or is -1.
	Pool int
	// Vote is nil unless the task is a replica.
	Vote *Vote
	// Jobs is the number of jobs in the window.
	Jobs int64
}

// Version is one kind of execution: Own at the task's frequency, and Full at full speed.
type Version struct {
	Own, Full Execution
}

// Execution is one way to run a task once.
type Execution struct {
	// Latency is the time from a trap's fault to its detection.
	Length, Latency time.Duration
	Odds            Odds
	exposure        faults.Exposure
}

// After returns the execution that a kernel's step asks for. A version past the last is the last.
func (t *Task) After(step kernels.Step) *Execution {
	v := &t.Version
	if n := min(int(step.Version), len(t.later)); n > 0 {
		v = &t.later[n-1]
	}
	if step.FullSpeed {
		return &v.Full
	}
	return &v.Own
}

// Continues reports whether the task's late jobs run on.
func (t *Task) Continues() bool { return t.Lifetime > t.Deadline }

// Traps reports whether a trap can strike the task.
func (t *Task) Traps() bool { return t.Own.Odds.P[faults.Trap] > 0 }

// Overhead returns a step's overhead, kept within the times that the model allows.
func Overhead(step kernels.Step) time.Duration { return min(max(step.Overhead, 0), sim.MaxTime) }

func newTask(node *sim.Node, t *sim.Task) Task {
	rate, outcomes := node.Rate, faults.AlwaysDUE()
	if t.FailureProbability > 0 {
		rate = faults.RateFor(t.FailureProbability, t.WCET)
	} else if t.Outcomes != nil {
		outcomes = *t.Outcomes
	}
	slowed := rate.At(cmp.Or(t.Frequency, 1), cmp.Or(node.MinFrequency, 1), node.Sensitivity)
	task := Task{
		Deadline: t.RelativeDeadline(), Lifetime: t.RelativeDeadline(), WCET: t.WCET, Period: t.Period, Kernel: t.Kernel,
		Pool: -1, Times: timesOf(t), Tolerated: t.Tolerates.Failures, BestEffort: t.BestEffort,
	}
	if task.Times != nil {
		task.slowed, task.drawHazard = slower(t), task.Times.Odds.Hazard
	}
	if t.Late == sim.Continue {
		task.Lifetime = never / 2 // which no backlog can overflow
	}
	if t.Jitter > 0 {
		task.Jitter = uniform(0, 0, t.Jitter)
	}
	if task.Tolerated > 0 {
		task.Recall = time.Duration(t.Tolerates.Window-1) * t.Period
	}
	for i, length := range t.Versions() {
		v := Version{newExecution(outcomes, slowed, t.Slowed(length)), newExecution(outcomes, rate, length)}
		v.Own.Latency, v.Full.Latency = node.Latency, node.Latency
		if i == 0 {
			task.Version = v
		} else {
			task.later = append(task.later, v)
		}
	}
	if task.Kernel == nil {
		task.Kernel = kernels.None{}
	}
	task.cleanHazard = math.NaN()
	return task
}

func newExecution(outcomes faults.Outcomes, rate faults.PerHour, length time.Duration) Execution {
	x := outcomes.Exposure(rate, length)
	return Execution{Length: length, exposure: x, Odds: oddsOf(x)}
}

// maxCleanExecutions bounds the memory that one task's rehearsal takes.
const maxCleanExecutions = 256

// rehearse takes the kernel through a job without faults, so that the event loop
// can run such a job as one piece.
func (t *Task) rehearse() {
	var (
		seen rehearsal
		ends []time.Duration
		busy time.Duration
	)
	job := kernels.Job{WCET: t.WCET, Engine: &seen}
	step := kernels.Step{Action: kernels.RunAgain}
	seen.hazard = t.drawHazard
	for step.Action == kernels.RunAgain && len(ends) < maxCleanExecutions && busy <= t.Deadline {
		x := t.usual(step)
		busy += Overhead(step) + x.Length
		ends = append(ends, busy)
		seen.hazard += x.Odds.Hazard
		job.Last = faults.Benign
		step = t.Kernel.Next(&job)
	}
	if step.Action == kernels.Deliver && !seen.pool && busy <= t.Deadline {
		t.Clean.Ran[faults.Benign], t.Clean.Busy = int32(len(ends)), busy
		t.cleanHazard, t.cleanEnds = seen.hazard, ends
		if !seen.chance {
			t.sureExecutions = int32(len(ends))
		}
	}
}

// rehearsal is the engine that a kernel sees while it is rehearsed.
type rehearsal struct {
	hazard       float64
	pool, chance bool
}

func (r *rehearsal) Chance(p float64) bool {
	if p > 0 && p < 1 {
		r.hazard += chanceOdds(p).Hazard
		r.chance = true
	}
	return p >= 0.5
}

func (r *rehearsal) Take(int64) bool { r.pool = true; return false }
func (r *rehearsal) Reclaim()        {}
