package components_test

import (
	"context"
	"fmt"
	"log"

	"github.com/upset/upset/sim/components"
	"github.com/upset/upset/sim/estimate"
)

// Triple modular redundancy, with repair a million times faster than failure.
func ExampleSystem_Run() {
	tmr := components.System{
		Components:   []components.Component{{Count: 3, FailureRate: 1e-6, RepairRate: 1}},
		Structure:    components.Block{Need: 2, Components: []int{0}},
		MissionHours: 1e4,
	}
	found, err := tmr.Run(context.Background(), estimate.Options{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, metric := range []estimate.Metric{estimate.Failure, components.MTTF, components.Unavailability} {
		fmt.Printf("%s %.0e\n", metric, found.Estimates[components.Overall(metric)].Value)
	}
	// Output:
	// failure 6e-08
	// mttf 2e+11
	// unavailability 3e-12
}

// A chain that seldom leaves its first state, and then nearly always ends in the safe one.
func ExampleChain_Run() {
	const ok, safe, unsafe = 0, 1, 2
	chain := components.Chain{
		Initial: []float64{ok: 1, safe: 0, unsafe: 0},
		Moves:   []components.Move{{From: ok, To: safe, Weight: 1e-6}, {From: ok, To: unsafe, Weight: 2e-15}},
		Failed:  []bool{unsafe: true},
		Mission: 100,
	}
	found, err := chain.Run(context.Background(), estimate.Options{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0e\n", found.Estimates[components.Indexed(unsafe, components.Absorption)].Value)
	// Output: 2e-09
}
