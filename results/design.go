package results

import (
	"fmt"
	"io"
)

// Design is the summary of a designed system.
type Design struct {
	Strategy string
	// Facts holds what the strategy chose, and what follows from it, such as the cost and the slack.
	Facts []Fact
	// Predicted holds the formulas' view of the design, and Simulated, if set, the simulation's.
	Predicted, Simulated *Report
}

// Fact is one line of a design's summary.
type Fact struct {
	Label, Text string
}

// WriteSummary writes the design for people, within 100 columns.
func (d *Design) WriteSummary(w io.Writer) error {
	v := newView(d.Predicted)
	v.say(fmt.Sprintf("%s: designed by %s", d.Predicted.Name, d.Strategy))
	for _, fact := range d.Facts {
		v.detail(Unmarked, "%s: %s", fact.Label, fact.Text)
	}
	v.predictions()
	v.requirements()
	if err := v.write(w); err != nil || d.Simulated == nil {
		return err
	}
	v = newView(d.Simulated)
	if _, err := io.WriteString(w, "\nBy simulation\n"); err != nil {
		return err
	}
	v.answer()
	v.causes()
	v.requirements()
	return v.write(w)
}
