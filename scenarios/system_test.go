package scenarios

import (
	"math"
	"strings"
	"testing"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
)

// ownKernel is a user's kernel, of a type that == cannot compare.
type ownKernel []int

func (ownKernel) Next(job *kernels.Job) kernels.Step { return kernels.Accept(job.Last) }

func built() *Scenario {
	return &Scenario{
		Faults:   Faults{Rate: 2, Outcomes: &faults.Outcomes{Activation: 1, SDC: 1}},
		Recovery: ownKernel{1},
		Nodes: []Node{
			{Name: "a", Frequencies: []float64{0.8, 0.5}, Faults: &Faults{Rate: 1}, Recovery: &kernels.TEM{}},
			{Name: "b", Scheduler: sim.RM},
		},
		Tasks: []Task{
			{Name: "t1", Node: "b", WCET: 1, Period: 4},
			{Name: "t2", Node: "a", WCET: 1, Period: 6, Frequency: 0.8},
			{Name: "t3", Node: "b", WCET: 1, Period: 4, FailureProbability: new(0.0), Recovery: kernels.None{}},
			{Name: "t4", Node: "b", WCET: 1, Period: 4, FailureProbability: new(0.5)},
		},
		Claims: []Claim{{Source: "mine", Name: "t1"}},
	}
}

func TestSystem(t *testing.T) {
	s := built()
	equal(t, mustResolve(t, s), &sim.System{Horizon: 12, Steady: true, MissionHours: 1, Nodes: []sim.Node{
		{Name: "a", Scheduler: sim.EDF, Rate: 1, MinFrequency: 0.5, Tasks: []sim.Task{
			{Name: "t2", WCET: 1, Period: 6, Frequency: 0.8, Kernel: kernels.TEM{}},
		}},
		{Name: "b", Scheduler: sim.RM, Rate: 2, Tasks: []sim.Task{
			{Name: "t1", WCET: 1, Period: 4, Outcomes: s.Faults.Outcomes, Kernel: ownKernel{1}},
			{Name: "t3", WCET: 1, Period: 4, Outcomes: &faults.Outcomes{}, Kernel: kernels.None{}},
			{Name: "t4", WCET: 1, Period: 4, FailureProbability: 0.5, Kernel: ownKernel{1}},
		}},
	}})
	equal(t, s, built())
}

func TestSystemChecksWhatGoBuilt(t *testing.T) {
	for want, spoil := range map[string]func(*Scenario){
		"tasks: there are none":             func(s *Scenario) { s.Tasks = nil },
		"time_unit: 5ns is not a unit":      func(s *Scenario) { s.TimeUnit = 5 },
		"mission: NaNh is out of range":     func(s *Scenario) { s.MissionHours = math.NaN() },
		"requirement: -1/h is out of range": func(s *Scenario) { s.Requirement = -1 },
		"nodes.a.faults.rate: +Inf/h":       func(s *Scenario) { s.Nodes[0].Faults.Rate = faults.PerHour(math.Inf(1)) },
		"nodes[1].name: the name is empty":  func(s *Scenario) { s.Nodes[1].Name = "" },
		`tasks[0].name: "\xff" is not`:      func(s *Scenario) { s.Tasks[0].Name = "\xff" },
		"tasks.t2.period: the time is zero": func(s *Scenario) { s.Tasks[1].Period = 0 },
		"tasks.t2.offset: -1ns is out of":   func(s *Scenario) { s.Tasks[1].Offset = -1 },
		"tasks.t3.offset: is not before":    func(s *Scenario) { s.Tasks[2].Offset, s.Horizon = 9, 9 },
		"recovery.retries: 2000000 is out":  func(s *Scenario) { s.Recovery = &kernels.Reexecute{Retries: 2e6} },
		"recovery.votes: 2 votes cannot":    func(s *Scenario) { s.Recovery = kernels.Proactive{Executions: 1, Votes: 2} },
		`claims[0].name: unknown task "t9"`: func(s *Scenario) { s.Claims[0].Name = "t9" },
	} {
		s := built()
		spoil(s)
		_, _, err := s.System()
		refused(t, err, want)
	}
}

func TestSystemWarnings(t *testing.T) {
	for _, c := range [][3]string{
		{"testdata/preface-fifty.yaml", "name=x", "the horizon is 534.928s; choose another"},
		{"testdata/preface-fifty.yaml", "horizon=1s", ""},
		{"brake-controller", "tasks.sense.priority=1", "runs rm, which ignores its tasks' priorities"},
		{"brake-controller", "faults.outcomes.activation=0.5", "these faults are all benign"},
	} {
		s, err := Load(c[0], c[1])
		if err != nil {
			t.Fatal(err)
		}
		_, warnings, _ := s.System()
		if len(warnings) != min(len(c[2]), 1) || !strings.Contains(strings.Join(warnings, ""), c[2]) {
			t.Errorf("%q: got %q", c, warnings)
		}
	}
}
