package brute

import (
	"cmp"
	"math"
	"time"

	"github.com/upset/upset/analytic"
)

// course follows the running job.
type course struct {
	*solver
	task, slot int
}

// start begins an execution, and calls then for each way in which it can go.
func (c course) start(st state, p float64, overhead time.Duration, f float64, then func(state, float64)) {
	t := &c.Tasks[c.task]
	length := int(float64(c.part(&st.jobs[c.task][c.slot])) / f)
	rate, o := c.FaultsPerHour/3.6e12, t.Outcomes
	if t.FailureProbability > 0 {
		rate, o = -math.Log1p(-t.FailureProbability)/float64(t.WCET), analytic.Outcomes{Activation: 1, DUE: 1}
	}
	if f < 1 {
		rate *= math.Pow(10, c.Sensitivity*(1-f)/(1-c.MinFrequency))
	}
	branch := func(class int8, takes int, chance float64) {
		if j := &st.jobs[c.task][c.slot]; chance > 0 {
			j.class, j.left, j.saved = class, int8(takes+int(overhead)), int8(length-takes)
			then(st, p*chance)
		}
	}
	spared := 1.0
	hit := func(share float64, ns int) float64 {
		chance := spared * -math.Expm1(-rate*o.Activation*share*float64(ns))
		spared *= math.Exp(-rate * o.Activation * share * float64(ns))
		return chance
	}
	for struck := 1; struck <= length; struck++ {
		branch(trap, min(struck+int(c.Latency), length), hit(o.Trap, 1))
	}
	branch(due, length, hit(o.DUE, length))
	branch(sdc, length, hit(o.SDC, length))
	branch(benign, length, spared)
}

func (c course) tick(st state, p float64) {
	j := &st.jobs[c.task][c.slot]
	if j.left--; j.left > 0 {
		c.next.add(st, p)
		return
	}
	t := &c.Tasks[c.task]
	r, f := &t.Recovery, cmp.Or(t.Frequency, 1)
	j.runs++
	switch detected := j.class >= due; r.Kernel {
	case analytic.Reexecute:
		if detected && int(j.runs) <= r.Retries {
			c.start(st, p, r.Overhead, f, c.next.add)
			return
		}
	case analytic.SharedBudget:
		if taken := &st.taken[0][c.slot]; detected && int(*taken) < r.Retries {
			*taken++
			c.start(st, p, r.Overhead, f, c.next.add)
			return
		}
	case analytic.SharedSlack:
		taken := &st.taken[1][c.slot]
		if *taken -= j.saved; detected && j.runs == 1 && c.slack()-int(*taken) >= int(t.WCET) {
			*taken += int8(t.WCET)
			c.start(st, p, 0, 1, c.next.add)
			return
		}
	case analytic.SharedBlocks:
		if taken := &st.taken[2][c.slot]; detected && j.runs == 1 && int(*taken) < r.Blocks {
			*taken++
			c.start(st, p, 0, 1, c.next.add)
			return
		}
	case analytic.Reserved:
		if detected && j.runs == 1 {
			c.start(st, p, 0, 1, c.next.add)
			return
		}
	case analytic.Proactive:
		c.vote(st, p, f)
		return
	case analytic.TEM:
		c.mask(st, p, f)
		return
	case analytic.Checkpoint:
		c.checkpoint(st, p, f)
		return
	case analytic.RecoveryBlocks:
		c.recoveryBlocks(st, p, f)
		return
	case analytic.NVersion:
		c.nVersion(st, p, f)
		return
	case analytic.Duplex:
		c.duplex(st, p, f)
		return
	default:
	}
	c.end(st, p, j.class)
}

func (c course) vote(st state, p, f float64) {
	j, r := &st.jobs[c.task][c.slot], &c.Tasks[c.task].Recovery
	switch j.class {
	case benign:
		j.clean++
	case sdc:
		j.wrong++
	}
	switch completed := int(j.clean + j.wrong); {
	case completed < r.Votes && int(j.runs) < r.Executions:
		c.start(st, p, 0, f, c.next.add)
	case completed == 0:
		c.end(st, p, due)
	case j.wrong >= j.clean:
		c.end(st, p, sdc)
	default:
		c.end(st, p, benign)
	}
}

func (c course) mask(st state, p, f float64) {
	j, r := &st.jobs[c.task][c.slot], &c.Tasks[c.task].Recovery
	if j.class == sdc {
		c.end(st, p*r.Undetected, sdc)
		p *= 1 - r.Undetected
	}
	coverage := [...]float64{1, r.Coverage.SDC, r.Coverage.DUE, r.Coverage.Trap}[j.class]
	c.end(st, p*(1-coverage), due)
	if p *= coverage; j.class == benign {
		j.clean++
	}
	if r.MaxCopies == 0 {
		j.runs = 0
	}
	switch {
	case p == 0:
	case j.clean == 2:
		c.end(st, p, benign)
	case r.MaxCopies > 0 && int(j.runs) == r.MaxCopies:
		c.end(st, p, due)
	default:
		c.start(st, p, 0, f, c.next.add)
	}
}

func (c course) end(st state, p float64, class int8) {
	if p == 0 {
		return
	}
	task := &c.truth.Tasks[c.task]
	if class == sdc {
		task.SDC += p
	} else if class != benign {
		task.DUE += p
	}
	task.Response = max(task.Response, time.Duration(c.now+1-c.release(c.task, c.slot)))
	st.jobs[c.task][c.slot], st.failed = job{}, st.failed || class != benign
	c.next.add(st, p)
}

func (c course) slack() int {
	deadline := math.Inf(1)
	for _, t := range c.Tasks {
		if t.Recovery.Kernel == analytic.SharedSlack {
			deadline = min(deadline, float64(t.Deadline))
		}
	}
	slack := deadline
	for _, t := range c.Tasks {
		jobs := 1.0
		if t.Period != c.Tasks[c.task].Period {
			jobs = math.Ceil(deadline / float64(t.Period))
		}
		slack -= jobs * float64(t.WCET) / cmp.Or(t.Frequency, 1)
	}
	return int(slack)
}
