// Package simtest makes the random systems that the simulator's tests run.
package simtest

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
)

// Tick is the grid of the random times: coarse, so that events often coincide.
const Tick = 500 * time.Microsecond

// KernelNames lists the kinds of kernel that [Node] can be asked for.
var KernelNames = []string{
	"none", "reexecute", "shared-budget", "shared-slack", "tem", "proactive", "blocks", "gambler",
	"checkpoint", "recovery-blocks", "n-version", "duplex", "mixed",
}

// Shape bounds a random node.
type Shape struct {
	Scheduler sim.Scheduler
	Kernel    string
	Tasks     int
	// Load is about the share of the node that first executions take.
	Load  float64
	Rate  faults.PerHour
	Traps bool
}

// Horizon is a multiple of every random period.
const Horizon = 48 * Tick

// Node returns a random node with offsets, deadlines on both sides of the period,
// slowed tasks and every class of fault.
func Node(r *rand.Rand, shape Shape) sim.Node {
	node := sim.Node{
		Name: "cpu", Scheduler: shape.Scheduler, Rate: shape.Rate,
		Sensitivity: 0.5, MinFrequency: 0.5, Latency: ticks(r, 0, 1),
	}
	framePeriod, frameOffset, budget := pick(r, 24*Tick, 48*Tick), ticks(r, 0, 1), r.IntN(3)
	for i := range shape.Tasks {
		t := sim.Task{
			Name: fmt.Sprint("t", i+1), Period: pick(r, 16*Tick, 24*Tick, 48*Tick), Offset: pick(r, 0, 0, ticks(r, 0, 8)),
			Priority: r.IntN(3), Frequency: pick(r, 1, 1, 1, 0.8, 0.5),
			Outcomes: &faults.Outcomes{Activation: 0.8, DUE: 0.4, SDC: pick(r, 0, 0.002, 0.2)},
			Kernel:   kernel(r, shape.Kernel, budget),
		}
		if shape.Traps {
			t.Outcomes.Trap = pick(r, 0, 0.4)
		}
		if _, shares := t.Kernel.(kernels.Sharer); shares {
			t.Period, t.Offset = framePeriod, frameOffset
		}
		t.WCET = ticks(r, 1, max(1, int(2*shape.Load*float64(t.Period/Tick)/float64(shape.Tasks))))
		t.Deadline = pick(r, t.Period, t.Period, t.Period*3/4, t.Period*3/2)
		node.Tasks = append(node.Tasks, t)
	}
	return node
}

func kernel(r *rand.Rand, name string, budget int) kernels.Kernel {
	switch name {
	case "none":
		return kernels.None{}
	case "reexecute":
		return kernels.Reexecute{Retries: 1 + r.IntN(3), Overhead: ticks(r, 0, 1)}
	case "shared-budget":
		return kernels.SharedBudget{Retries: budget, Overhead: ticks(r, 0, 1)}
	case "shared-slack":
		return kernels.SharedSlack{}
	case "tem":
		return kernels.TEM{
			Coverage:  pick(r, nil, &kernels.Coverage{Trap: 0.7, DUE: 0.3, SDC: 1}),
			MaxCopies: pick(r, 0, 3, 4), Undetected: pick(r, 0, 0.01),
		}
	case "proactive":
		votes := 1 + r.IntN(3)
		return kernels.Proactive{Executions: votes + r.IntN(2), Votes: votes}
	case "blocks":
		return pick[kernels.Kernel](r, kernels.Reserved{}, kernels.SharedBlocks{Blocks: budget}, kernels.SharedBlocks{Blocks: budget})
	case "gambler":
		return Gambler{}
	case "checkpoint":
		return kernels.Checkpoint{Checkpoints: 1 + r.IntN(3), Retries: r.IntN(3), Overhead: ticks(r, 0, 1), Rollback: ticks(r, 0, 1)}
	case "recovery-blocks":
		return kernels.RecoveryBlocks{
			Alternates: programs(r, r.IntN(3)), DesignFault: pick(r, 0, 1e-6), Overhead: ticks(r, 0, 1),
			Coverage: pick(r, 1, 0.9), FalseAlarm: pick(r, 0, 0, 1e-6),
		}
	case "n-version":
		return kernels.NVersion{Programs: programs(r, 2+r.IntN(2)), DesignFault: pick(r, 0, 1e-6), CommonMode: pick(r, 0, 1e-9)}
	case "duplex":
		return kernels.Duplex{Undetected: pick(r, 0, 0.1)}
	default:
		return kernel(r, pick(r, KernelNames[:len(KernelNames)-1]...), budget)
	}
}

// programs are mostly sound or nearly so, which keeps the courses of a system few
// enough to enumerate.
func programs(r *rand.Rand, count int) []kernels.Program {
	all := make([]kernels.Program, count)
	for i := range all {
		all[i] = kernels.Program{WCET: ticks(r, 0, 3), DesignFault: pick(r, nil, nil, nil, new(0.0), new(0.02))}
	}
	return all
}

// Gambler does what no built-in kernel does: it draws, and uses its pool, when no
// fault has struck.
type Gambler struct{}

// Pool implements [kernels.Sharer].
func (Gambler) Pool(kernels.Frame) int64 { return 2 }

// Next implements [kernels.Kernel].
func (Gambler) Next(job *kernels.Job) kernels.Step {
	first := job.Memory[0] == 0
	job.Memory[0] = 1
	if (job.Last.Detected() || first && (job.WCET == Tick || job.Chance(0.02))) && job.Take(1) {
		return kernels.Step{Action: kernels.RunAgain, FullSpeed: true}
	}
	return kernels.Accept(job.Last)
}

func ticks(r *rand.Rand, low, high int) time.Duration {
	return time.Duration(low+r.IntN(high-low+1)) * Tick
}

func pick[T comparable](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }
