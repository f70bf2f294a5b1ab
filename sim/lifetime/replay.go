package lifetime

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/internal/twin"
)

// The twin logs a few events for each execution on each node, and looks at every task,
// waiting job and edge for each. These bound the first, for memory, and the second, for time.
const maxLogged, maxWork = 500_000, 2e8

// run is a time in which a task has its node.
type run struct {
	task      int
	at, until time.Duration
}

// groups returns the sets of nodes that must be replayed together.
func groups(system *sim.System) (all [][]int) {
	var coupled []int
	for n := range system.Nodes {
		if slices.ContainsFunc(system.Edges, func(e sim.Edge) bool { return e.From.Node == n || e.To.Node == n }) {
			coupled = append(coupled, n)
		} else {
			all = append(all, []int{n})
		}
	}
	if coupled != nil {
		all = append(all, coupled)
	}
	return all
}

func subsystem(system *sim.System, group []int, horizon time.Duration) *sim.System {
	part := &sim.System{Horizon: horizon}
	for _, n := range group {
		part.Nodes = append(part.Nodes, system.Nodes[n])
	}
	for _, e := range system.Edges {
		if e.From.Node, e.To.Node = slices.Index(group, e.From.Node), slices.Index(group, e.To.Node); e.From.Node >= 0 {
			part.Edges = append(part.Edges, e)
		}
	}
	return part
}

// affordable returns how many executions of the system may be replayed, and a
// count of its jobs that is cut short only beyond that.
func affordable(system *sim.System) (executions, jobs int64) {
	var live float64
	for _, node := range system.Nodes {
		for i := range node.Tasks {
			t := &node.Tasks[i]
			jobs += min(t.Jobs(system.Horizon), maxLogged+1)
			live += float64((t.RelativeDeadline()-1)/t.Period + 1)
		}
	}
	return int64(min(maxLogged/float64(len(system.Nodes)), maxWork/(1+live*float64(1+len(system.Edges)/4)))), jobs
}

// rationed is the fault-free script. The twin cannot be told to stop, so the script
// unwinds it when the executions are spent or the context ends.
type rationed struct {
	twin.Script
	ctx     context.Context
	left    int64
	stopped bool
}

func (r *rationed) Fault(job twin.JobID, execution int, step kernels.Step) (faults.Class, time.Duration) {
	if r.left--; r.left < 0 || r.ctx.Err() != nil {
		r.stopped = true
		panic("replay stopped")
	}
	return r.Script.Fault(job, execution, step)
}

// replay returns each node's runs, in order of time.
func replay(ctx context.Context, system *sim.System) (runs [][]run, err error) {
	if system.Horizon > 3*sim.MaxTime {
		return nil, errors.New("the schedule takes more than 150 years to settle and repeat")
	}
	executions, jobs := affordable(system)
	tooLong := fmt.Errorf("the schedule takes more than %d executions to settle and repeat, which is all that can be replayed at this size; "+
		"use fewer tasks, or periods that lie closer together", executions)
	if jobs > executions {
		return nil, tooLong
	}
	script := &rationed{Script: twin.FaultFree, ctx: ctx, left: executions}
	defer func() {
		if script.stopped && recover() != nil {
			runs, err = nil, tooLong
		}
	}()
	events, err := twin.Run(system, script)
	runs = make([][]run, len(system.Nodes))
	for _, e := range events {
		if e.Kind == twin.Ran {
			runs[e.Job.Node] = append(runs[e.Job.Node], run{e.Job.Task, e.At, e.Until})
		}
	}
	return runs, err
}
