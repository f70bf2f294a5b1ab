package sim

import "time"

// Scheduler is the rule by which a node picks among its ready jobs. Ties go to
// the earlier release, then to the earlier task.
type Scheduler string

// The schedulers. The empty Scheduler is EDF.
const (
	EDF    Scheduler = "edf"    // earliest absolute deadline
	RM     Scheduler = "rm"     // shortest period
	DM     Scheduler = "dm"     // shortest relative deadline
	FP     Scheduler = "fp"     // smallest Priority
	Static Scheduler = "static" // first listed, without preemption
)

// Schedulers lists the schedulers.
func Schedulers() []Scheduler { return []Scheduler{EDF, RM, DM, FP, Static} }

// Preemptive reports whether a more urgent job interrupts a running one. Where
// it does not, a job keeps the node through its recoveries.
func (s Scheduler) Preemptive() bool { return s != Static }

// Urgency returns the key by which the node orders the job that Tasks[task]
// releases at the given time. The smaller key runs first, but a best-effort task after all others.
func (n *Node) Urgency(task int, release time.Duration) int64 {
	t := &n.Tasks[task]
	switch n.Scheduler {
	case RM:
		return int64(t.Period)
	case DM:
		return int64(t.RelativeDeadline())
	case FP:
		return int64(t.Priority)
	case Static:
		return int64(task)
	default:
		return int64(release + t.RelativeDeadline())
	}
}
