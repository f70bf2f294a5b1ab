package lifetime_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/upset/upset/sim"
	"github.com/upset/upset/sim/estimate"
	"github.com/upset/upset/sim/lifetime"
)

// A core that is always busy at the reference temperature lasts the reference time.
func ExampleWear_Replay() {
	ctx := context.Background()
	system := &sim.System{Horizon: time.Second, Nodes: []sim.Node{{Name: "cpu", Tasks: []sim.Task{{Name: "spin", WCET: time.Second, Period: time.Second}}}}}
	wear := lifetime.Wear{Electromigration: true, TDDB: true, Slope: 2, ReferenceHours: 30 * 8760, ReferenceKelvin: 345}
	steady, err := wear.Replay(ctx, system, []lifetime.Core{{
		IdleWatts: 0.6, BusyWatts: 3, TaskWatts: []float64{3}, MinVoltage: 1,
		KelvinPerWatt: 15, JoulesPerKelvin: 1, AmbientKelvin: 300, Cycle: time.Second,
	}})
	if err != nil {
		log.Fatal(err)
	}
	found, err := steady.Sample(ctx, estimate.Options{Seed: 1, Precision: 0.005})
	if err != nil {
		log.Fatal(err)
	}
	hours := found.Estimates[estimate.Quantity{Node: -1, Task: -1, Metric: lifetime.MTTF}]
	fmt.Printf("%.0f K, %.0f years\n", steady.Nodes[0].PeakKelvin, hours.Value/8760)
	// Output: 345 K, 30 years
}
