package design_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/upset/upset/kernels"
	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/crosscheck"
	"github.com/upset/upset/scenarios/design"
)

const segmentedTasks = `
faults: {rate: 100/h}
recovery: {kernel: checkpoint, retries: 2, overhead: 1, rollback: 2}
tasks:
- {name: long, wcet: 200, period: 1000}
- {name: short, wcet: 8, period: 500}
- {name: other, wcet: 1, period: 500, recovery: {kernel: reexecute, retries: 3}}
`

func checkpointed(t *testing.T, sets ...string) (*scenarios.Scenario, *results.Design, error) {
	t.Helper()
	open, err := scenarios.ReadOpen("test", strings.NewReader(segmentedTasks), sets...)
	if err != nil {
		t.Fatal(err)
	}
	return design.Run(t.Context(), open, "checkpoints")
}

func TestCheckpointsWithoutARequirementKeepTheRetries(t *testing.T) {
	s, summary, err := checkpointed(t)
	if err != nil {
		t.Fatal(err)
	}
	// √(2 · 200 / 1) and √(2 · 8 / 1).
	const want = "{20 2 1ms 2ms} {4 2 1ms 2ms} {3 0s}"
	if got := fmt.Sprint(s.Tasks[0].Recovery, s.Tasks[1].Recovery, s.Tasks[2].Recovery); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if text := summary.Facts[0].Text; !strings.Contains(text, "worst case of 243ms") || !strings.HasSuffix(text, "with 1") {
		t.Errorf("the summary says %q", text)
	}
}

// Every way to share out fewer retries, each with its best checkpoints, breaks the requirement.
func TestCheckpointsTakeTheLeastRetries(t *testing.T) {
	for _, sets := range [][]string{
		{"requirement=1e-3/h"}, {"requirement=1e-9/h"}, {"requirement=1e-13/h"},
		{"tasks.long.requirement=1e-12/h", "tasks.short.requirement=1e-3/h"},
		{"requirement=1e-6/h", "tasks.short.requirement=1e-15/h"},
	} {
		s, _, err := checkpointed(t, sets...)
		if err != nil {
			t.Fatal(sets, err)
		}
		total := s.Tasks[0].Recovery.(kernels.Checkpoint).Retries + s.Tasks[1].Recovery.(kernels.Checkpoint).Retries
		if !meetsAll(t, s) {
			t.Errorf("%v: the design breaks a requirement", sets)
		}
		for long := range total {
			fewer, _, err := checkpointed(t, fmt.Sprint("tasks.long.recovery.retries=", long), fmt.Sprint("tasks.short.recovery.retries=", total-1-long))
			if err != nil {
				t.Fatal(err)
			}
			s.Tasks[0].Recovery, s.Tasks[1].Recovery = fewer.Tasks[0].Recovery, fewer.Tasks[1].Recovery
			if meetsAll(t, s) {
				t.Errorf("%v: the design has %d retries, but %d and %d do", sets, total, long, total-1-long)
			}
		}
	}
}

func meetsAll(t *testing.T, s *scenarios.Scenario) bool {
	t.Helper()
	report, err := crosscheck.Analyze(s)
	if err != nil || len(report.Requirements) == 0 {
		t.Fatal("no requirement is judged: ", err)
	}
	for _, q := range report.Requirements {
		if q.Standing != results.Met {
			return false
		}
	}
	return true
}

func TestCheckpointsSayWhatBinds(t *testing.T) {
	const silent = "tasks.long.outcomes={due: 0.9, sdc: 0.1}"
	for want, sets := range map[string][]string{
		`deadline of task "long" binds: it is 240ms, and the shortest worst case is 243ms`: {"tasks.long.deadline=240"},
		`deadlines on node "cpu" bind`:      {"tasks.short.period=20"},
		`requirement of task "long" binds`:  {silent, "tasks.long.requirement=1e-3/h"},
		"SDCs alone":                        {silent, "requirement=1e-3/h"},
		"without checkpoints alone":         {"requirement=1e-20/h"},
		`requirement of task "other" binds`: {"tasks.other.requirement=1e-20/h"},
	} {
		if _, _, err := checkpointed(t, sets...); !errors.Is(err, design.ErrInfeasible) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestScenariosThatDoNotSuitCheckpoints(t *testing.T) {
	for key, sets := range map[string][]string{
		"recovery":                   {"recovery=duplex"},
		"tasks[0].recovery.overhead": {"recovery.overhead=0"},
		"tasks[1].replicas":          {"nodes=[{name: a}, {name: b}]", "tasks.short.replicas=[a, b]"},
	} {
		_, _, err := checkpointed(t, sets...)
		if problem, ok := errors.AsType[*scenarios.Error](err); !ok || problem.Key != key {
			t.Errorf("got %v, want an error at %s", err, key)
		}
	}
}
