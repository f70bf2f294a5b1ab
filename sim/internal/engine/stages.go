package engine

import (
	"math"
	"slices"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
)

// A kernel's answers are pure. Where they depend on nothing but the classes of a job's executions,
// they are tabulated, and under the true fault process a job's whole course is drawn from the table as
// it starts. It then runs in one piece, as a clean job does. A test holds this shortcut to the twin.

// stage is a job about to begin an execution.
type stage struct {
	// length includes the overhead.
	length time.Duration
	odds   *Odds
	// next holds, by class, the stage that follows, or the complement of the job's outcome.
	next [faults.Trap]int8
}

// maxStages bounds a task's table.
const maxStages = 100

// tabulate gives a rehearsed task its stages, unless a trap can cut an execution short, its kernel
// asks the engine for anything, or a job may take more than freeExecutions.
func (t *Task) tabulate() {
	type state struct {
		step      kernels.Step
		memory    [4]int32
		execution int
	}
	if t.Clean.Busy == 0 || t.Traps() {
		return
	}
	var (
		seen   rehearsal
		stages []stage
	)
	states := []state{{}}
	for i := 0; i < len(states); i++ {
		from := states[i]
		x := t.usual(from.step)
		s := stage{length: Overhead(from.step) + x.Length, odds: &x.Odds}
		for class := range faults.Trap {
			if class != faults.Benign && x.Odds.P[class] == 0 {
				continue
			}
			job := kernels.Job{WCET: t.WCET, Last: class, Memory: from.memory, Engine: &seen}
			step := t.Kernel.Next(&job)
			if step.Action < kernels.RunAgain {
				s.next[class] = ^int8(step.Action)
				continue
			}
			to := state{step, job.Memory, from.execution + 1}
			if !slices.Contains(states, to) {
				states = append(states, to)
			}
			s.next[class] = int8(slices.Index(states, to))
			if step.Action > kernels.RunAgain || to.execution == freeExecutions || len(states) > maxStages {
				return
			}
		}
		if seen.pool || seen.chance || s.length > never/(4*freeExecutions) {
			return
		}
		stages = append(stages, s)
	}
	t.stages = stages
}

// drawCourse draws all the executions of a job that is starting.
func (e *Engine) drawCourse(a *active, stages []stage) {
	var (
		busy    time.Duration
		classes uint32
		ran     uint32 // a byte for each class
	)
	at, quiet := int8(0), e.quiet
	for execution := 0; at >= 0; execution++ {
		s, class := &stages[at], faults.Benign
		busy += s.length
		quiet -= s.odds.Hazard
		if quiet < 0 {
			class, quiet = faults.DUE, e.natural.Gap()
			if sdc := s.odds.P[faults.SDC]; sdc > 0 && e.natural.Float64()*(sdc+s.odds.P[faults.DUE]) < sdc {
				class = faults.SDC
			}
			classes |= uint32(class) << (2 * execution)
			if e.Witness != nil {
				e.Witness(Incident{Cause: Transient, Choice: Address{Job: a.key.job(), Execution: int32(execution)}, Class: class})
			}
		}
		ran += 1 << (8 * class)
		at = s.next[class]
	}
	e.quiet = quiet
	a.left, a.busy, a.classes, a.outcome = busy, busy, classes, Outcome(^at)
	a.history.Ran[0], a.history.Ran[1], a.history.Ran[2], a.history.Ran[3] = int32(ran&0xff), int32(ran>>8&0xff), int32(ran>>16), 0
}

// finished counts, by class, the executions that a job in one piece has finished.
func (t *Task) finished(a *active) (ran [faults.Classes]int32) {
	if a.classes == 0 {
		n, _ := slices.BinarySearch(t.cleanEnds, a.busy+1)
		ran[faults.Benign] = int32(n)
		return ran
	}
	left, classes := a.busy, a.classes
	for at := int8(0); at >= 0 && t.stages[at].length <= left; classes >>= 2 {
		left -= t.stages[at].length
		ran[classes&3]++
		at = t.stages[at].next[classes&3]
	}
	return ran
}

// Demand guesses the mean processor time of a job. It is NaN for a task that is not rehearsed.
func (t *Task) Demand() (mean float64) {
	if t.stages == nil {
		// As many tries as it takes to get one without a fault.
		mean = float64(t.Clean.Busy) * math.Exp(t.cleanHazard-t.drawHazard)
	}
	// A stage comes after all those that lead to it.
	reached := [maxStages]float64{1}
	for i, s := range t.stages {
		mean += reached[i] * float64(s.length)
		for class, next := range s.next {
			if next > 0 {
				reached[next] += reached[i] * s.odds.P[class]
			}
		}
	}
	if law := t.Times; law != nil {
		mean *= law.mean() / float64(law.Usual)
	}
	return mean
}
