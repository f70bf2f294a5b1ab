package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/scenarios/generate"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/sim"
)

// readingSeed is the seed of the set that reading draws. It is the default of --seed.
const readingSeed = 1

// Sets returns the number of task sets that the scenario stands for in a sweep.
func (s *Scenario) Sets() int {
	if s.Generate == nil {
		return 1
	}
	return max(s.Generate.Sets, 1)
}

// Draw returns a scenario that has generated set number i, from 0, as its tasks, and no
// generator. The set depends only on the seed, i, the generator and the nodes with their cores.
// The result shares all but its tasks with s. A scenario that has no generator is
// returned as it is.
//
// Draw is quick, and leaves checking the set to whatever runs it. An error is an [*Error].
func (s *Scenario) Draw(seed uint64, i int) (*Scenario, error) {
	if s.Generate == nil {
		return s, nil
	}
	tasks, err := s.drawTasks(seed, i)
	if err != nil {
		return nil, locate("", nil, err)
	}
	drawn := *s
	drawn.Generate, drawn.Tasks = nil, tasks
	return &drawn, nil
}

// generatedNames holds the names that sets of a usual size need.
var generatedNames = sync.OnceValue(func() (names []string) {
	for i := range 256 {
		names = append(names, "t"+strconv.Itoa(i+1))
	}
	return names
})

func generatedName(i int) string {
	if names := generatedNames(); i < len(names) {
		return names[i]
	}
	return "t" + strconv.Itoa(i+1)
}

func (s *Scenario) drawTasks(seed uint64, set int) ([]Task, error) {
	g := s.Generate
	if g.Seed != nil {
		seed = uint64(*g.Seed)
	}
	if len(g.Each.Overrun) > 0 && len(g.Each.BCETRatio) > 0 {
		return nil, tree.Under("generate", tree.Under("each", tree.Under("bcet_ratio", errors.New("overrun already says how long the jobs take; give one or the other"))))
	}
	cores := make([]int, len(s.Nodes))
	for n := range s.Nodes {
		cores[n] = s.Nodes[n].Cores
	}
	drawn, err := g.DrawForCores(seed, set, cores)
	if e, ok := errors.AsType[*generate.Error](err); ok {
		return nil, tree.Under("generate", tree.Under(e.Key, err))
	}
	tasks := make([]Task, len(drawn))
	for i := range drawn {
		t, d := &tasks[i], &drawn[i]
		t.Name, t.WCET, t.Period = generatedName(i), d.WCET, d.Period
		if len(s.Nodes) > 1 && d.Node >= 0 {
			t.Node = s.Nodes[d.Node].Name
		}
		for _, e := range d.After {
			t.After = append(t.After, Predecessor{Task: generatedName(e.From), Message: e.Message})
		}
	}
	g.Each.draw(seed, set, tasks, max(g.WCET.Grain, 1))
	s.prioritize(tasks)
	return tasks, nil
}

func (c *Choices) draw(seed uint64, set int, tasks []Task, grain time.Duration) {
	d := dealer{seed: seed, set: uint64(set), purpose: 0x65616300, tasks: tasks}
	deal(&d, c.Requirement, func(t *Task, r faults.PerHour) { t.Requirement = r })
	deal(&d, c.Outcomes, func(t *Task, o *faults.Outcomes) { t.Outcomes = o })
	deal(&d, c.FailureProbability, func(t *Task, p *float64) { t.FailureProbability = p })
	deal(&d, c.Recovery, func(t *Task, k kernels.Kernel) { t.Recovery = k })
	deal(&d, c.Frequency, func(t *Task, f float64) { t.Frequency = f })
	deal(&d, c.PowerWatts, func(t *Task, w float64) { t.PowerWatts = w })
	deal(&d, c.DeadlineRatio, func(t *Task, ratio float64) {
		t.Deadline = max(share(ratio, t.Period), 1)
	})
	deal(&d, c.Overrun, func(t *Task, o Overrun) { o.give(t, grain) })
	deal(&d, c.BCETRatio, func(t *Task, ratio float64) { t.BCET = min(max(share(ratio, t.WCET), 1), t.WCET) })
	deal(&d, c.JitterRatio, func(t *Task, ratio float64) { t.Jitter = share(ratio, t.Period) })
	deal(&d, c.Late, func(t *Task, l sim.Late) { t.Late = l })
	deal(&d, c.Tolerates, func(t *Task, w sim.Tolerance) { t.Tolerates = w })
	deal(&d, c.BestEffort, func(t *Task, b bool) { t.BestEffort = b })
}

// share returns a multiple of a time, to the nearest nanosecond.
func share(ratio float64, of time.Duration) time.Duration {
	return time.Duration(min(math.Round(ratio*float64(of)), float64(sim.MaxTime)))
}

// give makes the task's time its normal one, and adds the overrun, rounded up to the grain, as its WCET.
func (o Overrun) give(t *Task, grain time.Duration) {
	normal := t.WCET
	t.WCET = max((share(o.Factor, normal)+grain-1)/grain*grain, normal)
	// Fifteen digits drop the difference's rounding, so that 1 − 0.07 is written as 0.93.
	rest, _ := strconv.ParseFloat(strconv.FormatFloat(1-o.Probability, 'e', 14, 64), 64)
	t.ExecutionTimes = &sim.Distribution{Times: []time.Duration{normal, t.WCET}, Probabilities: []float64{rest, o.Probability}}
	if t.WCET == normal {
		t.ExecutionTimes = &sim.Distribution{Times: []time.Duration{normal}, Probabilities: []float64{1}}
	}
}

// dealer gives each key a random stream of its own, so that one list does not change
// what is drawn from another.
type dealer struct {
	seed, set, purpose uint64
	tasks              []Task
	random             *faults.Stream
}

func deal[V any](d *dealer, choices []V, give func(*Task, V)) {
	if d.purpose++; len(choices) == 0 {
		return
	}
	if d.random == nil {
		d.random = faults.NewStream(d.seed, d.purpose, d.set)
	} else {
		d.random.Reset(d.seed, d.purpose, d.set)
	}
	for i := range d.tasks {
		give(&d.tasks[i], choices[d.random.IntN(len(choices))])
	}
}

// prioritize ranks by deadline the tasks that are on a node under fp.
func (s *Scenario) prioritize(tasks []Task) {
	if !slices.ContainsFunc(s.Nodes, func(n Node) bool { return n.Scheduler == sim.FP }) {
		return
	}
	var order []*Task
	for i := range tasks {
		if underFP(s, &tasks[i]) != nil {
			order = append(order, &tasks[i])
		}
	}
	slices.SortStableFunc(order, func(a, b *Task) int { return cmp.Compare(cmp.Or(a.Deadline, a.Period), cmp.Or(b.Deadline, b.Period)) })
	for rank, t := range order {
		t.Priority = rank + 1
	}
}

// blameGenerator moves an error in a generated task, which has no place in the file, to
// the generator.
func blameGenerator(err error) error {
	e := tree.AsError(err)
	if len(e.Path) < 2 || e.Path[0].Key != "tasks" {
		return err
	}
	return tree.Under("generate", fmt.Errorf("in the generated task %s: %s", generatedName(e.Path[1].Index), e.Message))
}
