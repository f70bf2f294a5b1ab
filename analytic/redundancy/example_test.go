package redundancy_test

import (
	"fmt"
	"log"

	"github.com/upset/upset/analytic/redundancy"
)

// Triple modular redundancy, of units so good that 1 − R would be zero.
func Example() {
	tmr := redundancy.System{
		Components: []redundancy.Component{{Name: "unit", Count: 3, FailuresPerHour: 1e-17}},
		Structure:  redundancy.Block{AtLeast: 2, Components: []int{0}},
	}
	odds, err := tmr.Within(1)
	if err != nil {
		log.Fatal(err)
	}
	mttf, err := tmr.MTTF()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("failure %.9e, MTTF %.9e hours\n", odds[0].Failure, mttf)
	// Output: failure 3.000000000e-34, MTTF 8.333333333e+16 hours
}
