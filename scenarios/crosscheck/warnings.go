package crosscheck

import (
	"fmt"
	"strings"

	"github.com/upset/upset/sim/estimate"
)

const interrupted = "interrupted: the results are partial"

// warnOfSampling says, once for each kind of trouble, which rows fell short and what to do.
func (c *check) warnOfSampling(found *estimate.Result) {
	options := c.report.Options
	var unreliable, negligible, unseen, imprecise []string
	for _, s := range c.subjects {
		for _, metric := range s.metrics {
			e, key := found.Estimates[s.quantity(metric)], s.key(metric)
			switch label := key.Subject() + " " + key.Metric; {
			case metric == missionFailure:
			case metric == estimate.Miss && c.formulas[key] == nil: // where it matters, the task's failure speaks for it
			case e.Status == estimate.Unreliable:
				unreliable = append(unreliable, fmt.Sprintf("%s (effective sample size %.0f, largest weight %.0f%%)", label, e.EffectiveSamples, 100*e.LargestShare))
			case e.Status == estimate.Negligible || e.Value > 0 && e.High < 1e-100:
				negligible = append(negligible, label)
			case e.Imprecise && e.Status == estimate.Unseen:
				unseen = append(unseen, label)
			case e.Imprecise && options.Trials == 0:
				imprecise = append(imprecise, label)
			}
		}
	}
	more := "raise --budget, or narrow the run with --only"
	switch {
	case found.Partial:
		c.warn(interrupted)
		unseen, imprecise, more = nil, nil, "let the run finish"
	case options.Method == string(estimate.Crude):
		more = "use --method auto, which reaches rare events"
	case options.Trials > 0:
		more = "raise --trials, or leave it out"
	}
	lookAgain := more
	if options.Method != string(estimate.Crude) {
		lookAgain = "no pattern of faults that causes it was found either, so it may be impossible"
		if found.Starved {
			lookAgain = more
		}
	}
	for _, w := range []struct {
		rows []string
		text string
	}{
		{unreliable, "too few trials carry the estimate, so it may be far off and its verdicts are inconclusive; " + more},
		{imprecise, fmt.Sprintf("a precision of %.4g%% is out of the budget's reach; %s", 100*options.Precision, more)},
		{unseen, "never seen, so only an upper limit is given; " + lookAgain},
		{negligible, "below 1e-100, so not made precise; raise the fault rate to check a formula there"},
	} {
		if len(w.rows) > 0 {
			c.warn(some(w.rows) + ": " + w.text)
		}
	}
}

// some lists the first few items, and counts the rest.
func some(items []string) string {
	const few = 4
	if len(items) <= few+1 {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:few], ", "), len(items)-few)
}
