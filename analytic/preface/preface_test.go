package preface_test

import (
	"errors"
	"fmt"
	"math/big"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/upset/upset/analytic"
	"github.com/upset/upset/analytic/internal/brute"
	"github.com/upset/upset/analytic/preface"
)

func TestMain(m *testing.M) { brute.Main(m, "100") }

const ms = time.Millisecond

func ExamplePreface() {
	job, _ := preface.Preface(analytic.Node{FaultsPerHour: 1e-3, Tasks: []analytic.Task{{
		WCET: 10 * time.Millisecond, Period: 100 * time.Millisecond,
		Outcomes: analytic.Outcomes{Activation: 1, DUE: 0.266, SDC: 0.000278},
		Recovery: analytic.Recovery{Kernel: analytic.Proactive, Executions: 3, Votes: 3},
	}}}, 0)
	fmt.Printf("%.6e %.6e\n", job.DUE, job.SDC)
	// Output: 4.035624e-28 3.425763e-21
}

func ExampleRequired() {
	e, _ := preface.NewExecution(1e-3, 0.266, 0.000278, 10*time.Millisecond)
	goal := preface.Required(1e-9, 100*time.Millisecond)
	for _, m := range []int{1, 3} {
		job, _ := e.Job(3, m)
		fmt.Println(m, job.Failure < goal)
	}
	// Output:
	// 1 false
	// 3 true
}

func node(lambda float64, wcet time.Duration, due, sdc float64, r analytic.Recovery) analytic.Node {
	// Half of the faults are benign, and half of the DUEs are traps.
	o := analytic.Outcomes{Activation: 0.5, Trap: due, DUE: due, SDC: 2 * sdc}
	return analytic.Node{FaultsPerHour: lambda, Tasks: []analytic.Task{{WCET: wcet, Period: time.Second, Outcomes: o, Recovery: r}}}
}

func proactive(n, m int) analytic.Recovery {
	return analytic.Recovery{Kernel: analytic.Proactive, Executions: n, Votes: m}
}

func reexecute(retries int) analytic.Recovery {
	return analytic.Recovery{Kernel: analytic.Reexecute, Retries: retries}
}

func TestReferenceValues(t *testing.T) {
	for _, c := range []struct {
		node     analytic.Node
		due, sdc float64
	}{
		{node(1e-2, 2*ms, 0.296, 9.3e-05, proactive(4, 3)), 7.356157552692973e-36, 8.008508940350571e-25},
		{node(1e-2, 5*ms, 0.279, 0.000185, proactive(2, 1)), 1.50576259506337e-17, 2.5694468213795964e-12},
		{node(1e-2, 8*ms, 0.268, 0.00037, proactive(5, 5)), 7.542658103622237e-42, 1.2100601507421705e-29},
		{node(1e-2, 30*ms, 0.224, 0.000185, proactive(1, 1)), 1.8687604431887086e-08, 1.5416680639841584e-11},
		{node(1e-3, 20*ms, 0.296, 9.3e-05, reexecute(2)), 4.4488777021426806e-27, 5.166666906957835e-13},
	} {
		got, err := preface.Preface(c.node, 0)
		if err != nil {
			t.Fatal(err)
		}
		brute.Near(t, "due", got.DUE, c.due, 1e-12)
		brute.Near(t, "sdc", got.SDC, c.sdc, 1e-12)
		brute.Near(t, "failure", got.Failure, c.due+c.sdc, 1e-12)
	}
	n := node(1e-3, 20*ms, 0.296, 9.3e-05, reexecute(2))
	reghenzani, _ := preface.Reghenzani(n, 0)
	rtailor, _ := preface.RTailor(n, 0)
	brute.Near(t, "reghenzani", reghenzani, 1.7172526466510831e-25, 1e-12)
	brute.Near(t, "rtailor", rtailor, 4.453073008979101e-27, 1e-12)
}

func number(x float64) *big.Float    { return big.NewFloat(x).SetPrec(500) }
func sub(a, b *big.Float) *big.Float { return number(0).Sub(a, b) }
func mul(a, b *big.Float) *big.Float { return number(0).Mul(a, b) }

