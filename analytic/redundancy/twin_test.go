package redundancy

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// draw returns a system of at most six units, which its blocks may share.
func draw(r *rand.Rand, repair bool) (s System) {
	add := func(count int) int {
		c := units(count, []float64{0.3, 0.3, 0.02, 1e-12}[r.IntN(4)], 0)
		if repair {
			c.RepairsPerHour = []float64{2, 2, 0}[r.IntN(3)]
		}
		s.Components = append(s.Components, c)
		return len(s.Components) - 1
	}
	var block func(depth int, shared []int) Block
	block = func(depth int, shared []int) (b Block) {
		for _, n := range r.Perm(len(shared))[:1+r.IntN(len(shared))] {
			b.Components = append(b.Components, shared[n])
		}
		for range r.IntN(depth + 1) {
			b.Blocks = append(b.Blocks, block(depth-1, shared))
		}
		b.AtLeast = 1 + r.IntN(s.size(b))
		return b
	}
	if r.IntN(2) == 0 {
		s.Structure = block(2, []int{add(1), add(2), add(1), add(2)})
		return s
	}
	group := Block{AtLeast: 1 + r.IntN(3), Components: []int{add(1), add(2), add(1)}, Standby: &Standby{r.IntN(2) == 0, []float64{0, 0.8, 1}[r.IntN(3)]}}
	s.Structure = Block{AtLeast: 1 + r.IntN(2), Blocks: []Block{group, block(1, []int{add(1)})}}
	return s
}

// unlumped gives each unit a component of its own.
func unlumped(s System) (single System) {
	places := make([][]int, len(s.Components))
	for i, c := range s.Components {
		for range c.Count {
			places[i] = append(places[i], len(single.Components))
			single.Components = append(single.Components, units(1, c.FailuresPerHour, c.RepairsPerHour))
		}
	}
	single.Structure = s.Structure
	single.Structure.walk(func(b *Block) {
		var all []int
		for _, i := range b.Components {
			all = append(all, places[i]...)
		}
		b.Components, b.Blocks = all, slices.Clone(b.Blocks)
	})
	return single
}

// The twin is one chain of the whole system, which tells every unit apart. Without
// repair, and for availability, what it checks is combinatorial.
func TestRandomSystemsAgainstTheirWholeChain(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for n := range 200 {
		s := draw(r, n%2 == 0)
		single := unlumped(s)
		life, always := must(single.explore(single.Structure, untilDown)), must(single.explore(single.Structure, forEver))
		hours := []float64{1e-9, 4}
		got, want := must(s.Within(hours...)), must(life.curve().at(hours))
		for i := range hours {
			near(t, "failure", got[i].Failure, want[i].Failure)
			near(t, "reliability", got[i].Reliability, want[i].Reliability)
		}
		mttf := must(life.Absorption()).MeanTime
		near(t, "MTTF", must(s.MTTF()), mttf)
		if n%5 == 0 {
			near(t, "MTTF by quadrature", must(integrate(must(must(s.prepare()).life()))), mttf)
		}
		for _, at := range []float64{4, math.Inf(1)} {
			near(t, "unavailability", must(s.Unavailability(at)), must(always.curve().at([]float64{at}))[0].Failure)
		}
		if t.Failed() {
			t.Fatalf("system %d: %+v", n, s)
		}
	}
}

func TestComponentsThatDifferInNameAreLumped(t *testing.T) {
	s := must(atLeast(10, slices.Repeat([]Component{units(1, 0.1, 1)}, 40)...).prepare())
	if states := len(must(s.explore(s.Structure, untilDown)).down); states != 32 {
		t.Errorf("got %d states, want one for each of 0 to 31 failed units", states)
	}
}
