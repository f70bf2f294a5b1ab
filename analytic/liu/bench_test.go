package liu

import (
	"fmt"
	"testing"
	"time"

	"github.com/upset/upset/analytic"
)

var profiles = []struct {
	name string
	profile
}{{"artk68", artk68}, {"slow-traps", slowTraps}, {"instant-traps", instantTraps}, {"sdc", onlySDC}}

// measure also reports the relative error bound, or that the system is refused.
func measure(b *testing.B, name string, s analytic.System) {
	b.Run(name, func(b *testing.B) {
		var (
			r   Result
			err error
		)
		for b.Loop() {
			r, err = Evaluate(s)
		}
		if err != nil {
			b.ReportMetric(1, "refused")
			return
		}
		b.ReportMetric(1e6*r.ErrorBound/r.Failure, "bound-ppm")
	})
}

func Benchmark549Instances(b *testing.B) {
	for _, p := range profiles {
		for _, perHour := range []float64{1e-8, 1, 3600, 180_000} {
			measure(b, fmt.Sprintf("%s/%g-an-hour", p.name, perHour), tenTasks(p.profile, perHour, 0.7))
		}
	}
}

func BenchmarkMillionInstances(b *testing.B) {
	for _, p := range profiles {
		for _, perHour := range []float64{1e-8, 3600, 180_000} {
			s := tenTasks(p.profile, perHour, 0.9)
			s.Horizon = time.Hour
			for i := range s.Nodes[0].Tasks {
				s.Nodes[0].Tasks[i].Period += time.Duration(i*i+1) * us // no planning cycle within the hour
			}
			measure(b, fmt.Sprintf("%s/%g-an-hour", p.name, perHour), s)
		}
	}
}
