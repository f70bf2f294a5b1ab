package restate

import (
	"cmp"
	"fmt"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/scenarios/internal/scripted"
)

func recovery(kernel kernels.Kernel) analytic.Recovery {
	switch k := kernel.(type) {
	case nil, kernels.None:
		return analytic.Recovery{Kernel: analytic.None}
	case kernels.Reexecute:
		return analytic.Recovery{Kernel: analytic.Reexecute, Retries: k.Retries, Overhead: k.Overhead}
	case kernels.SharedBudget:
		return analytic.Recovery{Kernel: analytic.SharedBudget, Retries: k.Retries, Overhead: k.Overhead}
	case kernels.SharedSlack:
		return analytic.Recovery{Kernel: analytic.SharedSlack}
	case kernels.TEM:
		coverage := cmp.Or(k.Coverage, &kernels.Coverage{Trap: 1, DUE: 1, SDC: 1})
		return analytic.Recovery{Kernel: analytic.TEM, Coverage: analytic.Coverage(*coverage), MaxCopies: k.MaxCopies, Undetected: k.Undetected}
	case kernels.Proactive:
		return analytic.Recovery{Kernel: analytic.Proactive, Executions: k.Executions, Votes: k.Votes}
	case kernels.Reserved:
		return analytic.Recovery{Kernel: analytic.Reserved}
	case kernels.SharedBlocks:
		return analytic.Recovery{Kernel: analytic.SharedBlocks, Blocks: k.Blocks}
	case kernels.Checkpoint:
		return analytic.Recovery{Kernel: analytic.Checkpoint, Checkpoints: k.Checkpoints, Retries: k.Retries, Overhead: k.Overhead, Rollback: k.Rollback}
	case kernels.RecoveryBlocks:
		return analytic.Recovery{
			Kernel: analytic.RecoveryBlocks, Programs: programs(append([]kernels.Program{{}}, k.Alternates...), k.DesignFault),
			TestCoverage: k.Coverage, FalseAlarm: k.FalseAlarm, Overhead: k.Overhead,
		}
	case kernels.NVersion:
		return analytic.Recovery{Kernel: analytic.NVersion, Programs: programs(k.Programs, k.DesignFault), CommonMode: k.CommonMode}
	case kernels.Duplex:
		return analytic.Recovery{Kernel: analytic.Duplex, Undetected: k.Undetected}
	case interface{ Mistake() *scripted.Mistake }: // no formula knows what a script does
		return analytic.Recovery{Kernel: "script"}
	default:
		return analytic.Recovery{Kernel: analytic.Kernel(fmt.Sprintf("%T", kernel))}
	}
}

func programs(all []kernels.Program, designFault float64) []analytic.Program {
	restated := make([]analytic.Program, len(all))
	for i, p := range all {
		restated[i] = analytic.Program{WCET: p.WCET, DesignFault: *cmp.Or(p.DesignFault, &designFault)}
	}
	return restated
}
