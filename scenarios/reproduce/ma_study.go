package reproduce

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/upset/upset/analytic/ma"
	"github.com/upset/upset/faults"
	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/crosscheck"
	"github.com/upset/upset/scenarios/design"
	"github.com/upset/upset/scenarios/generate"
	"github.com/upset/upset/scenarios/sweep"
	"github.com/upset/upset/sim"
)

// maStudy is a family of frames on one core at full speed, at each slack of Section V-B.
type maStudy struct {
	name              string
	tasks             int
	shortest, longest time.Duration
	logUniform        bool
	faultsPerSecond   float64
	// strategies starts with eris, which the others are compared with.
	strategies []string
	// allOrders asks how far equation 6 can be moved by any order of the tasks.
	allOrders bool
	maSize
}

// maSize says how many sets the formulas get, and how many of these are simulated.
type maSize struct {
	sets, simulated int
	trials          int64
}

// The metrics of a point, beside a strategy's name for its mean failure in a period.
const (
	maBare        = "no_recovery"
	maOrderSpread = "worst_over_best_order"
	maAgreement   = "simulation_over_exact"
)

// maSample is the source of an exact value over the simulated sets alone.
const maSample = "exact-sample"

func maRatio(strategy string) string { return "eris_over_" + strategy }

func (m maStudy) run(ctx context.Context, l *lab) ([]sweep.Point, error) {
	return l.evaluate(ctx, m.name, fmt.Sprintf(`tasks: {count: %d, min: %v, max: %v, log_uniform: %t}
rate: %g/s
strategies: [%s]
sets: {evaluated: %d, simulated: %d, trials: %d}
sweep:
  slack: [1, 1.5, 2, 2.5, 3]
`, m.tasks, m.shortest, m.longest, m.logUniform, m.faultsPerSecond, strings.Join(m.strategies, ", "), m.sets, m.simulated, m.trials), m.point)
}

// frame returns a set, whose times are the same at every slack.
func (m maStudy) frame(seed uint64, set int, slack time.Duration) (*scenarios.Scenario, error) {
	spec := generate.Spec{Kind: generate.Frame, Tasks: m.tasks, WCET: generate.Range{Min: m.shortest, Max: m.longest}, Utilization: 1}
	drawn, err := spec.Draw(seed, set, 1)
	if err != nil {
		return nil, err
	}
	s := &scenarios.Scenario{
		Name: m.name, Faults: scenarios.Faults{Rate: faults.PerHour(m.faultsPerSecond * time.Hour.Seconds())},
		Nodes: []scenarios.Node{{Name: "core", Scheduler: sim.Static}},
	}
	period := slack
	for i, t := range drawn {
		if low, high := float64(m.shortest), float64(m.longest); m.logUniform {
			t.WCET = time.Duration(low * math.Pow(high/low, (float64(t.WCET)-low)/(high-low)))
		}
		s.Tasks, period = append(s.Tasks, scenarios.Task{Name: fmt.Sprint("t", i+1), WCET: t.WCET}), period+t.WCET
	}
	for i := range s.Tasks {
		s.Tasks[i].Period = period
	}
	return s, nil
}

// maFailures holds a strategy's failure for each set. R_sys is by equation 6 where the
// slack is shared; the baselines have no formula but the true one.
type maFailures struct{ rsys, exact, simulated []float64 }

func (m maStudy) point(ctx context.Context, job sweep.Job) ([]results.Row, error) {
	slack := time.Duration(job.Values.Number("slack") * float64(time.Second))
	found := make([]maFailures, len(m.strategies))
	var bare, best, worst float64
	for set := range m.sets {
		open, err := m.frame(job.SweepSeed, set, slack)
		if err != nil {
			return nil, err
		}
		bare += ma.SoftError(float64(open.Faults.Rate), open.Tasks[0].Period-slack, 1) / float64(m.sets)
		if m.allOrders {
			least, most := maOrders(open, slack)
			best, worst = best+least, worst+most
		}
		for i, strategy := range m.strategies {
			sampling := job.Sampling
			sampling.Seed, sampling.Trials = sampling.Seed+uint64(set*len(m.strategies)+i), m.trials
			if err := found[i].add(ctx, open, strategy, set < m.simulated, sampling); err != nil {
				return nil, fmt.Errorf("set %d under %s: %w", set, strategy, err)
			}
		}
	}
	rows := []results.Row{systemRow(maBare, "exact", bare)}
	if m.allOrders {
		rows = append(rows, systemRow(maOrderSpread, "rsys", worst/best))
	}
	var agreement []float64
	for i, f := range found {
		name := m.strategies[i]
		rows = append(rows, systemRow(name, "rsys", meanOver(f.rsys).Value), systemRow(name, "exact", meanOver(f.exact).Value),
			sampledRow(name, meanOver(f.simulated)))
		if i > 0 {
			rows = append(rows, sampledRow(maRatio(name), ratioOfMeans(found[0].simulated, f.simulated)),
				systemRow(maRatio(name), maSample, ratioOfMeans(found[0].exact[:m.simulated], f.exact[:m.simulated]).Value))
		}
		for set, p := range f.simulated {
			agreement = append(agreement, p/f.exact[set])
		}
	}
	return append(rows, sampledRow(maAgreement, meanOver(agreement))), nil
}

func (f *maFailures) add(ctx context.Context, open *scenarios.Scenario, strategy string, simulate bool, sampling crosscheck.Options) error {
	s, summary, err := design.Run(ctx, open, strategy)
	if err != nil {
		return err
	}
	exact, ok := summary.Predicted.Row(systemKey(perPeriod), "exact")
	if !ok {
		return fmt.Errorf("there is no exact value: %s", strings.Join(summary.Predicted.Warnings, "; "))
	}
	rsys, ok := summary.Predicted.Row(systemKey(perPeriod), "rsys")
	if !ok {
		rsys = exact
	}
	f.rsys, f.exact = append(f.rsys, rsys.Value), append(f.exact, exact.Value)
	if !simulate {
		return nil
	}
	report, err := crosscheck.Run(ctx, s, sampling)
	if err != nil {
		return err
	}
	simulated, _ := report.Row(systemKey(perPeriod), results.Simulation)
	f.simulated = append(f.simulated, simulated.Value)
	return nil
}

// maOrders returns the least and the greatest 1 − R_sys of any order of the tasks.
func maOrders(s *scenarios.Scenario, slack time.Duration) (least, most float64) {
	var failures []float64
	schedule := make([]ma.Task, len(s.Tasks))
	for _, order := range combin.Permutations(len(schedule), len(schedule)) {
		for place, i := range order {
			c := s.Tasks[i].WCET
			schedule[place] = ma.Task{C: c, Q: ma.SoftError(float64(s.Faults.Rate), c, 1)}
		}
		failures = append(failures, ma.Failure(schedule, slack).Value)
	}
	return slices.Min(failures), slices.Max(failures)
}
