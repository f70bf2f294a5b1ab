package hardening_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/upset/upset/analytic/izosimov"
	"github.com/upset/upset/analytic/izosimov/hardening"
)

func synthetic(processes, nodes, levels int, ser float64, hpdPercent int) hardening.Synthetic {
	return hardening.Synthetic{Processes: processes, Nodes: nodes, Levels: levels, ErrorsPerCycle: ser, DegradationPercent: hpdPercent}
}

// Section 7 lists the slowdown of each level at these two settings.
func TestSyntheticSlowdownsAreThePapers(t *testing.T) {
	for hpd, percents := range map[int][]float64{5: {1, 2, 3, 4, 5}, 100: {1, 25, 50, 75, 100}} {
		levels := synthetic(1, 1, 5, 1e-11, hpd).Generate(rand.New(rand.NewPCG(7, 0))).Nodes[0].Levels
		bare := float64(levels[0].Executions[0].Time) / 1.01
		for l, want := range percents {
			if got := 100 * (float64(levels[l].Executions[0].Time)/bare - 1); math.Abs(got-want) > 1e-3 {
				t.Errorf("at an HPD of %d%%, level %d is %g%% slower, not %g%%", hpd, l+1, got, want)
			}
		}
	}
}

// smallProblem has tables without a pattern, long messages, and some pinned processes
// and early deadlines.
func smallProblem(r *rand.Rand) hardening.Problem {
	n, ms := 3+r.IntN(4), func(low, high int) time.Duration { return time.Duration(low+r.IntN(high-low+1)) * time.Millisecond }
	p := hardening.Problem{Period: ms(25+8*n, 50+16*n), GoalPerHour: math.Pow(10, -4-2*r.Float64()), Processes: make([]hardening.Process, n)}
	for i := range n {
		for before := range i {
			if r.IntN(3) == 0 {
				p.Processes[i].After = append(p.Processes[i].After, hardening.Input{Process: before, Message: ms(0, 6)})
			}
		}
		if r.IntN(8) == 0 {
			p.Processes[i].Deadline = p.Period * 3 / 4
		}
	}
	p.Nodes = make([]hardening.Node, 2+r.IntN(2))
	for j := range p.Nodes {
		var cost float64
		executions := make([]izosimov.Execution, n)
		for i := range executions {
			executions[i] = izosimov.Execution{Time: ms(4, 22), Overhead: ms(0, 3), Detected: math.Pow(10, -1.5-2*r.Float64())}
		}
		for range 2 + r.IntN(3) {
			cost += float64(1 + r.IntN(9))
			level := hardening.Level{Cost: cost}
			for i, x := range executions {
				level.Executions = append(level.Executions, x)
				executions[i].Time, executions[i].Detected = x.Time+ms(0, 3), x.Detected*math.Pow(10, -1-2*r.Float64())
			}
			p.Nodes[j].Levels = append(p.Nodes[j].Levels, level)
		}
	}
	if barred := r.IntN(n); r.IntN(4) == 0 {
		for _, l := range p.Nodes[0].Levels {
			l.Executions[barred].Time = 0
		}
	}
	return p
}
