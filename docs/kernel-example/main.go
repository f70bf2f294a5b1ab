// Command kernel-example plugs a recovery policy of its own into Upset, and checks
// a formula for it at about 1e-20.
package main

import (
	"context"
	"log"
	"os"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/crosscheck"
)

// escalate retries a job once. If that fails too, it restarts the processor, which
// takes time and does not always work, and tries a last time.
type escalate struct {
	restart      time.Duration
	restartFails float64
}

// Next implements kernels.Kernel.
func (k escalate) Next(job *kernels.Job) kernels.Step {
	failures := &job.Memory[0]
	if !job.Last.Detected() {
		return kernels.Accept(job.Last)
	}
	switch *failures++; {
	case *failures == 1:
		return kernels.Step{Action: kernels.RunAgain}
	case *failures == 2 && !job.Chance(k.restartFails):
		return kernels.Step{Action: kernels.RunAgain, Overhead: k.restart}
	default:
		return kernels.Step{Action: kernels.GiveUp}
	}
}

func main() {
	const (
		wcet = 10 * time.Millisecond
		rate = faults.PerHour(0.05)
	)
	kernel := escalate{restart: 30 * time.Millisecond, restartFails: 5e-7}
	p := rate.Over(wcet)
	scenario := &scenarios.Scenario{
		Name:   "escalate",
		Faults: scenarios.Faults{Rate: rate},
		Tasks:  []scenarios.Task{{Name: "control", WCET: wcet, Period: 100 * time.Millisecond, Recovery: kernel}},
		Claims: []scenarios.Claim{{Source: "by-hand", Value: p * p * (kernel.restartFails + p)}},
	}
	report, err := crosscheck.Run(context.Background(), scenario, crosscheck.Options{})
	if err == nil {
		err = report.WriteTable(os.Stdout)
	}
	if err != nil {
		log.Fatal(err)
	}
}
