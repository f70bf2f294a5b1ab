// Package faults says how often transient faults strike and what they do: rates,
// their dependence on frequency, outcome classes, Poisson arrivals, and the
// random streams that drive them.
package faults

// Class is the worst thing that happened to one execution. Classes are ordered:
// an execution hit more than once takes the highest, whichever came first.
type Class uint8

// The classes, from harmless to highest.
const (
	Benign Class = iota // no fault, or none with an effect
	SDC                 // silent data corruption, seen only by comparing results
	DUE                 // an error that a watchdog or a final check finds when the execution ends
	Trap                // a DUE that a check finds after a latency, aborting the execution
)

// Classes is the number of classes, for arrays that a Class indexes.
const Classes = 4

// Detected reports whether the class is noticed without comparing results.
func (c Class) Detected() bool { return c >= DUE }

// String returns the name that scenario files use.
func (c Class) String() string {
	if c >= Classes {
		return "invalid"
	}
	return [Classes]string{"benign", "sdc", "due", "trap"}[c]
}
