package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/upset/upset/scenarios/sweep"
)

// cluster holds the flags that hand a sweep to Slurm.
type cluster struct{}

func (c *cluster) declare(*pflag.FlagSet) {}

// takeOver submits the sweep if the flags ask for that, and reports whether they do.
// Calling open creates or checks the folder; `upset sweep DIR --shard I/N` then runs
// a shard from the folder's stored inputs alone, and `upset merge DIR` merges.
func (c *cluster) takeOver(_ *cobra.Command, _ func() (*sweep.Folder, error)) (bool, error) {
	return false, nil
}
