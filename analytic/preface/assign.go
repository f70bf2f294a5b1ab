package preface

import (
	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/internal/model"
)

// Policy is a rule for choosing a task's numbers of executions.
type Policy uint8

// The policies of the paper's evaluation, section IV-C.
const (
	// Proactive takes the least N, and then the least odd M, whose equations 12 and 13 meet the requirement.
	Proactive Policy = iota
	// ByReghenzani and ByRTailor take the least N whose equation 5 meets it, with M = 1.
	ByReghenzani
	ByRTailor
	// ByReghenzaniWithSDC and ByRTailorWithSDC go on raising that N until equations 12 and 13 meet it.
	ByReghenzaniWithSDC
	ByRTailorWithSDC
	// TMR takes N = M = 3.
	TMR
)

// Assignment is a task's numbers of executions.
type Assignment struct {
	// Executions is N^total, and Votes is M.
	Executions, Votes int
	// Failure is a job's failure probability as the policy reckons it, and Met says
	// whether that is below the requirement. If not, the assignment is the nearest.
	Failure float64
	Met     bool
	// MeanExecutions is the expected number of executions of a job.
	MeanExecutions float64
}

// Assign chooses the executions of n.Tasks[task], at most limit, so that the task
// fails in an hour with a probability below perHour (equation 4). It ignores the
// task's kernel.
func Assign(n analytic.Node, task int, policy Policy, perHour float64, limit int) (Assignment, error) {
	t := n.Tasks[task]
	t.Recovery = analytic.Recovery{Kernel: analytic.None}
	n.Tasks = []analytic.Task{t}
	e, err := execution(&n, 0)
	if err != nil {
		return Assignment{}, err
	}
	s := search{required: Required(min(perHour, 1), t.Period), limit: limit}
	truly := func(total, votes int) (float64, error) {
		job, err := e.Job(total, votes)
		return job.Failure, err
	}
	reactively := func(total, _ int) (float64, error) {
		f := model.Frequency(&t)
		lambda, o := model.Faults(&n, &t, f)
		fails := anyFault
		if policy == ByRTailor || policy == ByRTailorWithSDC {
			fails = harmful
		}
		return Reactive(lambda, fails(o), model.ExecutionTime(t.WCET, f), total-1)
	}

	var a Assignment
	switch policy {
	case Proactive:
		a, err = s.least(1, 1, limit, truly)
	case TMR:
		s.limit = 3
		a, err = s.least(3, 3, 3, truly)
	default:
		a, err = s.least(1, 1, 1, reactively)
		if err == nil && (policy == ByReghenzaniWithSDC || policy == ByRTailorWithSDC) {
			a, err = s.least(a.Executions, 1, 1, truly)
		}
	}
	a.MeanExecutions = e.mean(a.Executions, a.Votes)
	return a, err
}

type search struct {
	required float64
	limit    int
}

// least tries N from first upwards, and for each the odd M between the two bounds.
func (s search) least(first, leastVotes, mostVotes int, failure func(total, votes int) (float64, error)) (Assignment, error) {
	nearest := Assignment{Executions: first, Votes: leastVotes, Failure: 1}
	for total := first; total <= s.limit; total++ {
		for votes := leastVotes; votes <= min(total, mostVotes); votes += 2 {
			p, err := failure(total, votes)
			if err != nil {
				return nearest, err
			}
			// More executions are not worth naming for a gain in the last digits.
			if a := (Assignment{Executions: total, Votes: votes, Failure: p, Met: p < s.required}); a.Met {
				return a, nil
			} else if p < nearest.Failure*(1-1e-3) {
				nearest = a
			}
		}
	}
	return nearest, nil
}

// mean returns the expected number of executions: each one runs if fewer than m of
// those before it have completed.
func (e Execution) mean(n, m int) float64 {
	completed := make([]float64, m)
	completed[0] = 1
	var mean float64
	for range n {
		for c := m - 1; c >= 0; c-- {
			mean += completed[c]
			if completed[c] *= e.DUE; c > 0 {
				completed[c] += completed[c-1] * (e.Benign + e.SDC)
			}
		}
	}
	return mean
}
