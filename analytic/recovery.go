package analytic

import "time"

// Kernel names a recovery policy. No closed form covers a name that is not
// among the constants, and such a job may run for any length of time.
type Kernel string

// The kernels that have closed forms.
const (
	None         Kernel = "none"
	Reexecute    Kernel = "reexecute"
	SharedBudget Kernel = "shared-budget"
	SharedSlack  Kernel = "shared-slack"
	TEM          Kernel = "tem"
	Proactive    Kernel = "proactive"
	Reserved     Kernel = "reserved"
	SharedBlocks Kernel = "shared-blocks"
)

// Recovery is a kernel with its parameters. A kernel ignores the fields of others.
type Recovery struct {
	Kernel Kernel

	// Reexecute and SharedBudget.
	Retries  int
	Overhead time.Duration

	// TEM. MaxCopies 0 means no limit.
	Coverage   Coverage
	MaxCopies  int
	Undetected float64

	// Proactive.
	Executions, Votes int

	// SharedBlocks.
	Blocks int
}

// Coverage is the probability that TEM masks an erroneous copy of each class.
type Coverage struct {
	Trap, DUE, SDC float64
}
