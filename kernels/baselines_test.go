package kernels_test

import (
	"strings"
	"testing"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
)

func TestBaselinesRecoverOnce(t *testing.T) {
	for _, c := range []struct {
		kernel kernels.Kernel
		blocks int64
		// jobs holds script:end for jobs that run one after another, in one period.
		jobs string
	}{
		{kernels.Reserved{}, 0, "b:ok s:sdc db:ok ts:sdc dd:due tt:due db:ok"},
		{kernels.SharedBlocks{}, 0, "b:ok s:sdc d:due t:due"},
		{kernels.SharedBlocks{Blocks: 2}, 2, "s:sdc dd:due b:ok ts:sdc d:due"},
		{kernels.SharedBlocks{Blocks: 1}, 1, "tb:ok t:due t:due"},
	} {
		e := engine{pool: c.blocks}
		for job := range strings.FieldsSeq(c.jobs) {
			script, want, _ := strings.Cut(job, ":")
			if got := play(c.kernel, &e, script); got != want {
				t.Errorf("%#v in %q: %s ends as %s", c.kernel, c.jobs, script, got)
			}
		}
	}
}

func TestBaselinesRecoverAtFullSpeed(t *testing.T) {
	for _, kernel := range []kernels.Kernel{kernels.Reserved{}, kernels.SharedBlocks{Blocks: 1}} {
		step := kernel.Next(&kernels.Job{Last: faults.DUE, Engine: &engine{pool: 1}})
		if step != (kernels.Step{Action: kernels.RunAgain, FullSpeed: true}) {
			t.Errorf("%#v: got %+v", kernel, step)
		}
	}
}

func TestBlocks(t *testing.T) {
	three := kernels.SharedBlocks{Blocks: 3}
	if three.Pool(kernels.Frame{}) != 3 || three.Validate() != nil || (kernels.SharedBlocks{Blocks: -1}).Validate() == nil {
		t.Error("the pool is not the number of blocks, from 0 up")
	}
}
