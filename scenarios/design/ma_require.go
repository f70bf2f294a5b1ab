package design

import (
	"fmt"
	"slices"

	"github.com/upset/upset/analytic/schedulability"
	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/crosscheck"
)

// meetRequirements holds a finished design to its requirements, by our own formula where
// that has a value and otherwise by a published one. It returns a fact about those that
// none judges.
func meetRequirements(s *scenarios.Scenario) ([]results.Fact, error) {
	var subjects []results.Key
	if s.Requirement > 0 {
		subjects = append(subjects, results.Key{Scope: results.System})
	}
	for _, t := range s.Tasks {
		if t.Requirement > 0 {
			subjects = append(subjects, results.Key{Scope: results.Task, Name: t.Name})
		}
	}
	if len(subjects) == 0 {
		return nil, nil
	}
	unclaimed := *s
	unclaimed.Claims = nil
	report, err := crosscheck.Analyze(&unclaimed)
	if err != nil {
		return nil, err
	}
	judged := map[results.Key]results.Requirement{}
	for _, q := range report.Requirements {
		// Our own formula comes last.
		judged[results.Key{Scope: q.Scope, Name: q.Name}] = q
	}
	for _, key := range subjects {
		q := judged[key]
		if q.Standing == results.NotShown {
			return nil, notShown(q)
		}
		if q.Standing == results.NotMet {
			return nil, infeasible(fmt.Sprintf("the requirement of %s binds: it is %.3g/h, and the design fails with %.3g/h according to %s%s",
				whose(key), q.Limit, q.Value, q.Source, slowedNote(s)))
		}
	}
	if whole := (results.Key{Scope: results.System}); s.Requirement > 0 && judged[whole].Source == "" {
		for _, found := range report.Schedulability {
			if found.Case == "fault-free" && found.Schedulable == string(schedulability.No) {
				return nil, infeasible(fmt.Sprintf("the deadlines on node %q bind: it misses them even without faults", found.Node))
			}
		}
	}
	if open := slices.DeleteFunc(subjects, func(key results.Key) bool { return judged[key].Source != "" }); len(open) > 0 {
		return []results.Fact{{Label: "requirements that no formula judges", Text: fmt.Sprintf(
			"%d, the first that of %s; simulate them with --verify", len(open), whose(open[0]))}}, nil
	}
	return nil, nil
}

func whose(key results.Key) string {
	if key.Scope == results.System {
		return "the system"
	}
	return fmt.Sprintf("task %q", key.Name)
}

func slowedNote(s *scenarios.Scenario) string {
	if mttfThreshold(s) > 0 && slices.ContainsFunc(s.Tasks, func(t scenarios.Task) bool { return t.Frequency > 0 && t.Frequency < 1 }) {
		return ", at the frequencies that the lifetime needs"
	}
	return ""
}
