package izosimov_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/exact"
	"github.com/upset/upset/analytic/izosimov"
)

// Appendix A.2.
func ExampleReExecutionOpt() {
	const period = 360 * time.Millisecond
	var node analytic.Node
	for _, p := range []float64{1.2e-5, 1.3e-5} {
		node.Tasks = append(node.Tasks, analytic.Task{
			WCET: 75 * time.Millisecond, Period: period, FailureProbability: p, Recovery: analytic.Recovery{Kernel: analytic.SharedBudget},
		})
	}
	k, failure, err := izosimov.ReExecutionOpt(analytic.System{Horizon: period, Nodes: []analytic.Node{node, node}}, 1e-5)
	fmt.Printf("%v %.3g %v\n", k, failure, err)
	// Output: [1 1] 9.38e-06 <nil>
}

func TestReExecutionOptTakesTheFewest(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for range 100 {
		s := analytic.System{Horizon: time.Second, Nodes: make([]analytic.Node, 2)}
		goal := math.Pow(10, -3-6*r.Float64())
		for n := range s.Nodes {
			s.Nodes[n].FaultsPerHour = math.Pow(10, 3+2*r.Float64())
			for range 1 + r.IntN(4) {
				s.Nodes[n].Tasks = append(s.Nodes[n].Tasks, analytic.Task{
					WCET: time.Duration(1+r.IntN(1000)) * time.Microsecond, Period: time.Second / time.Duration(n+1),
					Outcomes: analytic.Outcomes{Activation: 1, DUE: 1, SDC: goal * 1e-4 * float64(r.IntN(2))}, Recovery: analytic.Recovery{Kernel: analytic.SharedBudget},
				})
			}
		}
		hourly := func(k ...int) float64 {
			for n, node := range s.Nodes {
				for i := range node.Tasks {
					node.Tasks[i].Recovery.Retries = k[n]
				}
			}
			return izosimov.FailureOver(exact.Evaluate(s).System.P, 3600)
		}
		k, failure, err := izosimov.ReExecutionOpt(s, goal)
		if err != nil || failure > goal || math.Abs(hourly(k...)-failure) > 1e-8*failure {
			t.Fatalf("k = %v gives %g for a goal of %g: %v", k, failure, goal, err)
		}
		for first := range k[0] + k[1] {
			if second := k[0] + k[1] - 1 - first; hourly(first, second) <= goal {
				t.Errorf("k = %v, and [%d %d] is enough", k, first, second)
			}
		}
	}
}
