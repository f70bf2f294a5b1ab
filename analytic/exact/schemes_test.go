package exact_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/exact"
)

// guarded evaluates a task of 12 ms that meets hits DUEs, and as many SDCs, on average.
func guarded(r analytic.Recovery, hits float64) exact.Task {
	_, tasks := evaluate(analytic.Node{FaultsPerHour: 2 * hits / (12 * ms).Hours(), Tasks: []analytic.Task{{
		WCET: 12 * ms, Period: 1000 * time.Hour, Outcomes: analytic.Outcomes{Activation: 1, DUE: 0.5, SDC: 0.5}, Recovery: r,
	}}}, 1)
	return tasks[0]
}

// Where errors are this rare, the leading term is the value.
func TestSchemesKeepTheirDigits(t *testing.T) {
	const p = 1e-30
	flawed := []analytic.Program{{DesignFault: p}, {DesignFault: p}, {DesignFault: p}}
	for _, c := range []struct {
		recovery analytic.Recovery
		due, sdc float64
	}{
		{analytic.Recovery{Kernel: analytic.Checkpoint, Checkpoints: 7, Retries: 1}, 28 * p * p / 49, p},
		{analytic.Recovery{Kernel: analytic.Checkpoint, Checkpoints: 1_000_000, Retries: 1}, p * p * (1 + 1e-6) / 2, p},
		{analytic.Recovery{Kernel: analytic.RecoveryBlocks, Programs: flawed[:2], TestCoverage: 0.5, FalseAlarm: p}, 9 * p * p, p},
		{analytic.Recovery{Kernel: analytic.NVersion, Programs: flawed, CommonMode: p * p}, 27 * p * p, p * p},
		{analytic.Recovery{Kernel: analytic.Duplex, Undetected: 0.5}, 4 * p, p * p / 2},
	} {
		got := guarded(c.recovery, p)
		holds(t, string(c.recovery.Kernel)+" due", got.DUE, c.due)
		holds(t, string(c.recovery.Kernel)+" sdc", got.SDC, c.sdc)
	}
}

func TestCheckpointWithAMillionRetries(t *testing.T) {
	r := analytic.Recovery{Kernel: analytic.Checkpoint, Checkpoints: 7, Retries: 1_000_000}
	holds(t, "failure", guarded(r, 2).Failure, -math.Expm1(-2))
	if err := guarded(r, 50).Failure.Err; err == nil || !strings.Contains(err.Error(), "4096 rollbacks") {
		t.Errorf("thousands of rollbacks give %v", err)
	}
}

// The third alternate would be late, and matters only where it is likely enough to be reached.
func TestALateAlternate(t *testing.T) {
	for designFault, given := range map[float64]bool{1e-6: true, 1e-2: false} {
		p := analytic.Program{DesignFault: designFault}
		system, _ := evaluate(analytic.Node{Tasks: []analytic.Task{{WCET: 3 * ms, Period: 10 * ms, Recovery: analytic.Recovery{
			Kernel: analytic.RecoveryBlocks, Programs: []analytic.Program{p, p, p, p}, TestCoverage: 0.5,
		}}}}, 1)
		if (system.Err == nil) != given {
			t.Errorf("design faults of %g give %+v", designFault, system)
		}
	}
}
