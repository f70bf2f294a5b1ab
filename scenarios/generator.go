package scenarios

import (
	"errors"
	"math"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/scenarios/generate"
	"github.com/upset/upset/scenarios/internal/shape"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/sim"
)

// Generator describes random task sets, in place of a list of tasks.
type Generator struct {
	generate.Spec
	// Sets is how many a sweep draws at each point. Zero means 1.
	Sets int
	// Set is the number, from 0, of the set that reading puts in the scenario's Tasks.
	Set int
	// Seed, if set, replaces the seed that [Scenario.Draw] is given.
	Seed *int
	Each Choices
}

// Choices holds lists from which each task draws a value, every item as likely as
// another. An empty list leaves the key to its default.
type Choices struct {
	Requirement        []faults.PerHour
	Outcomes           []*faults.Outcomes
	FailureProbability []*float64
	Recovery           []kernels.Kernel
	Frequency          []float64
	PowerWatts         []float64
	// DeadlineRatio is the deadline over the period.
	DeadlineRatio []float64
	// Overrun makes two-mode tasks. BCETRatio is the BCET over the WCET, and JitterRatio
	// the jitter over the period.
	Overrun                []Overrun
	BCETRatio, JitterRatio []float64
	Late                   []sim.Late
	Tolerates              []sim.Tolerance
	// BestEffort is the opposite of the file's critical.
	BestEffort []bool
}

// Overrun gives a generated task a second execution time: Factor times the one that was
// drawn, which a job takes with Probability.
type Overrun struct{ Factor, Probability float64 }

const (
	maxSets    = 10_000_000
	maxChoices = 1_000
)

var generatorKeys = record[Generator]{
	field("kind", choice("kind", []generate.Kind{generate.UUniFast, generate.UUniFastDiscard, generate.Frame, generate.Graph}),
		func(g *Generator) *generate.Kind { return &g.Kind }).required("uunifast"),
	field("sets", integer(1, maxSets), func(g *Generator) *int { return &g.Sets }),
	field("set", integer(0, maxSets-1), func(g *Generator) *int { return &g.Set }),
	field("seed", pointer(integer(0, math.MaxInt)), func(g *Generator) **int { return &g.Seed }),
	field("tasks", integer(1, maxTasks), func(g *Generator) *int { return &g.Tasks }).required("10"),
	field("utilization", number(upTo(maxNodes), "above 0 and at most 1000"), func(g *Generator) *float64 { return &g.Utilization }),
	field("max_utilization", number(upTo(1), "above 0 and at most 1"), func(g *Generator) *float64 { return &g.MaxUtilization }),
	field("periods", periodKeys.form(generate.Periods{}), func(g *Generator) *generate.Periods { return &g.Periods }),
	field("wcet", rangeKeys.form(generate.Range{}).named("range"), func(g *Generator) *generate.Range { return &g.WCET }),
	field("period", positiveTime, func(g *Generator) *time.Duration { return &g.Period }),
	field("slack", pointer(number(within(0, 1e6), "from 0 to 1e6, as a share of the schedule's length")),
		func(g *Generator) **float64 { return &g.Slack }),
	field("edge_probability", probability, func(g *Generator) *float64 { return &g.EdgeProbability }).requiredWhen(edgesNeeded),
	field("messages", rangeKeys.form(generate.Range{}).named("range"), func(g *Generator) *generate.Range { return &g.Messages }),
	field("mapping", choice("mapping", generate.Mappings()), func(g *Generator) *generate.Mapping { return &g.Mapping }),
	field("each", choiceKeys.form(Choices{}), func(g *Generator) *Choices { return &g.Each }),
}

var rangeKeys = record[generate.Range]{
	field("min", anyTime, func(r *generate.Range) *time.Duration { return &r.Min }),
	field("max", anyTime, func(r *generate.Range) *time.Duration { return &r.Max }),
	field("grain", positiveTime, func(r *generate.Range) *time.Duration { return &r.Grain }),
}

var periodKeys = record[generate.Periods]{
	field("distribution", choice("distribution", []generate.Distribution{generate.Uniform, generate.LogUniform, generate.Automotive}),
		func(p *generate.Periods) *generate.Distribution { return &p.Distribution }),
	field("min", positiveTime, func(p *generate.Periods) *time.Duration { return &p.Min }),
	field("max", positiveTime, func(p *generate.Periods) *time.Duration { return &p.Max }),
	field("grain", positiveTime, func(p *generate.Periods) *time.Duration { return &p.Grain }),
}

var choiceKeys = record[Choices]{
	field("requirement", oneOrMore(requirement), func(c *Choices) *[]faults.PerHour { return &c.Requirement }),
	field("outcomes", oneOrMore(outcomes), func(c *Choices) *[]*faults.Outcomes { return &c.Outcomes }),
	field("failure_probability", oneOrMore(pointer(belowOne)), func(c *Choices) *[]*float64 { return &c.FailureProbability }),
	field("recovery", oneOrMore(recovery), func(c *Choices) *[]kernels.Kernel { return &c.Recovery }),
	field("frequency", oneOrMore(frequency), func(c *Choices) *[]float64 { return &c.Frequency }),
	field("power", oneOrMore(watts), func(c *Choices) *[]float64 { return &c.PowerWatts }),
	field("deadline_ratio", oneOrMore(number(upTo(100), "above 0 and at most 100")),
		func(c *Choices) *[]float64 { return &c.DeadlineRatio }),
	field("overrun", oneOrMore(overrunKeys.form(Overrun{})), func(c *Choices) *[]Overrun { return &c.Overrun }),
	field("bcet_ratio", oneOrMore(number(upTo(1), "above 0 and at most 1")), func(c *Choices) *[]float64 { return &c.BCETRatio }),
	field("jitter_ratio", oneOrMore(number(within(0, 100), "from 0 to 100")), func(c *Choices) *[]float64 { return &c.JitterRatio }),
	field("late", oneOrMore(late), func(c *Choices) *[]sim.Late { return &c.Late }),
	field("tolerates", oneOrMore(tolerance), func(c *Choices) *[]sim.Tolerance { return &c.Tolerates }),
	field("critical", oneOrMore(critical), func(c *Choices) *[]bool { return &c.BestEffort }),
}

var overrunKeys = record[Overrun]{
	field("factor", number(within(1, 1e6), "from 1 to 1e6"), func(o *Overrun) *float64 { return &o.Factor }).required("2"),
	field("probability", probability, func(o *Overrun) *float64 { return &o.Probability }).required("0.025"),
}

// oneOrMore returns the form of a list whose only item may stand alone.
func oneOrMore[V any](item form[V]) form[[]V] {
	f := filled(item, maxChoices)
	many := f.read
	f.read = func(s *Scenario, v *tree.Value) ([]V, error) {
		if v.Kind == tree.List {
			return many(s, v)
		}
		value, err := item.read(s, v)
		return []V{value}, err
	}
	return f.shaped(shape.Either(f.shape, item.shape))
}

func edgesNeeded(_ *Scenario, g *Generator) error {
	if g.Kind == generate.Graph {
		return errors.New("the key is missing; add it, as in edge_probability: 0.2")
	}
	return nil
}
