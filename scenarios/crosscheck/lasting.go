package crosscheck

import (
	"slices"

	"github.com/upset/upset/sim"
)

func isMortal(s *sim.System) bool {
	return slices.ContainsFunc(s.Nodes, func(n sim.Node) bool { return n.PermanentRate > 0 })
}

// lastHorizon says that the rows are of the mission's last horizon.
func (c *check) lastHorizon() {
	c.warn("nodes can die, so each row but mission_failure is of the mission's last horizon")
}
