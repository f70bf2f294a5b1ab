package scenarios

import (
	"io"

	"github.com/upset/upset/scenarios/internal/tree"
)

// WriteYAML writes s as a scenario file that [Read] turns back into s, less its
// Warnings and a generator whose set is in Tasks. Times are exact, and the same scenario always gives the same bytes. A
// user's own kernel is written as the name of its Go type, which Read refuses.
func (s *Scenario) WriteYAML(w io.Writer) error { return s.document().WriteYAML(w) }

// MarshalJSON returns as JSON what [Scenario.WriteYAML] writes.
func (s *Scenario) MarshalJSON() ([]byte, error) { return s.document().JSON(), nil }

func (s *Scenario) document() *tree.Value {
	written := *s
	if len(s.Tasks) > 0 {
		written.Generate = nil
	}
	return scenarioKeys.write(&written, &written, &Scenario{})
}
