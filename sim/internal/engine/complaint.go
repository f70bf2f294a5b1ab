package engine

import (
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
)

// Complaint returns the error of the first kernel that has been unable to decide, or nil.
// A proof may have asked it, and not the event loop, so no result stands until this is nil.
func Complaint(system *sim.System) error {
	for n := range system.Nodes {
		for i := range system.Nodes[n].Tasks {
			if err := complaintOf(system.Nodes[n].Tasks[i].Kernel); err != nil {
				return err
			}
		}
	}
	return nil
}

func complaintOf(kernel kernels.Kernel) error {
	if k, ok := kernel.(interface{ Err() error }); ok {
		return k.Err()
	}
	return nil
}