func power(x *big.Float, n int) *big.Float {
	if n == 0 {
		return number(1)
	}
	if n%2 == 1 {
		return mul(x, power(x, n-1))
	}
	return power(mul(x, x), n/2)
}

// perUnit is equation 6 or 7, with the root taken by Newton's method.
func perUnit(lambda, given float64) *big.Float {
	const k = 36_000_000
	target, root := sub(number(1), mul(number(lambda), number(given))), number(1)
	for range 12 {
		root = sub(root, number(0).Quo(sub(power(root, k), target), mul(number(k), power(root, k-1))))
	}
	return sub(number(1), root)
}

// Equations 6 to 11 as printed, and then every sequence of executions.
func TestAgainstEverySequence(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lambda := rapid.SampledFrom([]float64{1e-7, 0.9, 1e-3, 1e-20}).Draw(t, "lambda")
		due, sdc := rapid.Float64Range(0.1, 0.5).Draw(t, "due"), rapid.Float64Range(1e-5, 0.5).Draw(t, "sdc")
		units := rapid.SampledFrom([]int{1, 77, 10_000, 50_000_000}).Draw(t, "E")
		n := rapid.IntRange(1, 7).Draw(t, "N")
		m := rapid.IntRange(1, n).Draw(t, "M")

		one, dueRate := number(1), perUnit(lambda, due)
		benign := power(sub(sub(one, dueRate), perUnit(lambda, sdc)), units)
		detected := sub(one, power(sub(one, dueRate), units))
		silent := sub(sub(one, detected), benign)
		noResult, wrongResult := number(0), number(0)
		var run func(p *big.Float, ran, right, wrong int)
		run = func(p *big.Float, ran, right, wrong int) {
			switch {
			case ran < n && right+wrong < m:
				run(mul(p, detected), ran+1, right, wrong)
				run(mul(p, benign), ran+1, right+1, wrong)
				run(mul(p, silent), ran+1, right, wrong+1)
			case right+wrong == 0:
				noResult.Add(noResult, p)
			case wrong >= right:
				wrongResult.Add(wrongResult, p)
			}
		}
		run(one, 0, 0, 0)

		got, err := preface.Preface(node(lambda, time.Duration(units)*ms/10, due, sdc, proactive(n, m)), 0)
		if err != nil {
			t.Fatal(err)
		}
		wantDUE, _ := noResult.Float64()
		wantSDC, _ := wrongResult.Float64()
		brute.Near(t, "due", got.DUE, wantDUE, 1e-12)
		brute.Near(t, "sdc", got.SDC, wantSDC, 1e-12)
	})
}

func TestRefusals(t *testing.T) {
	// λ · P is below one for RTailor and PREFACE, but Reghenzani's P is one.
	n := node(2, ms, 0.3, 0.1, reexecute(1))
	_, own := preface.Preface(n, 0)
	_, rtailor := preface.RTailor(n, 0)
	if _, err := preface.Reghenzani(n, 0); own != nil || rtailor != nil || err == nil || errors.Is(err, analytic.ErrNotApplicable) {
		t.Errorf("got %v, %v and %v", own, rtailor, err)
	}
	if _, err := preface.Preface(node(4, ms, 0.25, 0, proactive(3, 3)), 0); err == nil || errors.Is(err, analytic.ErrNotApplicable) {
		t.Errorf("λ · P = 1 gives %v", err)
	}
	if _, err := preface.RTailor(node(0, ms, 0, 0, proactive(3, 3)), 0); !errors.Is(err, analytic.ErrNotApplicable) {
		t.Errorf("rtailor under proactive gives %v", err)
	}
	if _, err := preface.Preface(node(0, ms, 0, 0, analytic.Recovery{Kernel: analytic.None}), 0); !errors.Is(err, analytic.ErrNotApplicable) {
		t.Errorf("preface under none gives %v", err)
	}
}

func BenchmarkJob(b *testing.B) {
	e, _ := preface.NewExecution(1e-3, 0.266, 0.000278, 10*ms)
	for b.Loop() {
		if _, err := e.Job(5, 3); err != nil {
			b.Fatal(err)
		}
	}
}
