package brute

import (
	"cmp"
	"time"

	"github.com/upset/upset/analytic"
)

// part returns the length at full speed of the running job's next execution.
func (c course) part(j *job) time.Duration {
	t := &c.Tasks[c.task]
	switch r := &t.Recovery; r.Kernel {
	case analytic.Checkpoint:
		// The nanoseconds are dealt out to the segments in turn.
		var length time.Duration
		for ns := range int(t.WCET) {
			if ns%r.Checkpoints == int(j.clean) {
				length++
			}
		}
		return length
	case analytic.RecoveryBlocks, analytic.NVersion:
		return cmp.Or(r.Programs[j.runs].WCET, t.WCET)
	default:
		return t.WCET
	}
}

// checkpoint counts the segments that are kept in clean.
func (c course) checkpoint(st state, p, f float64) {
	j, r := &st.jobs[c.task][c.slot], &c.Tasks[c.task].Recovery
	overhead := r.Rollback
	if j.class < due {
		j.clean, j.wrong, overhead = j.clean+1, max(j.wrong, j.class), r.Overhead
	}
	switch {
	case int(j.runs-j.clean) > r.Retries:
		c.end(st, p, due)
	case int(j.clean) == r.Checkpoints:
		c.end(st, p, j.wrong)
	default:
		c.start(st, p, overhead, f, c.next.add)
	}
}

// results calls then for each class that the program's last execution has, once a
// design fault counts as an SDC.
func (c course) results(j *job, p float64, then func(class int8, p float64)) {
	designFault := c.Tasks[c.task].Recovery.Programs[j.runs-1].DesignFault
	then(max(j.class, sdc), p*designFault)
	then(j.class, p*(1-designFault))
}

func (c course) recoveryBlocks(st state, p, f float64) {
	j, r := &st.jobs[c.task][c.slot], &c.Tasks[c.task].Recovery
	c.results(j, p, func(class int8, p float64) {
		rejects := [...]float64{r.FalseAlarm, r.TestCoverage, 1, 1}[class]
		c.end(st, p*(1-rejects), class)
		switch p *= rejects; {
		case p == 0:
		case int(j.runs) == len(r.Programs):
			c.end(st, p, due)
		default:
			c.start(st, p, r.Overhead, f, c.next.add)
		}
	})
}

func (c course) nVersion(before state, p, f float64) {
	r := &c.Tasks[c.task].Recovery
	c.results(&before.jobs[c.task][c.slot], p, func(class int8, p float64) {
		st := before
		j := &st.jobs[c.task][c.slot]
		if class == benign {
			j.clean++
		}
		switch {
		case p == 0:
		case int(j.runs) < len(r.Programs):
			c.start(st, p, 0, f, c.next.add)
		case j.clean > j.runs-j.clean:
			c.end(st, p*r.CommonMode, sdc)
			c.end(st, p*(1-r.CommonMode), benign)
		default:
			c.end(st, p*r.CommonMode, sdc)
			c.end(st, p*(1-r.CommonMode), due)
		}
	})
}

// duplex keeps the class of the first copy in wrong.
func (c course) duplex(st state, p, f float64) {
	j, r := &st.jobs[c.task][c.slot], &c.Tasks[c.task].Recovery
	switch {
	case j.class < due && j.runs == 1:
		j.wrong = j.class
		c.start(st, p, 0, f, c.next.add)
	case j.class != j.wrong:
		c.end(st, p, due)
	case j.class == benign:
		c.end(st, p, benign)
	default:
		c.end(st, p*r.Undetected, sdc)
		c.end(st, p*(1-r.Undetected), due)
	}
}

// Rarer scales the probability of every error on a node, of hardware or of design.
func Rarer(n analytic.Node, factor float64) analytic.Node {
	n.FaultsPerHour *= factor
	n.Tasks = append([]analytic.Task(nil), n.Tasks...)
	for i := range n.Tasks {
		t := &n.Tasks[i]
		r := &t.Recovery
		t.FailureProbability, r.FalseAlarm, r.CommonMode = t.FailureProbability*factor, r.FalseAlarm*factor, r.CommonMode*factor
		r.Programs = append([]analytic.Program(nil), r.Programs...)
		for p := range r.Programs {
			r.Programs[p].DesignFault *= factor
		}
	}
	return n
}
