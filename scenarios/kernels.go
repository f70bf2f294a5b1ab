package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/upset/upset/kernels"
	"github.com/upset/upset/scenarios/internal/shape"
	"github.com/upset/upset/scenarios/internal/tree"
)

// kernelTypes holds each kernel's name, its defaults and its keys.
var kernelTypes = []kernelType{
	kernelOf("none", kernels.None{}, nil, nil),
	kernelOf("reexecute", kernels.Reexecute{Retries: 1}, record[kernels.Reexecute]{
		field("retries", integer(0, maxExecutions), func(k *kernels.Reexecute) *int { return &k.Retries }).explicit(),
		field("overhead", anyTime, func(k *kernels.Reexecute) *time.Duration { return &k.Overhead }),
	}, nil),
	kernelOf("shared-budget", kernels.SharedBudget{Retries: 1}, record[kernels.SharedBudget]{
		field("retries", integer(0, maxExecutions), func(k *kernels.SharedBudget) *int { return &k.Retries }).explicit(),
		field("overhead", anyTime, func(k *kernels.SharedBudget) *time.Duration { return &k.Overhead }),
	}, nil),
	kernelOf("shared-slack", kernels.SharedSlack{}, nil, nil),
	kernelOf("tem", kernels.TEM{}, record[kernels.TEM]{
		field("coverage", coverage, func(k *kernels.TEM) **kernels.Coverage { return &k.Coverage }),
		field("max_copies", integer(2, maxExecutions), func(k *kernels.TEM) *int { return &k.MaxCopies }),
		field("undetected", probability, func(k *kernels.TEM) *float64 { return &k.Undetected }),
	}, nil),
	kernelOf("proactive", kernels.Proactive{}, record[kernels.Proactive]{
		field("executions", integer(1, maxExecutions), func(k *kernels.Proactive) *int { return &k.Executions }).explicit(),
		field("votes", integer(1, maxExecutions), func(k *kernels.Proactive) *int { return &k.Votes }).explicit(),
	}, completeProactive),
	kernelOf("reserved", kernels.Reserved{}, nil, nil),
	kernelOf("shared-blocks", kernels.SharedBlocks{Blocks: 1}, record[kernels.SharedBlocks]{
		field("blocks", integer(0, maxExecutions), func(k *kernels.SharedBlocks) *int { return &k.Blocks }).explicit(),
	}, nil),
	kernelOf("checkpoint", kernels.Checkpoint{Checkpoints: 1, Retries: 1}, record[kernels.Checkpoint]{
		field("checkpoints", integer(1, maxExecutions), func(k *kernels.Checkpoint) *int { return &k.Checkpoints }).explicit(),
		field("retries", integer(0, maxExecutions), func(k *kernels.Checkpoint) *int { return &k.Retries }).explicit(),
		field("overhead", anyTime, func(k *kernels.Checkpoint) *time.Duration { return &k.Overhead }),
		field("rollback", anyTime, func(k *kernels.Checkpoint) *time.Duration { return &k.Rollback }),
	}, nil),
	kernelOf("recovery-blocks", kernels.RecoveryBlocks{Alternates: make([]kernels.Program, 1), Coverage: 1}, record[kernels.RecoveryBlocks]{
		field("alternates", programs(0, kernels.MaxVersions-1), func(k *kernels.RecoveryBlocks) *[]kernels.Program { return &k.Alternates }).explicit(),
		field("design_fault", probability, func(k *kernels.RecoveryBlocks) *float64 { return &k.DesignFault }),
		field("coverage", probability, func(k *kernels.RecoveryBlocks) *float64 { return &k.Coverage }),
		field("false_alarm", probability, func(k *kernels.RecoveryBlocks) *float64 { return &k.FalseAlarm }),
		field("overhead", anyTime, func(k *kernels.RecoveryBlocks) *time.Duration { return &k.Overhead }),
	}, func(k *kernels.RecoveryBlocks) error { return unshare(&k.Alternates) }),
	kernelOf("n-version", kernels.NVersion{Programs: make([]kernels.Program, 3)}, record[kernels.NVersion]{
		field("versions", programs(2, kernels.MaxVersions), func(k *kernels.NVersion) *[]kernels.Program { return &k.Programs }).explicit(),
		field("design_fault", probability, func(k *kernels.NVersion) *float64 { return &k.DesignFault }),
		field("common_mode", probability, func(k *kernels.NVersion) *float64 { return &k.CommonMode }),
	}, func(k *kernels.NVersion) error { return unshare(&k.Programs) }),
	kernelOf("duplex", kernels.Duplex{}, record[kernels.Duplex]{
		field("undetected", probability, func(k *kernels.Duplex) *float64 { return &k.Undetected }),
	}, nil),
	scriptType,
}

var programKeys = record[kernels.Program]{
	field("wcet", positiveTime, func(p *kernels.Program) *time.Duration { return &p.WCET }),
	field("design_fault", pointer(probability), func(p *kernels.Program) **float64 { return &p.DesignFault }),
}

// programs returns the form of a list of programs, or of a count of those that have
// no keys of their own.
func programs(least, most int) form[[]kernels.Program] {
	long, count := list(programKeys.form(kernels.Program{}).named("program"), most), integer(least, most)
	long.shape.MinItems = least
	return form[[]kernels.Program]{
		read: func(s *Scenario, v *tree.Value) ([]kernels.Program, error) {
			if v.Kind == tree.List {
				return long.read(s, v)
			}
			if v.Kind != tree.Scalar {
				return nil, wrongType(v, "a count, or a list such as [{wcet: 4}, {wcet: 6, design_fault: 1e-5}]")
			}
			n, err := count.read(s, v)
			if err = cmp.Or(err, count.check(n)); err != nil || n == 0 {
				return nil, err
			}
			return make([]kernels.Program, n), nil
		},
		write: func(s *Scenario, all []kernels.Program) *tree.Value {
			if slices.ContainsFunc(all, func(p kernels.Program) bool { return p != kernels.Program{} }) {
				return long.write(s, all)
			}
			return count.write(s, len(all))
		},
		check: func(all []kernels.Program) error {
			if len(all) < least {
				return fmt.Errorf("it takes at least %d, and the list has %d; lengthen it", least, len(all))
			}
			return long.check(all)
		},
		keys:  long.keys,
		shape: shape.Either(count.shape, long.shape),
	}
}

// unshare gives a kernel its own copy of what may be the default list.
func unshare(all *[]kernels.Program) error {
	*all = slices.Clone(*all)
	return nil
}

var coverageKeys = record[kernels.Coverage]{
	field("trap", probability, func(c *kernels.Coverage) *float64 { return &c.Trap }).explicit(),
	field("due", probability, func(c *kernels.Coverage) *float64 { return &c.DUE }).explicit(),
	field("sdc", probability, func(c *kernels.Coverage) *float64 { return &c.SDC }).explicit(),
}

// completeProactive gives executions and votes each the other as its default.
func completeProactive(k *kernels.Proactive) error {
	switch {
	case k.Executions == 0 && k.Votes == 0:
		return tree.Under("executions", errors.New("proactive needs executions or votes; add one, as in executions: 3"))
	case k.Executions == 0:
		k.Executions = k.Votes
	case k.Votes == 0:
		k.Votes = k.Executions
	case k.Votes > k.Executions:
		return tree.Under("votes", fmt.Errorf("%d votes cannot come from %d executions; lower votes or raise executions", k.Votes, k.Executions))
	}
	return nil
}
