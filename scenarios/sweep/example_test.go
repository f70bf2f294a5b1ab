package sweep_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios/crosscheck"
	"github.com/upset/upset/scenarios/sweep"
)

func Example() {
	study, err := sweep.Load("tmr-repair", "simulate=false", "figure=false",
		"sweep.components.unit.failure_rate={from: 1e-7/h, to: 1e-5/h, points: 3, scale: log}")
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "sweep")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	folder, _, err := study.Run(context.Background(), dir, crosscheck.Options{}, sweep.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	for point, err := range folder.Points() {
		if row, ok := point.Row(results.Key{Scope: results.System, Metric: "failure"}, "exact"); ok && err == nil {
			fmt.Printf("%s: %.1e\n", point.Values, row.Value)
		}
	}
	// Output:
	// components.unit.failure_rate=1e-7/h: 2.1e-09
	// components.unit.failure_rate=1e-6/h: 2.1e-07
	// components.unit.failure_rate=1e-5/h: 2.1e-05
}
