package reproduce_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/upset/upset/scenarios/reproduce"
)

func ExampleExperiment_Run() {
	experiments, err := reproduce.Select("tmr")
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "papers")
	if err != nil {
		log.Fatal(err)
	}
	outcome := experiments[0].Run(context.Background(), dir, reproduce.Options{Seed: 1})
	fmt.Println(outcome.Standing, outcome.Err)
	for _, row := range outcome.Rows {
		if row.Label == "MTTF in hours, TMR" {
			fmt.Printf("%s: published %.1f, reproduced %.1f\n", row.Label, *row.Published, row.Reproduced)
		}
	}
	if err := os.RemoveAll(dir); err != nil {
		log.Fatal(err)
	}
}

func ExampleSelect() {
	_, err := reproduce.Select("liu-tabel12")
	fmt.Println(err)
	// Output: unknown experiment "liu-tabel12"; did you mean "liu-table12"?
}
