// Package gantt draws one run of a schedule: as a chart for a terminal, as SVG, as
// a log of events, and as JSON for Perfetto.
package gantt

import (
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Chart is a run between two times. Every string may hold a user's names, and is written as text.
type Chart struct {
	// Name is the scenario's.
	Name string
	// Summary says what happened, in a sentence or two, and Notes what else the reader should know.
	Summary string
	Notes   []string
	// Command, if set, is a shell command that shows the run again, in parts that each stay on one line.
	Command  []string
	From, To time.Duration
	Lanes    []Lane
	// Events is in order of At. Some may begin before From, or end after To.
	Events []Event
}

// Lane is a row of a chart: a task, a vote, a node's lasting faults, or the bus.
type Lane struct {
	// Group is the heading that the lane stands under, such as its node. A group's lanes are adjacent.
	Group, Name string
}

// Event is something that happens in a lane, at a time or from At to Until.
type Event struct {
	Kind      Kind
	Lane      int
	At, Until time.Duration
	// Job and Execution count from 1, and are 0 where they do not apply.
	Job       int64
	Execution int
	// Class is trap, due or sdc for a fault or a faulty execution, and due, sdc or miss for
	// an End or a Vote that failed. Otherwise it is empty.
	Class string
	// Resumed marks a slice that is not its execution's first.
	Resumed bool
	// Core is the one that a slice runs on. It counts from 1, and is 0 on a node of one core.
	Core int
	// Overrun marks a slice of a job that takes longer than usual, and Late one past its job's deadline.
	Overrun, Late bool
	// Excused marks a failure that is not the system's: it is tolerated, or its task is best-effort.
	Excused bool
	// Notable marks what departs from the fault-free run.
	Notable bool
	// Focus marks the failure that the summary tells of.
	Focus bool
	// Text says what happened, without the time, the lane and the job.
	Text string
}

// Kind is the kind of an event.
type Kind string

// The kinds.
const (
	Release    Kind = "release" // Until is the job's end, or lies past the chart
	Deadline   Kind = "deadline"
	Execution  Kind = "execution" // a slice of one
	Overhead   Kind = "overhead"
	Preemption Kind = "preemption"
	Fault      Kind = "fault"      // one that has no time within its execution
	Strike     Kind = "strike"     // one that has
	Completion Kind = "completion" // of an execution, when a trap or a DUE is noticed
	Recovery   Kind = "recovery"   // the kernel goes on after an error
	Draw       Kind = "draw"
	End        Kind = "end"
	Vote       Kind = "vote"
	Message    Kind = "message"
	Burst      Kind = "burst"
	Death      Kind = "death"
	Jitter     Kind = "jitter" // from a job's release until it is ready
	JobTime    Kind = "time"   // a job starts, and takes another time than usual
)

// lasts reports whether events of the kind are drawn as bars.
func (k Kind) lasts() bool {
	return k == Execution || k == Overhead || k == Message || k == Burst || k == Death || k == Jitter
}

func (e *Event) fails() bool { return (e.Kind == End || e.Kind == Vote) && e.Class != "" }

// shows reports whether an event, taken as an instant unless it lasts, lies in the chart.
func (c *Chart) shows(e *Event) bool {
	if e.Kind.lasts() {
		return e.At < c.To && e.Until > c.From || e.At == e.Until && e.At >= c.From && e.At <= c.To
	}
	return e.At >= c.From && e.At <= c.To
}

// withJob adds a job's number, if there is one, to the name of its lane.
func withJob(lane string, job int64) string {
	if job == 0 {
		return lane
	}
	return lane + " job " + strconv.FormatInt(job, 10)
}

// plain escapes whatever would break a line, command a terminal or turn the text around.
func plain(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control, unicode.Noncharacter_Code_Point) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}
