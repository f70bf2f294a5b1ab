//go:build unix

package sweep_test

import (
	"fmt"
	"runtime"
	"runtime/metrics"
	"syscall"
	"testing"
	"time"
)

// cost runs a sweep to its results.csv, and returns its CPU time and its mean live
// heap. The greatest would rise with the number of samples alone, since a collection
// counts as alive whatever is allocated while it runs.
func cost(b *testing.B, text string, sets ...string) (seconds, bytes float64) {
	b.Helper()
	cpu := func() float64 {
		var usage syscall.Rusage
		must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
	}
	runtime.GC()
	done, mean := make(chan bool), make(chan float64)
	go func() {
		live, sum, samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}, 0.0, 0.0
		for ticks := time.Tick(5 * time.Millisecond); ; {
			select {
			case <-done:
				mean <- sum / samples
				return
			case <-ticks:
				metrics.Read(live)
				sum, samples = sum+float64(live[0].Value.Uint64()), samples+1
			}
		}
	}()
	start := cpu()
	sampling := quick
	sampling.Workers = 1
	run(b, study(b, text, sets...), sampling)
	close(done)
	return cpu() - start, <-mean
}

func tenfold(b *testing.B, unit, text, set string) {
	b.Helper()
	const few = 1000
	for b.Loop() {
		seconds, bytes := cost(b, text, "simulate=false", fmt.Sprintf(set, few))
		moreSeconds, moreBytes := cost(b, text, "simulate=false", fmt.Sprintf(set, 10*few))
		b.ReportMetric(moreSeconds/seconds, "cpu-ratio")
		b.ReportMetric(moreBytes/bytes, "heap-ratio")
		b.ReportMetric(moreBytes/1e6, "heap-MB")
		b.ReportMetric(1e3*moreSeconds/(10*few), "cpu-ms/"+unit)
	}
}

func BenchmarkTenfoldPoints(b *testing.B) {
	tenfold(b, "point", tasks+"figure: false", "sweep.faults.rate={from: 1e-9/h, to: 1e-3/h, scale: log, points: %d}")
}

func BenchmarkTenfoldSets(b *testing.B) {
	tenfold(b, "set", generated+"sweep: {}\nfigure: false", "generate.sets=%d")
}
