package simtest

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/upset/upset/kernels"
	"github.com/upset/upset/sim"
)

// WorkloadKeys lists what [WithWorkload] can give a system.
var WorkloadKeys = []string{"execution_times", "bcet", "jitter", "late", "tolerates", "critical", "cores"}

// WithWorkload gives some of a system's tasks or nodes each of the keys, where they make sense.
// Times lie on a grid of the given step.
func WithWorkload(r *rand.Rand, system *sim.System, step time.Duration, keys ...string) *sim.System {
	edges, _ := system.Precedence()
	for n := range system.Nodes {
		node := &system.Nodes[n]
		slack := slices.ContainsFunc(node.Tasks, func(t sim.Task) bool { return t.Kernel == kernels.Kernel(kernels.SharedSlack{}) })
		if slices.Contains(keys, "cores") && node.Scheduler != sim.Static && !slack {
			node.Cores = 2 + r.IntN(2)
		}
		for _, key := range keys {
			sure := r.IntN(len(node.Tasks))
			for i := range node.Tasks {
				leads := slices.ContainsFunc(edges, func(e sim.Edge) bool { return e.From == sim.TaskID{Node: n, Task: i} })
				if (i == sure || r.IntN(3) == 0) && (key != "critical" || !leads) {
					vary(r, &node.Tasks[i], step, key)
				}
			}
		}
	}
	return system
}

func vary(r *rand.Rand, t *sim.Task, step time.Duration, key string) {
	shorter := func() time.Duration { return step * time.Duration(1+r.Int64N(int64(max(1, t.WCET/step-1)))) }
	switch key {
	case "execution_times":
		p := pick(r, 0.3, 0.01, 1e-4, 0.9)
		t.BCET, t.ExecutionTimes = 0, &sim.Distribution{Times: []time.Duration{t.WCET, shorter(), shorter()}, Probabilities: []float64{p, (1 - p) * 0.999, (1 - p) * 0.001}}
	case "bcet":
		t.BCET, t.ExecutionTimes = shorter(), nil
	case "jitter":
		t.Jitter = pick(r, step, step, 2*step, t.Period/2, t.Period*3/2)
	case "late":
		t.Late = sim.Continue
	case "tolerates":
		t.Tolerates.Failures = 1 + r.IntN(2)
		t.Tolerates.Window = t.Tolerates.Failures + 1 + r.IntN(2)
	case "critical":
		t.BestEffort = true
	}
}

// SomeKeys returns one workload key, or a mix of them.
func SomeKeys(r *rand.Rand) (keys []string) {
	for _, i := range r.Perm(len(WorkloadKeys))[:pick(r, 1, 1, 2, 3, 5)] {
		keys = append(keys, WorkloadKeys[i])
	}
	return keys
}
