package slurm

import (
	"fmt"
	"io"
	"strings"
)

// Submission says what [Submit] did.
type Submission struct {
	// Shards counts the parts of the grid.
	Shards int
	// Submitted holds the shards of the new array, and Waiting those that were already queued or running.
	Submitted, Waiting []int
	// Array and Merge are the numbers of the jobs. Array is empty if no shard was submitted.
	Array, Merge string
	// Logs is the folder of the jobs' scripts and output.
	Logs string

	wanted int
}

// Write writes the submission for people.
func (s *Submission) Write(w io.Writer) error {
	var text strings.Builder
	if s.wanted > 0 && s.wanted != s.Shards {
		fmt.Fprintf(&text, "There are %d shards, not %d: the grid, MaxArraySize or the jobs in the queue allow no other number.\n", s.Shards, s.wanted)
	}
	if n := s.Shards - len(s.Submitted) - len(s.Waiting); n > 0 {
		fmt.Fprintf(&text, "Already finished: %d of %d shards.\n", n, s.Shards)
	}
	if n := len(s.Waiting); n > 0 {
		fmt.Fprintf(&text, "Still queued or running: %d of %d shards (%s).\n", n, s.Shards, ranges(s.Waiting))
	}
	if n := len(s.Submitted); n > 0 {
		fmt.Fprintf(&text, "Submitted as job %s: %d of %d shards (%s).\n", s.Array, n, s.Shards, ranges(s.Submitted))
	}
	if s.Merge != "" {
		fmt.Fprintf(&text, "Job %s merges them when they end. The logs are in %q.\n", s.Merge, s.Logs)
	}
	text.WriteString("Run the same command again to see how far it is, and to submit what was lost.\n")
	_, err := io.WriteString(w, text.String())
	return err
}
