package design_test

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/upset/upset/kernels"
	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/design"
)

func openExample(t *testing.T, name string, sets ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.LoadOpen(name, sets...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func openHardeningText(t *testing.T, text string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.ReadOpen("test", strings.NewReader("version: 1\n"+text))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// izosimovDesign also checks that the design meets its requirement, and survives being written and read.
func izosimovDesign(t *testing.T, open *scenarios.Scenario, strategy string) (s *scenarios.Scenario, retries []int, facts []results.Fact) {
	t.Helper()
	s, summary, err := design.Run(t.Context(), open, strategy)
	if err != nil {
		t.Fatal(err)
	}
	for _, q := range summary.Predicted.Requirements {
		if q.Standing != results.Met {
			t.Errorf("%+v", q)
		}
	}
	var text strings.Builder
	if err := s.WriteYAML(&text); err != nil {
		t.Fatal(err)
	}
	if s, err = scenarios.Read("designed", strings.NewReader(text.String())); err != nil {
		t.Fatal(err)
	}
	for _, n := range s.Nodes {
		retries = append(retries, n.Recovery.(kernels.SharedBudget).Retries)
	}
	return s, retries, summary.Facts
}

func TestIzosimovA2(t *testing.T) {
	_, k, _ := izosimovDesign(t, openExample(t, "izosimov-a2", "nodes.*.recovery.retries=5"), "reexecution")
	if !slices.Equal(k, []int{1, 1}) {
		t.Errorf("k is %v", k)
	}
}

func TestIzosimovFigure3(t *testing.T) {
	_, _, err := design.Run(t.Context(), openExample(t, "izosimov-fig3", "nodes.N1.level=1"), "reexecution")
	if !errors.Is(err, design.ErrInfeasible) || !strings.Contains(err.Error(), "k = 6") || !strings.Contains(err.Error(), "320ms") {
		t.Errorf("level 1: %v", err)
	}
	for level, want := range map[string]int{"2": 2, "3": 1} {
		if _, k, _ := izosimovDesign(t, openExample(t, "izosimov-fig3", "nodes.N1.level="+level), "reexecution"); k[0] != want {
			t.Errorf("level %s: k is %v", level, k)
		}
	}
	if s, k, _ := izosimovDesign(t, openExample(t, "izosimov-fig3"), "hardening"); s.Nodes[0].Level != 2 || k[0] != 2 {
		t.Errorf("level %d, k is %v", s.Nodes[0].Level, k)
	}
}

func TestIzosimovFigure4(t *testing.T) {
	asPublished := []string{"tasks.P1.node=N1", "tasks.P2.node=N1", "tasks.P3.node=N2", "tasks.P4.node=N2"}
	for _, c := range []struct {
		name string
		sets []string
		// want is the cost, or a part of the error.
		want string
		k    []int
	}{
		{"open", nil, "72", []int{1, 1}},
		{"a", asPublished, "72", []int{1, 1}},
		{"b", []string{"tasks.*.node=N1", "nodes.N1.level=2"}, "k = 2 on N1", nil},
		{"c", []string{"tasks.*.node=N2", "nodes.N2.level=2"}, "k = 2 on N2", nil},
		{"d", []string{"tasks.*.node=N1"}, "30ms late, at cost 64 with k = 0", nil},
		{"e", []string{"tasks.*.node=N2"}, "80", []int{0}},
	} {
		open := openExample(t, "izosimov-fig4", c.sets...)
		if c.k == nil {
			if _, _, err := design.Run(t.Context(), open, "hardening"); !errors.Is(err, design.ErrInfeasible) || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s: %v", c.name, err)
			}
		} else if _, k, facts := izosimovDesign(t, open, "hardening"); facts[0].Text != c.want || !slices.Equal(k, c.k) {
			t.Errorf("%s: %v", c.name, facts)
		}
		if !reflect.DeepEqual(open, openExample(t, "izosimov-fig4", c.sets...)) {
			t.Errorf("%s: the open scenario has changed", c.name)
		}
	}
}

func TestHardeningDropsUnusedNodesAndTheirClaims(t *testing.T) {
	open := openExample(t, "izosimov-fig4")
	for _, name := range []string{"N1", "N2"} {
		open.Claims = append(open.Claims, scenarios.Claim{Source: "mine", Scope: "node", Name: name, Metric: "utilization", Value: 0.9})
	}
	s, _, _ := izosimovDesign(t, open, "hardening-max")
	if len(s.Nodes) != 1 || len(s.Nodes[0].Levels) != 3 || len(s.Claims) != 1 || s.Claims[0].Name != "N2" || open.Claims[0].Name != "N1" {
		t.Errorf("%+v", s)
	}
}

func TestRetriesFromAFaultRate(t *testing.T) {
	const text = `
requirement: 1e-9/h
faults: {rate: 10/h}
recovery: {kernel: reexecute, retries: 9, overhead: 1}
tasks:
- {name: a, wcet: 10, period: 100}
- {name: b, wcet: 5, period: 100, deadline: 40, recovery: {overhead: 2}}
- {name: c, wcet: 5, period: 100, recovery: none}
`
	// One retry leaves about 8e-5 an hour, two about 3e-9, and three 9e-14.
	for _, strategy := range []string{"reexecution", "hardening"} {
		s, _, _ := izosimovDesign(t, openHardeningText(t, text), strategy)
		system, _, _ := s.System()
		for _, task := range system.Nodes[0].Tasks {
			want := kernels.SharedBudget{Retries: 3, Overhead: time.Millisecond}
			if task.Name == "b" {
				want.Overhead *= 2
			}
			if task.Kernel != want {
				t.Errorf("%s gives %s %+v", strategy, task.Name, task.Kernel)
			}
		}
	}
}

func TestIzosimovRefusals(t *testing.T) {
	const task = "tasks: [{name: a, wcet: 1, period: 10}]\n"
	for _, c := range []struct {
		text, want string
		infeasible bool
	}{
		{task, "requirement", false},
		{"requirement: 1e-5/h\ntasks: [{name: a, wcet: 1, period: 10}, {name: b, wcet: 1, period: 20}]", "one period", false},
		{"requirement: 1e-5/h\nfaults: {rate: 1/h, outcomes: {due: 0.9, sdc: 0.1}}\n" + task, "silent", true},
		{"requirement: 1e-5/h\ntasks: [{name: a, wcet: 1, period: 10s, failure_probability: 0.999}]", "reliability binds", true},
		{"requirement: 1e-5/h\ntasks: [{name: a, wcet: 11, period: 10}]", "1ms", true},
	} {
		for _, strategy := range []string{"reexecution", "hardening", "hardening-min", "hardening-max"} {
			_, _, err := design.Run(t.Context(), openHardeningText(t, c.text), strategy)
			_, unsuited := errors.AsType[*scenarios.Error](err)
			if unsuited == c.infeasible || errors.Is(err, design.ErrInfeasible) != c.infeasible || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s on %q: %v", strategy, c.text, err)
			}
		}
	}
}
