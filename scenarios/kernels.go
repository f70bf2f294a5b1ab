package scenarios

import (
	"errors"
	"fmt"
	"time"

	"github.com/upset/upset/kernels"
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
