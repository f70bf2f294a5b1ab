package scenarios

import (
	"errors"

	"github.com/upset/upset/kernels"
	"github.com/upset/upset/scenarios/internal/scripted"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/sim"
)

// scriptKernel runs a script.
type scriptKernel struct {
	*scripted.Kernel
	script *script
}

// sharingKernel runs a script that has a pool.
type sharingKernel struct{ scriptKernel }

// Pool implements [kernels.Sharer].
func (k sharingKernel) Pool(frame kernels.Frame) int64 { return k.PoolSize(frame) }

// kernel returns one that has met no state, and so no mistake.
func (k *script) kernel() kernels.Kernel {
	fresh := scriptKernel{scripted.New(k.program), k}
	if k.program.Shares() {
		return sharingKernel{fresh}
	}
	return fresh
}

// asScript returns the part that both kinds of a script's kernel have.
func asScript(k kernels.Kernel) (scriptKernel, bool) {
	if sharing, ok := k.(sharingKernel); ok {
		return sharing.scriptKernel, true
	}
	plain, ok := k.(scriptKernel)
	return plain, ok
}

// Err returns, as an [*Error], the first mistake that the script has made. It ends the run.
func (k scriptKernel) Err() error {
	mistake := k.Mistake()
	if mistake == nil {
		return nil
	}
	return k.script.locate(mistake)
}

// startScripts gives a system kernels of its own for its scripts, so that a mistake which one
// system meets does not fail another, and tries each. The origins index s.Tasks by node.
func (s *Scenario) startScripts(system *sim.System, origins [][]int) error {
	started := map[*script]kernels.Kernel{}
	for n := range system.Nodes {
		node := &system.Nodes[n]
		for i := range node.Tasks {
			task := &node.Tasks[i]
			written, ok := asScript(task.Kernel)
			if !ok {
				continue
			}
			if written.script.unit != s.unit() {
				return tree.Under("time_unit", errors.New("a script counts in the unit with which it was read; read the scenario again with this one"))
			}
			if started[written.script] == nil {
				started[written.script] = written.script.kernel()
			}
			task.Kernel = started[written.script]
			k, _ := asScript(task.Kernel)
			k.Try(task.WCET)
			if mistake := k.Mistake(); mistake != nil {
				return s.inRecovery(n, origins[n][i], inScript(mistake))
			}
		}
	}
	return nil
}

// poolMistake returns a mistake that a script made while the system was validated, which sizes its pools.
func (s *Scenario) poolMistake(system *sim.System, origins [][]int) error {
	for n, node := range system.Nodes {
		for i := range node.Tasks {
			if k, ok := asScript(node.Tasks[i].Kernel); ok && k.Mistake() != nil {
				return s.inRecovery(n, origins[n][i], inScript(k.Mistake()))
			}
		}
	}
	return nil
}

// inRecovery says that err arose in the recovery that holds for a task on a node.
func (s *Scenario) inRecovery(node, task int, err error) error {
	err = tree.Under("recovery", err)
	switch {
	case s.Tasks[task].Recovery != nil:
		return tree.Under("tasks", tree.InItem(task, err))
	case len(s.Nodes) > 0 && s.Nodes[node].Recovery != nil:
		return tree.Under("nodes", tree.InItem(node, err))
	}
	return err
}
