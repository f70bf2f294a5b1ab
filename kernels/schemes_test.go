package kernels_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
)

func TestScriptedSchemes(t *testing.T) {
	const design, own, coverage, alarm, common = 0.1, 0.2, 0.3, 0.4, 0.5
	blocks := kernels.RecoveryBlocks{Alternates: []kernels.Program{{DesignFault: new(own)}, {}}, DesignFault: design, Coverage: coverage, FalseAlarm: alarm}
	three := kernels.NVersion{Programs: []kernels.Program{{DesignFault: new(own)}, {}, {}}, DesignFault: design, CommonMode: common}
	for _, c := range []struct {
		kernel  kernels.Kernel
		happens []float64
		jobs    string
	}{
		{kernels.Checkpoint{Checkpoints: 1}, nil, "b:ok s:sdc d:due t:due"},
		{kernels.Checkpoint{Checkpoints: 3, Retries: 2}, nil, "bb:running bbb:ok dbbtb:ok sbb:sdc sdbb:sdc dbtbd:due sddd:due"},

		{kernels.RecoveryBlocks{Coverage: 1}, nil, "b:ok s:due d:due"},
		{blocks, nil, "b:ok s:sdc db:ok tds:sdc dtd:due"},
		{blocks, []float64{coverage}, "sb:ok sss:due"},
		{blocks, []float64{design}, "b:sdc db:ok ddb:sdc"},
		{blocks, []float64{design, coverage}, "bb:ok bdb:due"},
		{blocks, []float64{own}, "b:ok db:sdc"},
		{blocks, []float64{alarm}, "bbb:due bs:sdc"},

		{three, nil, "bb:running bbb:ok sbb:ok bbt:ok ssb:due sss:due bdd:due dbs:due"},
		{three, []float64{own}, "bbb:ok bbd:due"},
		{three, []float64{design}, "bbb:due"},
		{three, []float64{common}, "bbb:sdc ddb:sdc"},
		{kernels.NVersion{Programs: make([]kernels.Program, 4)}, nil, "bbbs:ok bbss:due"},

		{kernels.Duplex{Undetected: own}, nil, "b:running bb:ok d:due t:due bd:due st:due sb:due bs:due ss:due"},
		{kernels.Duplex{Undetected: own}, []float64{own}, "bb:ok sb:due sd:due ss:sdc"},
	} {
		for job := range strings.FieldsSeq(c.jobs) {
			script, want, _ := strings.Cut(job, ":")
			if got := play(c.kernel, &engine{happens: c.happens}, script); got != want {
				t.Errorf("%T with %v: %s ends as %s, want %s", c.kernel, c.happens, script, got, want)
			}
		}
	}
}

func TestLengthsAndOverheadsOfSchemes(t *testing.T) {
	const b, d = faults.Benign, faults.DUE
	programs := []kernels.Program{{WCET: 7}, {}}
	for _, c := range []struct {
		kernel  kernels.Versioned
		classes []faults.Class
		want    string
	}{
		{kernels.Checkpoint{Checkpoints: 4, Retries: 2, Overhead: 1, Rollback: 5}, []faults.Class{b, d, b, d, b}, "3 1+3 5+3 1+2 5+2 1+2"},
		{kernels.Checkpoint{Checkpoints: 2}, []faults.Class{b}, "5 0+5"},
		{kernels.RecoveryBlocks{Alternates: programs, Overhead: 1}, []faults.Class{d, d}, "10 1+7 1+10"},
		{kernels.NVersion{Programs: programs}, []faults.Class{d}, "7 0+10"},
	} {
		lengths, job := c.kernel.Versions(wcet), kernels.Job{WCET: wcet, Engine: &engine{}}
		got := fmt.Sprintf("%d", lengths[0])
		for _, job.Last = range c.classes {
			step := c.kernel.Next(&job)
			got += fmt.Sprintf(" %d+%d", step.Overhead, lengths[step.Version])
		}
		if got != c.want {
			t.Errorf("%+v runs %s, want %s", c.kernel, got, c.want)
		}
		if allocations := testing.AllocsPerRun(10, func() { job.Memory = [4]int32{}; c.kernel.Next(&job) }); allocations > 0 {
			t.Errorf("%T allocates", c.kernel)
		}
	}
}

func TestSchemesOutOfRange(t *testing.T) {
	two := make([]kernels.Program, 2)
	for _, k := range []interface{ Validate() error }{
		kernels.Checkpoint{}, kernels.Checkpoint{Checkpoints: 1, Rollback: -time.Second},
		kernels.RecoveryBlocks{Alternates: make([]kernels.Program, kernels.MaxVersions)}, kernels.RecoveryBlocks{FalseAlarm: 2},
		kernels.RecoveryBlocks{Overhead: -1}, kernels.RecoveryBlocks{Alternates: []kernels.Program{{WCET: -1}}},
		kernels.NVersion{Programs: two[:1]}, kernels.NVersion{Programs: two, CommonMode: -1},
		kernels.NVersion{Programs: []kernels.Program{{}, {DesignFault: new(math.NaN())}}}, kernels.Duplex{Undetected: 1.5},
	} {
		if k.Validate() == nil {
			t.Errorf("%+v passes", k)
		}
	}
}
