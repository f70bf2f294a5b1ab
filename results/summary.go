package results

import (
	"fmt"
	"slices"
)

const partial = "PARTIAL: the run was interrupted, and these are the results so far."

// answer writes the top of the table: the failure probability, the requirements
// and each formula's verdict.
func (v *view) answer() {
	r := v.report
	if r.Partial {
		v.say(partial)
	}
	failure, simulated := v.simulated[systemFailure]
	if !simulated {
		v.say(r.Name + ": formulas and schedulability, without simulating")
		v.predictions()
	} else {
		v.say(fmt.Sprintf("%s: failure probability %s in a horizon of %s", r.Name, measured(failure), duration(r.HorizonSeconds)))
		if row, ok := v.simulated[Key{Scope: System, Metric: "mission_failure"}]; ok {
			v.say(fmt.Sprintf("  in a mission of %s: %s", v.mission(), measured(row)))
		}
	}
	v.standings()
	v.life()
	v.judgements()
}

// standings says whether the requirements are met.
func (v *view) standings() {
	r := v.report
	var tasks []Standing
	for _, q := range r.Requirements {
		if q.Scope == System {
			v.say(fmt.Sprintf("  requirement %s/h: %s%s", short(q.Limit, 'g', -1), q.Standing, by(q.Source)))
		} else if q.Source == Simulation && r.selects(Key{Scope: q.Scope, Name: q.Name}) {
			tasks = append(tasks, q.Standing)
		}
	}
	if len(tasks) > 0 {
		v.say("  task requirements: " + census(tasks, "tasks", NotMet, NotShown, Met))
	}
}

// judgements sums up each formula's verdicts.
func (v *view) judgements() {
	r := v.report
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

// predictions writes what each formula gives for the system's failure.
func (v *view) predictions() {
	for _, row := range v.report.Rows {
		if row.Key == systemFailure {
			v.say(fmt.Sprintf("  %s: failure probability %s in a horizon of %s", row.Source, measured(row), duration(v.report.HorizonSeconds)))
		}
	}
}

func by(source string) string {
	if source == Simulation {
		return ""
	}
	return " according to " + source
}

func verdicts(rows []Row) string {
	if row := rows[0]; len(rows) == 1 && row.Ratio != nil && row.Value != 0 {
		return fmt.Sprintf("%s (%s times the simulated %s)", row.Verdict, ratio(row.Check), phrase(row.Key))
	}
	var all []Verdict
	// A formula that only says what is impossible should not pass for a checked probability.
	note := " (it gives only 0)"
	for _, row := range rows {
		if all = append(all, row.Verdict); row.Value != 0 {
			note = ""
		}
	}
	return census(all, "rows", Optimistic, Pessimistic, Inconclusive, Agrees) + note
}

// phrase names a row in a sentence.
func phrase(key Key) string {
	if key.Scope == System {
		return "system " + key.Metric
	}
	return key.Metric + " of " + key.Name
}

// census says how often each word occurs, in the order given.
func census[T ~string](words []T, things string, order ...T) string {
	var parts []string
	for _, word := range order {
		switch n := len(slices.DeleteFunc(slices.Clone(words), func(w T) bool { return w != word })); {
		case n == 1 && len(words) == 1:
			return string(word)
		case n == 2 && len(words) == 2:
			return fmt.Sprintf("%s in both %s", word, things)
		case n == len(words):
			return fmt.Sprintf("%s in all %d %s", word, n, things)
		case n > 0:
			parts = append(parts, fmt.Sprintf("%s in %d", word, n))
		}
	}
	return fmt.Sprintf("%s of %d %s", list(parts), len(words), things)
}

// causes writes the patterns behind the system's failure, and behind each row
// whose formula is optimistic.
func (v *view) causes() {
	keys := []Key{systemFailure}
	listed := map[Key]bool{keys[0]: true}
	for _, row := range v.report.Rows {
		if row.Check != nil && row.Verdict == Optimistic && !listed[row.Key] && v.report.selects(row.Key) {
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
			v.heading(fmt.Sprintf("Why the %s exceeds a formula", phrase(key)))
		}
		for _, p := range row.Patterns {
			v.say(fmt.Sprintf("  %s: %s", p.Description, wholePercent(p.Share)))
		}
	}
}
