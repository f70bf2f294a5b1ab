package slack

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/upset/upset/analytic/internal/brute"
)

func TestMain(m *testing.M) { brute.Main(m, "200") }

// enumerate follows every pattern of requests.
func enumerate(tasks []Task, left time.Duration, p float64, answers []Answer) {
	if len(tasks) == 0 {
		return
	}
	t := tasks[0]
	enumerate(tasks[1:], left, p*t.Passes, answers[1:])
	if left >= t.Cost {
		answers[0].Granted += p
		enumerate(tasks[1:], left-t.Cost, p*t.Asks*t.Granted, answers[1:])
	} else {
		answers[0].Refused += p
		enumerate(tasks[1:], left, p*t.Asks*t.Refused, answers[1:])
	}
}

// However few states are kept, the answers bracket the truth; with enough, they are it.
func TestBracketsEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tasks := make([]Task, 13)
		scale, goesOn := rapid.SampledFrom([]float64{0.9, 1e-5}).Draw(t, "scale"), rapid.SampledFrom([]float64{1, 0.5}).Draw(t, "goes on")
		for i := range tasks {
			p := scale * rapid.Float64Range(0.1, 1).Draw(t, "p")
			cost := time.Duration(1000-rapid.IntRange(0, 999).Draw(t, "cost")) * time.Duration(1+i%3)
			tasks[i] = Task{Cost: cost, Asks: p, Passes: 1 - p, Granted: goesOn, Refused: 2*goesOn - 1}
		}
		size := time.Duration(9000 - rapid.IntRange(0, 9001).Draw(t, "slack"))
		want := make([]Answer, len(tasks))
		enumerate(tasks, size, 1, want)
		for _, limit := range []int{4, 64, 1 << 13} {
			for i, got := range follow(tasks, size, limit) {
				const rounding = 1 + 1e-12
				if got.Granted > want[i].Granted*rounding || got.Refused > want[i].Refused*rounding ||
					(got.Granted+got.Unsure)*rounding < want[i].Granted || (got.Refused+got.Unsure)*rounding < want[i].Refused ||
					limit == 1<<13 && got.Unsure > 0 {
					t.Fatalf("with %d states, task %d has %+v, want %+v", limit, i, got, want[i])
				}
			}
		}
	})
}
