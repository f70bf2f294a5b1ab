package hardening_test

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/upset/upset/analytic/izosimov"
	"github.com/upset/upset/analytic/izosimov/hardening"
)

// setting describes the applications of section 7. The paper leaves open the graphs,
// the deadlines, the number of nodes, their speeds and clock, and what a level gains.
type setting struct {
	processes, nodes, levels int
	// ser is the error rate in a cycle at the first level, and hpd the slowdown at the last.
	ser, hpd float64
}

func (s setting) generate(r *rand.Rand) hardening.Problem {
	const clockHertz, gainOfLevel = 1e9, 100
	uniform := func(low, high float64) float64 { return low + (high-low)*r.Float64() }
	p := hardening.Problem{GoalPerHour: uniform(7.5e-6, 2.5e-5), Processes: make([]hardening.Process, s.processes)}
	times, overheads, depth := make([]float64, s.processes), make([]float64, s.processes), make([]float64, s.processes)
	var total, longest float64
	for i := range times {
		times[i] = uniform(1e6, 20e6)
		overheads[i] = times[i] * uniform(0.01, 0.1)
		for _, before := range r.Perm(i)[:min(i, r.IntN(3))] {
			p.Processes[i].After = append(p.Processes[i].After, hardening.Input{Process: before, Message: time.Duration(uniform(0.1e6, 1e6))})
			depth[i] = max(depth[i], depth[before])
		}
		depth[i] += times[i]
		total, longest = total+times[i], max(longest, depth[i])
	}
	p.Period = time.Duration(max(total/float64(s.nodes), longest)*uniform(1.3, 2.6) + 30e6)
	for j := range s.nodes {
		cost, slowness := float64(1+r.IntN(6)), 1.0
		if j > 0 {
			slowness = uniform(1, 1.5)
		}
		var node hardening.Node
		for l := range s.levels {
			level := hardening.Level{Cost: cost * float64(l+1)}
			for i, t := range times {
				t *= slowness * (1 + max(0.01, s.hpd*float64(l)/float64(s.levels-1)))
				level.Executions = append(level.Executions, izosimov.Execution{
					Time: time.Duration(t), Overhead: time.Duration(overheads[i]),
					Detected: -math.Expm1(-t / 1e9 * clockHertz * s.ser / math.Pow(gainOfLevel, float64(l))),
				})
			}
			node.Levels = append(node.Levels, level)
		}
		p.Nodes = append(p.Nodes, node)
	}
	return p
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
