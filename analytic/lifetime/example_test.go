package lifetime_test

import (
	"fmt"
	"log"
	"time"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/lifetime"
)

// A core that is always busy at the reference temperature lasts the reference time.
func ExampleWear_Evaluate() {
	task := analytic.Task{Name: "spin", WCET: time.Second, Period: time.Second, Recovery: analytic.Recovery{Kernel: analytic.None}}
	system := analytic.System{Horizon: time.Second, Nodes: []analytic.Node{{Name: "cpu", Tasks: []analytic.Task{task}}}}
	wear := lifetime.Wear{Electromigration: true, TDDB: true, Slope: 2, ReferenceHours: 30 * 8760, ReferenceKelvin: 345}
	found, err := wear.Evaluate(system, 0, lifetime.Core{
		IdleWatts: 0.6, BusyWatts: 3, TaskWatts: []float64{3}, MinVoltage: 1,
		KelvinPerWatt: 15, JoulesPerKelvin: 1, AmbientKelvin: 300, Cycle: time.Second,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f K, %.1f years; the first of four fails after %.1f\n", found.PeakKelvin, found.MTTFHours/8760,
		wear.Series(found.MTTFHours, found.MTTFHours, found.MTTFHours, found.MTTFHours)/8760)
	// Output: 345 K, 30.0 years; the first of four fails after 15.0
}
