package design_test

import (
	"strings"
	"testing"

	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/design"
)

func openText(t *testing.T, text string) *scenarios.Scenario {
	t.Helper()
	open, err := scenarios.ReadOpen("test", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return open
}

func TestNoDesignRestsOnALoneHorizon(t *testing.T) {
	const head = "requirement: 1e-6/h\nhorizon: 10\nfaults: {rate: 1e-3/h"
	const light = "}\ntasks: [{name: a, wcet: 1, period: 10}]"
	for name, text := range map[string]string{
		"a slow overload": head + "}\ntasks: [{name: a, wcet: 6, period: 10, deadline: 90}, {name: b, wcet: 5, period: 10, deadline: 90}]",
		"bursts":          head + ", bursts: {rate: 1/h, length: 1s, factor: 1000}" + light,
		"deaths":          head + ", permanent: 1e-3/h" + light,
	} {
		for _, strategy := range design.Strategies() {
			open := openText(t, text)
			if strategy.Name == "checkpoints" {
				open = openText(t, text+"\nrecovery: {kernel: checkpoint, overhead: 10us}")
			}
			_, summary, err := design.Run(t.Context(), open, strategy.Name)
			if err == nil && (len(summary.Predicted.Requirements) > 0 || !strings.Contains(summary.Facts[len(summary.Facts)-1].Label, "no formula judges")) {
				t.Errorf("%s, %s: got %+v", name, strategy.Name, summary.Predicted.Requirements)
			}
			if found, _ := design.Screen(t.Context(), open, strategy.Name); found.Feasible != (err == nil) {
				t.Errorf("%s, %s: the screening differs", name, strategy.Name)
			}
		}
	}
}

// An hour can hold two jobs that are 40 minutes apart, though it holds 1.5 in the mean.
func TestDesignsMeetTheWorstHour(t *testing.T) {
	const text = "requirement: 1.8e-9/h\nrecovery: {kernel: checkpoint, overhead: 1s}\ntasks: [{name: a, wcet: 1s, period: 40min, failure_probability: 1e-9}]"
	for _, strategy := range []string{"reexecution", "hardening", "preface", "rtailor", "checkpoints"} {
		_, summary, err := design.Run(t.Context(), openText(t, text), strategy)
		if err != nil || summary.Predicted.Standing() != results.Met {
			t.Errorf("%s: got %+v, %v", strategy, summary, err)
		}
	}
}

func TestADesignMayEqualItsLimit(t *testing.T) {
	const text = "requirement: 1e-9/h\nrecovery: {kernel: checkpoint, overhead: 1s}\ntasks: [{name: a, wcet: 1s, period: 1h, deadline: 1s, failure_probability: 1e-9}]"
	for _, strategy := range []string{"reexecution", "hardening", "eris", "checkpoints"} {
		if _, _, err := design.Run(t.Context(), openText(t, text), strategy); err != nil {
			t.Errorf("%s: %v", strategy, err)
		}
	}
}
