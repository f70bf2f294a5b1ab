// Package provenance words the warning on stored results that another version of Upset computed.
package provenance

import (
	"fmt"

	"github.com/upset/upset/scenarios/internal/hint"
)

// FirstRelease is the version that took a mission for copies of one horizon, and proved no bounds.
const FirstRelease = "0.1.0"

// doubts names the kinds of result that FirstRelease could get wrong while it looked sure.
const doubts = "; run again any that has offsets, deadlines beyond the period, work that spills past the horizon, " +
	"a horizon that is not a hyperperiod (as from SimSo's duration), bursts or nodes that die; " +
	"any rare failure that needs a trap, rests on a few jobs among many, or ran out of budget; " +
	"and any at a confidence of 99.999% or more"

// Warning returns what a reader should know of results that the stored version
// computed, or "" if that is the current one or is not recorded.
func Warning(stored, current string) string {
	if stored == current || stored == "" {
		return ""
	}
	text := fmt.Sprintf("these results come from Upset %s, and this is %s, which may give other numbers", hint.Clip(stored), current)
	if stored == FirstRelease {
		text += doubts
	}
	return text
}
