package kernels_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
)

func ExampleKernel() {
	var kernel kernels.Kernel = kernels.Reexecute{Retries: 1, Overhead: time.Millisecond}
	job := kernels.Job{Last: faults.DUE}
	first, second := kernel.Next(&job), kernel.Next(&job)
	fmt.Println(first.Action == kernels.RunAgain, first.Overhead, second.Action == kernels.GiveUp)
	// Output: true 1ms true
}

const (
	wcet = 10
	// saved is the time that a trap saves.
	saved = 4
)

// engine answers a kernel from a script.
type engine struct {
	pool int64
	// happens lists the probabilities, other than 1, of the draws that come true.
	happens []float64
}

func (e *engine) Chance(p float64) bool { return p == 1 || slices.Contains(e.happens, p) }
func (e *engine) Reclaim()              { e.pool += saved }

func (e *engine) Take(amount int64) bool {
	if amount > e.pool {
		return false
	}
	e.pool -= amount
	return true
}

// play gives a job executions of the classes in script, by their initials, and says how it
// ends. The job must take them all.
func play(kernel kernels.Kernel, e *engine, script string) string {
	job := kernels.Job{WCET: wcet, Engine: e}
	for i, initial := range script {
		job.Last = map[rune]faults.Class{'b': faults.Benign, 's': faults.SDC, 'd': faults.DUE, 't': faults.Trap}[initial]
		action := kernel.Next(&job).Action
		if action == kernels.RunAgain {
			continue
		}
		if i < len(script)-1 {
			return "early"
		}
		return map[kernels.Action]string{kernels.Deliver: "ok", kernels.DeliverWrong: "sdc", kernels.GiveUp: "due"}[action]
	}
	return "running"
}

func TestScriptedJobs(t *testing.T) {
	partial := &kernels.Coverage{Trap: 0.1, DUE: 0.2, SDC: 0.3}
	for _, c := range []struct {
		kernel kernels.Kernel
		engine engine
		// jobs holds script:end for jobs that run one after another, in one period.
		jobs string
	}{
		{kernels.None{}, engine{}, "b:ok s:sdc d:due t:due"},

		{kernels.Reexecute{}, engine{}, "b:ok s:sdc d:due t:due"},
		{kernels.Reexecute{Retries: 2}, engine{}, "b:ok s:sdc db:ok ts:sdc dtb:ok tds:sdc ddd:due ttt:due"},

		{kernels.SharedBudget{Retries: 3}, engine{pool: 3}, "b:ok s:sdc dtb:ok ds:sdc d:due t:due b:ok"},
		{kernels.SharedBudget{Retries: 2}, engine{pool: 2}, "ddd:due d:due"},

		{kernels.SharedSlack{}, engine{pool: 2 * wcet}, "b:ok s:sdc db:ok ds:sdc d:due"},
		{kernels.SharedSlack{}, engine{pool: 2 * wcet}, "dd:due db:ok"},
		{kernels.SharedSlack{}, engine{pool: wcet - 1}, "d:due d:due"},
		{kernels.SharedSlack{}, engine{pool: wcet - saved}, "d:due tb:ok"},
		{kernels.SharedSlack{}, engine{pool: wcet - 2*saved}, "t:due tb:ok"},
		{kernels.SharedSlack{}, engine{pool: 2*wcet - saved}, "dt:due db:ok"},

		{kernels.TEM{}, engine{}, "bb:ok bsb:ok dbb:ok ss:running ssbb:ok btdsdtb:ok"},
		{kernels.TEM{MaxCopies: 2}, engine{}, "bb:ok bs:due db:due"},
		{kernels.TEM{MaxCopies: 3}, engine{}, "bb:ok bdb:ok tbb:ok bss:due ddb:due"},
		{kernels.TEM{Coverage: partial}, engine{}, "bb:ok t:due bd:due s:due"},
		{kernels.TEM{Coverage: partial}, engine{happens: []float64{0.1}}, "tbb:ok td:due ts:due"},
		{kernels.TEM{Coverage: partial}, engine{happens: []float64{0.2}}, "dbb:ok dt:due ds:due"},
		{kernels.TEM{Coverage: partial}, engine{happens: []float64{0.3}}, "sbb:ok st:due sd:due"},
		{kernels.TEM{Undetected: 0.4}, engine{}, "sbb:ok"},
		{kernels.TEM{Undetected: 0.4}, engine{happens: []float64{0.4}}, "s:sdc bs:sdc dtbb:ok"},
		{kernels.TEM{Undetected: 0.4, Coverage: partial, MaxCopies: 2}, engine{happens: []float64{0.4}}, "bs:sdc"},

		{kernels.Proactive{Executions: 1, Votes: 1}, engine{}, "b:ok s:sdc d:due"},
		{kernels.Proactive{Executions: 3, Votes: 1}, engine{}, "b:ok ds:sdc dtb:ok ddt:due"},
		{kernels.Proactive{Executions: 3, Votes: 3}, engine{}, "bb:running ss:running bbs:ok sbs:sdc bds:sdc dtb:ok dds:sdc tdd:due"},
		{kernels.Proactive{Executions: 5, Votes: 3}, engine{}, "bbb:ok dbsb:ok ddbss:sdc dddbb:ok dddsb:sdc ddddd:due"},
		{kernels.Proactive{Executions: 4, Votes: 4}, engine{}, "bbbs:ok bbss:sdc"},
	} {
		for job := range strings.FieldsSeq(c.jobs) {
			script, want, _ := strings.Cut(job, ":")
			if got := play(c.kernel, &c.engine, script); got != want {
				t.Errorf("%#v, in %q: %s ends as %s", c.kernel, c.jobs, script, got)
			}
		}
	}
}

