package analytic

import "time"

// Workload is how a node departs from the plain model, in which it has one core and each
// job is ready at its release, takes its WCET, and is aborted at its deadline. A function
// that takes no Workload is about the plain model, and so is the zero Workload.
type Workload struct {
	// Cores is how many of the most urgent jobs run at once; 0 means 1.
	Cores int
	// Tasks is indexed as the node's. A task without an entry is plain.
	Tasks []Behavior
}

// Behavior is how the jobs of one task depart from the plain model.
type Behavior struct {
	// Times, if any, are those at full speed of which each job draws one, for all its
	// executions. Probabilities holds that of each, and is scaled to sum to one.
	Times         []time.Duration
	Probabilities []float64
	// BCET, if above zero, makes that time uniform from BCET to the WCET instead.
	BCET time.Duration
	// Jitter is the longest delay from a job's release until it is ready.
	Jitter time.Duration
	// RunsLate lets a job run on after its deadline.
	RunsLate bool
	// BestEffort ranks the task below all that are not. Its failures are not the system's.
	BestEffort bool
}
