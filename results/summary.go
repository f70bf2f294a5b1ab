package results

import (
	"fmt"
	"slices"
)

// answer writes the top of the table: the failure probability, the requirements
// and each formula's verdict.
func (v *view) answer() {
	r := v.report
	if r.Partial {
		v.say("PARTIAL: the run was interrupted, and these are the results so far.")
	}
	failure, simulated := v.simulated[Key{Scope: System, Metric: "failure"}]
	if !simulated {
		v.say(fmt.Sprintf("%s: formulas and schedulability, for a horizon of %s", r.Name, duration(r.HorizonSeconds)))
	} else {
		v.say(fmt.Sprintf("%s: failure probability %s in a horizon of %s, %s in %s", r.Name, measured(failure),
			duration(r.HorizonSeconds), measured(v.simulated[Key{Scope: System, Metric: "mission_failure"}]), v.mission()))
	}
	var tasks []Standing
	for _, q := range r.Requirements {
		if q.Scope == System {
			v.say(fmt.Sprintf("  requirement %g/h: %s%s", q.Limit, q.Standing, by(q.Source)))
		} else if q.Source == Simulation && r.selects(Key{Scope: q.Scope, Name: q.Name}) {
			tasks = append(tasks, q.Standing)
		}
	}
	if len(tasks) > 0 {
		v.say("  task requirements: " + census(tasks, NotMet, NotShown, Met))
	}
	var sources []string
	judged := map[string][]Row{}
	for _, row := range r.Rows {
		if row.Check != nil && r.selects(row.Key) {
			if judged[row.Source] == nil {
				sources = append(sources, row.Source)
			}
			judged[row.Source] = append(judged[row.Source], row)
		}
	}
	for _, source := range sources {
		v.say(fmt.Sprintf("  %s: %s", source, verdicts(judged[source])))
	}
}

func by(source string) string {
	if source == Simulation {
		return ""
	}
	return " according to " + source
}

func verdicts(rows []Row) string {
	if row := rows[0]; len(rows) == 1 && row.Ratio != nil {
		return fmt.Sprintf("%s (%s times the simulated %s %s)", row.Verdict, ratio(row.Check), row.Subject(), row.Metric)
	}
	var all []Verdict
	for _, row := range rows {
		all = append(all, row.Verdict)
	}
	return census(all, Optimistic, Pessimistic, Inconclusive, Agrees)
}

// census says how often each word occurs, in the order given.
func census[T ~string](words []T, order ...T) string {
	var parts []string
	for _, word := range order {
		switch n := len(slices.DeleteFunc(slices.Clone(words), func(w T) bool { return w != word })); {
		case n == 1 && len(words) == 1:
			return string(word)
		case n == len(words):
			return fmt.Sprintf("%s in all %d rows", word, n)
		case n > 0:
			parts = append(parts, fmt.Sprintf("%s in %d", word, n))
		}
	}
	return fmt.Sprintf("%s of %d rows", list(parts), len(words))
}

// causes writes the patterns behind the system's failure, and behind each row
// whose formula is optimistic.
func (v *view) causes() {
	keys := []Key{{Scope: System, Metric: "failure"}}
	listed := map[Key]bool{keys[0]: true}
	for _, row := range v.report.Rows {
		if row.Check != nil && row.Verdict == Optimistic && !listed[row.Key] {
			keys, listed[row.Key] = append(keys, row.Key), true
		}
	}
	for _, key := range keys {
		row, ok := v.simulated[key]
		if !ok || len(row.Patterns) == 0 {
			continue
		}
		if key == keys[0] {
			v.heading("Why it fails")
		} else {
			v.heading(fmt.Sprintf("Why %s %s exceeds a formula", key.Subject(), key.Metric))
		}
		for _, p := range row.Patterns {
			v.say(fmt.Sprintf("  %s: %.0f%%", p.Description, max(1, 100*p.Share)))
		}
	}
}
