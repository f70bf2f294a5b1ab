package crosscheck

import (
	"math"
	"time"

	"github.com/upset/upset/sim"
)

// stretch is the part [from, to) of a run. Its ends are whole nanoseconds in floating
// point, since a mission may outlast a time.Duration.
type stretch struct {
	from, to float64
	// anyPhase lets each task release a job at from. No stretch of that length holds more.
	anyPhase bool
}

const hourNanoseconds = float64(time.Hour)

// jobs returns how many the task releases in the stretch.
func (st stretch) jobs(t *sim.Task) float64 {
	period := float64(t.Period)
	if st.anyPhase {
		return math.Ceil((st.to - st.from) / period)
	}
	before := func(end float64) float64 { return max(0, math.Ceil((end-float64(t.Offset))/period)) }
	return before(st.to) - before(st.from)
}

// stretches holds those on which a formula is judged.
type stretches struct {
	// horizon holds as many jobs of each task as the rows are about.
	horizon stretch
	mission stretch
	// hour is the one that begins when every task has started, and worstHour bounds any.
	hour, worstHour stretch
}

func stretchesOf(s *sim.System) stretches {
	var started float64
	for _, n := range s.Nodes {
		for i := range n.Tasks {
			started = max(started, float64(n.Tasks[i].Offset))
		}
	}
	all := stretches{
		horizon:   stretch{to: float64(s.Horizon)},
		mission:   stretch{to: max(1, math.Round(s.MissionHours*hourNanoseconds))},
		hour:      stretch{from: started, to: started + hourNanoseconds},
		worstHour: stretch{to: hourNanoseconds, anyPhase: true},
	}
	if s.Steady {
		all.horizon = stretch{from: started, to: started + float64(s.Horizon)}
	}
	return all
}
