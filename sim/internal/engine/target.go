package engine

// Target is an event whose probability is sought: that jobs of a track's window end in
// one of some outcomes.
type Target struct {
	// Task is the one whose jobs count, or AnyTask.
	Task     int32
	Outcomes Outcomes
	Measure  Measure
	// Violations leaves out the failures that their task tolerates.
	Violations bool
}

// AnyTask is the Task of a target that concerns every critical task of the track.
const AnyTask = -1

// Measure is how the jobs of a target add up.
type Measure uint8

// The measures.
const (
	Mean  Measure = iota // the share of the window's jobs that end so
	Some                 // the probability that one of them does
	First                // the probability that one of them does, and no job before the window
)

// Matches reports whether a job's end is of the target's kind, wherever the job lies.
func (t Target) Matches(end *End) bool {
	return t.Outcomes.Has(end.Outcome) && (t.Task == end.Task || t.Task == AnyTask && !end.BestEffort) && (!t.Violations || !end.Tolerated)
}

// Concerns reports whether a task has jobs that count for a target.
func (t *Track) Concerns(target Target, task int32) bool {
	return t.Tasks[task].Jobs > 0 && (target.Task == task || target.Task == AnyTask && !t.Tasks[task].BestEffort)
}

// Hits reports whether a job's end counts for a target.
func (t *Track) Hits(target Target, end *End) bool { return target.Matches(end) && t.Observes(end.Job) }

// Spoils reports whether a job's end keeps a run from counting for a target.
func (t *Track) Spoils(target Target, end *End) bool {
	return target.Measure == First && end.Job < t.Window[0] && target.Matches(end)
}
