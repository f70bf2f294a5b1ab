package gantt

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"
)

// traceEvent is an entry of the Trace Event Format. Times are in microseconds.
type traceEvent struct {
	Name     string      `json:"name"`
	Category Kind        `json:"cat,omitempty"`
	Phase    string      `json:"ph"`
	Time     json.Number `json:"ts,omitempty"`
	Duration json.Number `json:"dur,omitempty"`
	Scope    string      `json:"s,omitempty"`
	Process  int         `json:"pid"`
	Thread   int         `json:"tid"`
	Args     traceArgs   `json:"args"`
}

type traceArgs struct {
	Name      string `json:"name,omitempty"`
	Job       int64  `json:"job,omitempty"`
	Execution int    `json:"execution,omitempty"`
	Core      int    `json:"core,omitempty"`
	Class     string `json:"class,omitempty"`
	Text      string `json:"text,omitempty"`
}

// WritePerfetto writes the JSON of the Trace Event Format, which ui.perfetto.dev opens.
// A group is a process, and a lane a thread. So is each core of a node that has several.
func (c *Chart) WritePerfetto(w io.Writer) error {
	// A thread whose number is that of a process would be taken for its main one.
	thread := func(lane int) int { return len(c.Lanes) + lane + 1 }
	events, processes, named := []traceEvent{}, make([]int, len(c.Lanes)), map[int]bool{}
	for i, lane := range c.Lanes {
		if processes[i] = i + 1; i > 0 && lane.Group == c.Lanes[i-1].Group {
			processes[i] = processes[i-1]
		}
	}
	name := func(what string, id int, out traceEvent, name string) {
		if !named[id] {
			named[id] = true
			events = append(events, traceEvent{Name: what, Phase: "M", Process: out.Process, Thread: out.Thread, Args: traceArgs{Name: name}})
		}
	}
	// A thread's slices must not overlap, so a burst that begins within another shows from that one's end.
	free := make([]time.Duration, len(c.Lanes))
	cores := map[[2]int]int{} // the threads, by process and core
	for _, e := range c.shown(func(*Event) bool { return true }) {
		out := traceEvent{
			Name: traceName(e), Category: e.Kind, Phase: "i", Scope: "t", Time: microseconds(max(e.At, c.From)),
			Process: processes[e.Lane], Thread: thread(e.Lane), Args: traceArgs{Job: e.Job, Execution: e.Execution, Core: e.Core, Class: e.Class, Text: e.Text},
		}
		// A job may wait to be ready while the one before it runs, so jitter is an instant here.
		if from, until := max(e.At, c.From, free[e.Lane]), min(e.Until, c.To); e.Kind == Jitter {
			out.Name, out.Time = "ready", microseconds(until)
		} else if e.Kind.lasts() && from < until {
			out.Phase, out.Scope, out.Time, out.Duration, free[e.Lane] = "X", "", microseconds(from), microseconds(until-from), until
		}
		name("process_name", out.Process, out, c.Lanes[e.Lane].Group)
		name("thread_name", out.Thread, out, c.Lanes[e.Lane].Name)
		events = append(events, out)
		if e.Core > 0 && out.Phase == "X" {
			core := [2]int{out.Process, e.Core}
			if cores[core] == 0 {
				cores[core] = thread(len(c.Lanes) + len(cores))
			}
			out.Name, out.Thread = c.Lanes[e.Lane].Name, cores[core]
			name("thread_name", out.Thread, out, fmt.Sprint("core ", e.Core))
			events = append(events, out)
		}
	}
	return json.NewEncoder(w).Encode(struct {
		Events []traceEvent      `json:"traceEvents"`
		Unit   string            `json:"displayTimeUnit"`
		Other  map[string]string `json:"otherData"`
	}{events, "ns", map[string]string{
		"scenario": c.Name, "summary": c.Summary, "notes": strings.Join(c.Notes, " "), "command": strings.Join(c.Command, " "),
	}})
}

func microseconds(d time.Duration) json.Number { return json.Number(decimal(d, time.Microsecond)) }

// traceName leaves the job out, since the viewer colours by name.
func traceName(e *Event) string {
	switch {
	case e.Excused:
		return fmt.Sprint(e.Kind, ": ", classNames[e.Class], ", not the system's")
	case e.Class != "":
		return fmt.Sprint(e.Kind, ": ", classNames[e.Class])
	case e.Kind == End || e.Kind == Vote:
		return fmt.Sprint(e.Kind, ": correct")
	case e.Kind == Execution && e.Late:
		return fmt.Sprint(e.Kind, ": late")
	case e.Kind == Execution && e.Overrun:
		return fmt.Sprint(e.Kind, ": overrun")
	case e.Kind == Execution && e.Execution > 1:
		return fmt.Sprint(e.Kind, " ", e.Execution)
	}
	return string(e.Kind)
}
