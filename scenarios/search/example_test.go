package search_test

import (
	"context"
	"log"
	"os"

	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/crosscheck"
	"github.com/upset/upset/scenarios/search"
)

func ExampleSolve() {
	load := func(sets ...string) (*scenarios.Scenario, error) { return scenarios.Load("brake-controller", sets...) }
	retries := search.Range{Key: "recovery.retries", From: "0", To: "3"}
	limit, err := search.Solve(context.Background(), load, retries, crosscheck.Options{Method: "enumeration", Budget: 1e5})
	if err != nil {
		log.Fatal(err)
	}
	if err := limit.WriteTable(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// brake-controller: the requirement is met from recovery.retries = 1
	//   it is not met at 0; both hold at 95% confidence
	//     not met    0
	//     met        1 to 3
	//   4 values were tried
}
