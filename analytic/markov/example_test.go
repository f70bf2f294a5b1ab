package markov_test

import (
	"fmt"
	"log"

	"github.com/upset/upset/analytic/markov"
)

// A duplex whose units fail once in 1e9 hours, and are repaired in one.
func Example() {
	const both, one, none = 0, 1, 2
	duplex := markov.Chain{
		Initial: []float64{both: 1, one: 0, none: 0},
		Moves:   []markov.Move{{From: both, To: one, Weight: 2e-9}, {From: one, To: both, Weight: 1}, {From: one, To: none, Weight: 1e-9}},
	}
	at, err := duplex.At(1e12)
	if err != nil {
		log.Fatal(err)
	}
	end, err := duplex.Absorption()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("failure %.6e, mean time %.9e\n", at[0][none], end.MeanTime)
	// Output: failure 1.999998e-06, mean time 5.000000015e+17
}
