// Package page writes a report as a web page, with a chart of a run that shows each
// way in which the system fails.
package page

import (
	"context"
	"io"

	"github.com/upset/upset/results"
	"github.com/upset/upset/results/gantt"
	"github.com/upset/upset/results/html"
	"github.com/upset/upset/scenarios/crosscheck"
	"github.com/upset/upset/scenarios/internal/provenance"
	"github.com/upset/upset/scenarios/tracing"
)

// Write writes the page of a run or an analysis. Where a pattern cannot be replayed,
// as under a user's own kernel or after ctx has ended, the page says why. It also
// says if another version of Upset computed the report.
func Write(ctx context.Context, w io.Writer, r *results.Report) error {
	page := html.FromReport(r, func(p results.Pattern) (*gantt.Chart, []string, error) { return tracing.Pattern(ctx, r, p) })
	if warning := provenance.Warning(r.Version, crosscheck.Version); warning != "" {
		page.Answer = append(page.Answer, results.Statement{Text: warning, Mark: results.Doubtful, Detail: true})
	}
	return page.Write(w)
}
