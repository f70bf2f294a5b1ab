// Package page writes the report of a scenario as a web page, with a chart of a run
// that shows each way in which it fails.
package page

import (
	"context"
	"io"

	"github.com/upset/upset/results"
	"github.com/upset/upset/results/html"
	"github.com/upset/upset/scenarios"
)

// Write writes the page of a report, which must be that of the scenario.
func Write(ctx context.Context, w io.Writer, s *scenarios.Scenario, r *results.Report) error {
	return html.FromReport(r, nil).Write(w)
}
