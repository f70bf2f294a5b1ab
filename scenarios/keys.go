package scenarios

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/sim"
)

// This file declares the keys of a scenario file. One line gives a key its name,
// its form and its field; reading, range checks, suggestions, --set and writing
// all follow from it. Rules that span several keys are in system.go and claims.go.
// The keys within a graph, the levels and the lifetime model are in graph.go, levels.go
// and lifetime.go.

// formatVersion is the version that this package reads and writes.
const formatVersion = 1

// Limits on a scenario. Those on its text are in packages tree and units.
const (
	maxTasks             = 20_000
	maxNodes             = 1_000
	maxFrequencies       = 1_000
	maxClaims            = 20_000
	maxExecutions        = 1_000_000
	maxNameLength        = 200
	maxDescriptionLength = 10_000
	maxMissionHours      = 1e15
	maxRatePerHour       = 1e100
)

// A key may depend on those above it: times on time_unit, a node's faults on the
// scenario's, a task's priority on its node.
var scenarioKeys = record[Scenario]{
	field("version", version, func(*Scenario) *int { return new(formatVersion) }).explicit(),
	field("name", nameForm, func(s *Scenario) *string { return &s.Name }),
	field("description", descriptionForm, func(s *Scenario) *string { return &s.Description }),
	field("time_unit", timeUnit, func(s *Scenario) *time.Duration { return &s.TimeUnit }),
	field("horizon", positiveTime, func(s *Scenario) *time.Duration { return &s.Horizon }),
	field("mission", missionHours, func(s *Scenario) *float64 { return &s.MissionHours }),
	field("requirement", requirement, func(s *Scenario) *faults.PerHour { return &s.Requirement }),
	field("faults", faultKeys.form(Faults{}), func(s *Scenario) *Faults { return &s.Faults }),
	field("recovery", recovery, func(s *Scenario) *kernels.Kernel { return &s.Recovery }),
	field("lifetime", pointer(lifetimeKeys.form(Lifetime{})), func(s *Scenario) **Lifetime { return &s.Lifetime }),
	field("nodes", list(nodeKeys.form(Node{}), maxNodes), func(s *Scenario) *[]Node { return &s.Nodes }),
	field("tasks", list(taskKeys.form(Task{}), maxTasks), func(s *Scenario) *[]Task { return &s.Tasks }).
		required("[{name: t1, wcet: 2, period: 10}]"),
	field("claims", list(claimKeys.form(Claim{}), maxClaims), func(s *Scenario) *[]Claim { return &s.Claims }),
}

var faultKeys = record[Faults]{
	field("rate", faultRate, func(f *Faults) *faults.PerHour { return &f.Rate }),
	field("sensitivity", decades, func(f *Faults) *float64 { return &f.Sensitivity }),
	field("outcomes", outcomes, func(f *Faults) **faults.Outcomes { return &f.Outcomes }),
	field("latency", anyTime, func(f *Faults) *time.Duration { return &f.Latency }),
}

var outcomeKeys = record[faults.Outcomes]{
	field("activation", probability, func(o *faults.Outcomes) *float64 { return &o.Activation }),
	field("trap", probability, func(o *faults.Outcomes) *float64 { return &o.Trap }),
	field("due", probability, func(o *faults.Outcomes) *float64 { return &o.DUE }),
	field("sdc", probability, func(o *faults.Outcomes) *float64 { return &o.SDC }),
}

var nodeKeys = record[Node]{
	field("name", nameForm, func(n *Node) *string { return &n.Name }).required("cpu"),
	field("scheduler", choice("scheduler", sim.Schedulers()), func(n *Node) *sim.Scheduler { return &n.Scheduler }),
	field("frequencies", list(frequency, maxFrequencies), func(n *Node) *[]float64 { return &n.Frequencies }),
	field("faults", pointer(faultKeys.amending(func(s *Scenario) Faults { return s.Faults })), func(n *Node) **Faults { return &n.Faults }),
	field("recovery", recovery, func(n *Node) *kernels.Kernel { return &n.Recovery }),
	field("power", pointer(powerKeys.form(Power{})), func(n *Node) **Power { return &n.Power }),
	field("thermal", pointer(thermalKeys.form(Thermal{})), func(n *Node) **Thermal { return &n.Thermal }),
	field("clock", clock, func(n *Node) *float64 { return &n.ClockHertz }),
	field("level", integer(1, maxLevels), func(n *Node) *int { return &n.Level }),
	field("levels", list(levelKeys.form(Level{}), maxLevels), func(n *Node) *[]Level { return &n.Levels }),
}