func TestHowARecoveryRuns(t *testing.T) {
	for kernel, want := range map[kernels.Kernel]kernels.Step{
		kernels.Reexecute{Retries: 1, Overhead: 3}:    {Overhead: 3},
		kernels.SharedBudget{Retries: 1, Overhead: 5}: {Overhead: 5},
		kernels.SharedSlack{}:                         {FullSpeed: true},
		kernels.TEM{}:                                 {},
		kernels.Proactive{Executions: 2, Votes: 1}:    {},
	} {
		want.Action = kernels.RunAgain
		if got := kernel.Next(&kernels.Job{WCET: wcet, Last: faults.DUE, Engine: &engine{pool: wcet}}); got != want {
			t.Errorf("%#v: got %+v, want %+v", kernel, got, want)
		}
	}
}

func TestPoolSizes(t *testing.T) {
	for sharer, want := range map[kernels.Sharer]int64{kernels.SharedBudget{Retries: 2}: 2, kernels.SharedSlack{}: 30} {
		if got := sharer.Pool(kernels.Frame{Deadline: 100, Demand: 70}); got != want {
			t.Errorf("%#v has a pool of %d, want %d", sharer, got, want)
		}
	}
}

func TestValidate(t *testing.T) {
	for _, c := range []struct {
		kernel interface{ Validate() error }
		// word is in the error, and empty for a valid kernel.
		word string
	}{
		{kernels.Reexecute{}, ""},
		{kernels.Reexecute{Retries: -1}, "retries"},
		{kernels.SharedBudget{Retries: 1}, ""},
		{kernels.SharedBudget{Overhead: -1}, "overhead"},
		{kernels.TEM{MaxCopies: 2, Undetected: 1, Coverage: &kernels.Coverage{}}, ""},
		{kernels.TEM{MaxCopies: 1}, "max_copies"},
		{kernels.TEM{MaxCopies: -1}, "max_copies"},
		{kernels.TEM{Undetected: math.NaN()}, "undetected"},
		{kernels.TEM{Coverage: &kernels.Coverage{SDC: 1.1}}, "coverage"},
		{kernels.Proactive{Executions: 3, Votes: 3}, ""},
		{kernels.Proactive{Executions: 3, Votes: 4}, "votes"},
		{kernels.Proactive{Executions: 3}, "votes"},
	} {
		if err := c.kernel.Validate(); (err == nil) != (c.word == "") || err != nil && !strings.Contains(err.Error(), c.word) {
			t.Errorf("%#v: got %v, want %q", c.kernel, err, c.word)
		}
	}
}
