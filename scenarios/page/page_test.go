package page_test

import (
	"context"
	"fmt"
	"regexp"
	"strings"

	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/crosscheck"
	"github.com/upset/upset/scenarios/page"
)

func ExampleWrite() {
	ctx := context.Background()
	s, err := scenarios.Load("brake-controller")
	if err != nil {
		panic(err)
	}
	report, err := crosscheck.Run(ctx, s, crosscheck.Options{Seed: 1, Precision: 0.1, Only: []string{"system"}})
	if err != nil {
		panic(err)
	}
	var text strings.Builder
	if err := page.Write(ctx, &text, report); err != nil {
		panic(err)
	}
	for _, heading := range regexp.MustCompile(`<h2>(.*)</h2>`).FindAllStringSubmatch(text.String(), -1) {
		fmt.Println(heading[1])
	}
	// Output:
	// Estimates against formulas
	// Why it fails
	// Warnings
	// Tables
	// Run it again
}
