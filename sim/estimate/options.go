package estimate

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
)

// Method is a way to estimate.
type Method string

// The methods.
const (
	Auto        Method = "auto"        // enumeration within a share of the budget, and samples for what that leaves, and for the system's failure
	Crude       Method = "crude"       // plain Monte Carlo
	Importance  Method = "importance"  // importance sampling, for every failure that needs a fault
	Enumeration Method = "enumeration" // proved bounds alone
)

// The options' defaults.
const (
	DefaultPrecision  = 0.01
	DefaultConfidence = 0.95
	DefaultBudget     = 1_000_000_000
)

const (
	maxWorkers = 4096
	maxTrials  = 1_000_000_000_000_000_000
)

// Options steer a run. The zero value of each is its default.
type Options struct {
	// Method defaults to Auto.
	Method Method
	Seed   uint64
	// Workers defaults to the number of cores. It does not affect the result.
	Workers int
	// Precision is the relative half-width that the goals must reach, at Confidence.
	Precision, Confidence float64
	// Budget caps the jobs dispatched.
	Budget int64
	// Trials, if set, is the exact number of trials for every quantity, whatever
	// precision that gives and however many jobs it takes.
	Trials int64
	// Goals defaults to the system's Failure and MissionFailure, and each task's Failure, DUE, SDC and Violation.
	// Other quantities are estimated from the trials that happen to bear on them.
	Goals []Goal
	// ResponseTimes asks for those of the tasks, from trials of their own that the budget does not count.
	ResponseTimes bool
	// Progress, if set, is called as the run goes, by one goroutine at a time.
	Progress func(Progress)
}

// Goal is a quantity that keeps the run going until it is precise.
type Goal struct {
	Quantity
	// Settled, if set, keeps the run going for up to four times as long while it
	// returns false.
	Settled func(Estimate) bool
	// Explain, if set, says whether to find the Patterns of an estimate. Importance
	// sampling always finds those of the horizon.
	Explain func(Estimate) bool
}

// Progress is the state of a run.
type Progress struct {
	// Jobs have been dispatched so far.
	Jobs int64
	// Done, from 0 to 1, is a guess at how much of the run that is.
	Done float64
}

// WithDefaults returns the options with their defaults filled in, or an error
// that names one that is out of range.
func (o Options) WithDefaults() (Options, error) {
	o.Method = cmp.Or(o.Method, Auto)
	o.Workers = cmp.Or(o.Workers, runtime.GOMAXPROCS(0))
	o.Precision = cmp.Or(o.Precision, DefaultPrecision)
	o.Confidence = cmp.Or(o.Confidence, DefaultConfidence)
	o.Budget = cmp.Or(o.Budget, DefaultBudget)
	switch {
	case o.Method != Auto && o.Method != Crude && o.Method != Importance && o.Method != Enumeration:
		return o, fmt.Errorf("method %q is unknown; choose auto, crude, importance or enumeration", o.Method)
	case o.Workers < 0 || o.Workers > maxWorkers:
		return o, fmt.Errorf("workers must lie between 1 and %d", maxWorkers)
	case !(o.Precision > 0 && o.Precision < 1):
		return o, errors.New("precision must lie between 0 and 100%, such as 1% or 0.01")
	case !(o.Confidence >= 0.5 && o.Confidence < 1):
		return o, errors.New("confidence must be at least 50% and below 100%, such as 95% or 0.95")
	case o.Budget < 0 || o.Budget > maxTrials:
		return o, errors.New("budget must lie between 1 and 1e18")
	case o.Trials < 0 || o.Trials > maxTrials:
		return o, errors.New("trials must lie between 1 and 1e18")
	}
	return o, nil
}