var taskKeys = record[Task]{
	field("name", nameForm, func(t *Task) *string { return &t.Name }).required("t1"),
	field("node", nameForm, func(t *Task) *string { return &t.Node }),
	field("wcet", positiveTime, func(t *Task) *time.Duration { return &t.WCET }).requiredWhen(wcetNeeded),
	field("period", positiveTime, func(t *Task) *time.Duration { return &t.Period }).required("10"),
	field("deadline", positiveTime, func(t *Task) *time.Duration { return &t.Deadline }),
	field("offset", anyTime, func(t *Task) *time.Duration { return &t.Offset }),
	field("priority", integer(0, math.MaxInt32), func(t *Task) *int { return &t.Priority }).requiredWhen(underFP),
	field("after", predecessors, func(t *Task) *[]Predecessor { return &t.After }),
	field("frequency", frequency, func(t *Task) *float64 { return &t.Frequency }),
	field("power", watts, func(t *Task) *float64 { return &t.PowerWatts }),
	field("outcomes", outcomes, func(t *Task) **faults.Outcomes { return &t.Outcomes }),
	field("failure_probability", pointer(belowOne), func(t *Task) **float64 { return &t.FailureProbability }),
	field("recovery", recovery, func(t *Task) *kernels.Kernel { return &t.Recovery }),
	field("requirement", requirement, func(t *Task) *faults.PerHour { return &t.Requirement }),
}

var claimKeys = record[Claim]{
	field("source", nameForm, func(c *Claim) *string { return &c.Source }).required("my-bound"),
	field("scope", choice("scope", scopes), func(c *Claim) *string { return &c.Scope }),
	field("name", nameForm, func(c *Claim) *string { return &c.Name }),
	field("metric", nameForm, func(c *Claim) *string { return &c.Metric }),
	field("value", magnitude, func(c *Claim) *float64 { return &c.Value }).required("2.1e-11"),
}

// kernelTypes holds each kernel's name, its defaults and its keys.
var kernelTypes = []kernelType{
	kernelOf("none", kernels.None{}, nil, nil),
	kernelOf("reexecute", kernels.Reexecute{Retries: 1}, record[kernels.Reexecute]{
		field("retries", integer(0, maxExecutions), func(k *kernels.Reexecute) *int { return &k.Retries }).explicit(),
		field("overhead", anyTime, func(k *kernels.Reexecute) *time.Duration { return &k.Overhead }),
	}, nil),
	kernelOf("shared-budget", kernels.SharedBudget{Retries: 1}, record[kernels.SharedBudget]{
		field("retries", integer(0, maxExecutions), func(k *kernels.SharedBudget) *int { return &k.Retries }).explicit(),
		field("overhead", anyTime, func(k *kernels.SharedBudget) *time.Duration { return &k.Overhead }),
	}, nil),
	kernelOf("shared-slack", kernels.SharedSlack{}, nil, nil),
	kernelOf("tem", kernels.TEM{}, record[kernels.TEM]{
		field("coverage", coverage, func(k *kernels.TEM) **kernels.Coverage { return &k.Coverage }),
		field("max_copies", integer(2, maxExecutions), func(k *kernels.TEM) *int { return &k.MaxCopies }),
		field("undetected", probability, func(k *kernels.TEM) *float64 { return &k.Undetected }),
	}, nil),
	kernelOf("proactive", kernels.Proactive{}, record[kernels.Proactive]{
		field("executions", integer(1, maxExecutions), func(k *kernels.Proactive) *int { return &k.Executions }).explicit(),
		field("votes", integer(1, maxExecutions), func(k *kernels.Proactive) *int { return &k.Votes }).explicit(),
	}, completeProactive),
	kernelOf("reserved", kernels.Reserved{}, nil, nil),
	kernelOf("shared-blocks", kernels.SharedBlocks{Blocks: 1}, record[kernels.SharedBlocks]{
		field("blocks", integer(0, maxExecutions), func(k *kernels.SharedBlocks) *int { return &k.Blocks }).explicit(),
	}, nil),
}

var coverageKeys = record[kernels.Coverage]{
	field("trap", probability, func(c *kernels.Coverage) *float64 { return &c.Trap }).explicit(),
	field("due", probability, func(c *kernels.Coverage) *float64 { return &c.DUE }).explicit(),
	field("sdc", probability, func(c *kernels.Coverage) *float64 { return &c.SDC }).explicit(),
}

var version = func() form[int] {
	f := integer(1, formatVersion)
	f.check = func(v int) error {
		if v > formatVersion {
			return fmt.Errorf("version %d is newer than this build reads, which is %d; upgrade upset", v, formatVersion)
		}
		return inRange(v > 0, strconv.Itoa(v), strconv.Itoa(formatVersion))
	}
	return f
}()

func underFP(s *Scenario, t *Task) error {
	i := slices.IndexFunc(s.Nodes, func(n Node) bool { return n.Name == t.Node || t.Node == "" && len(s.Nodes) == 1 })
	if i >= 0 && s.Nodes[i].Scheduler == sim.FP {
		return errors.New("the fp scheduler needs a priority for each task; add one (the smallest runs first), or use rm or dm")
	}
	return nil
}

// completeProactive gives executions and votes each the other as its default.
func completeProactive(k *kernels.Proactive) error {
	switch {
	case k.Executions == 0 && k.Votes == 0:
		return tree.Under("executions", errors.New("proactive needs executions or votes; add one, as in executions: 3"))
	case k.Executions == 0:
		k.Executions = k.Votes
	case k.Votes == 0:
		k.Votes = k.Executions
	case k.Votes > k.Executions:
		return tree.Under("votes", fmt.Errorf("%d votes cannot come from %d executions; lower votes or raise executions", k.Votes, k.Executions))
	}
	return nil
}
