// Package scenarios is the scenario file: reading it, checking it, writing it,
// and the built-in examples. Package crosscheck runs a scenario.
package scenarios

import (
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
)

// Scenario is a scenario file in memory. A zero field stands for its key's default.
// It has Tasks, or Components and a Structure, or a Markov chain; see [Scenario.Kind].
type Scenario struct {
	Name        string
	Description string
	// TimeUnit is the unit in which bare numbers are written.
	TimeUnit     time.Duration
	Horizon      time.Duration
	MissionHours float64
	// Requirement is the greatest acceptable probability that the system fails in
	// an hour. Zero sets none.
	Requirement faults.PerHour
	Faults      Faults
	// Lifetime, if set, has the nodes' energy, temperature and wear reported.
	Lifetime *Lifetime
	// Recovery applies to each task that neither has a kernel nor is on a node with one.
	Recovery kernels.Kernel
	Nodes    []Node
	Tasks    []Task
	// Generate, if set, describes random task sets; see [Scenario.Draw]. Reading puts one
	// of them in Tasks. Only Tasks are run, and only they are written, if there are any.
	Generate *Generator
	// Components fail and are repaired, and Structure says which of them the system
	// needs. The system has failed once it has been down.
	Components []Component
	Structure  *Structure
	Markov     *Markov
	// TimesHours is when those report their reliability; see [Scenario.Times].
	TimesHours []float64
	Claims     []Claim
	// Warnings is what reading the file found worth telling its author.
	Warnings []string

	// spelledOut has keys written even at their defaults, for expressions to read.
	spelledOut bool
}

// Faults describes a node's fault process.
type Faults struct {
	Rate        faults.PerHour
	Sensitivity float64
	Outcomes    *faults.Outcomes
	Latency     time.Duration
	// Permanent is the rate at which a node dies.
	Permanent faults.PerHour
	Bursts    faults.Bursts
}

// Node is a processor.
type Node struct {
	Name        string
	Scheduler   sim.Scheduler
	Frequencies []float64
	// Faults, if set, replaces the scenario's, as on a hardened node.
	Faults   *Faults
	Recovery kernels.Kernel
	// Levels holds the node's hardened versions, and Level, from 1, the one in use.
	Levels     []Level
	Level      int
	ClockHertz float64
	Power      *Power
	Thermal    *Thermal
	// Cores is how many jobs run at once, under global scheduling.
	Cores int
}

// Task is a periodic task.
type Task struct {
	Name string
	// Node may be empty where there is only one.
	Node string
	// Replicas, in place of Node, names the nodes that each run the task. Quorum is
	// the fewest of their results that make a vote.
	Replicas                       []string
	Quorum                         int
	WCET, Period, Deadline, Offset time.Duration
	Priority                       int
	Frequency                      float64
	Outcomes                       *faults.Outcomes
	// FailureProbability, if set, replaces the rate and the outcomes for this task.
	FailureProbability *float64
	Recovery           kernels.Kernel
	Requirement        faults.PerHour
	After              []Predecessor
	// PowerWatts is drawn while the task runs at full speed. Zero means the node's.
	PowerWatts float64
	// ExecutionTimes, if set, holds the times of which each job draws one, and a zero WCET
	// then stands for the longest. BCET makes the time uniform up to WCET instead.
	ExecutionTimes *sim.Distribution
	BCET, Jitter   time.Duration
	Late           sim.Late
	Tolerates      sim.Tolerance
	// BestEffort is the file's critical: false.
	BestEffort bool
}

// Claim is the value that a user's own formula gives for one row of the results.
type Claim struct {
	Source string
	// Name may be "*", for every task, node or time.
	Scope, Name, Metric string
	Value               float64
	// Expression, if set, replaces Value; see [Scenario.EvaluateClaims].
	Expression string
}
