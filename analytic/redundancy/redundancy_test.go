package redundancy

import (
	"math"
	"strings"
	"testing"
)

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if got != want && !(math.Abs(got/want-1) <= 1e-10) {
		t.Errorf("%s: got %.15g, want %.15g", what, got, want)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func units(count int, failures, repairs float64) Component {
	return Component{Name: "unit", Count: count, FailuresPerHour: failures, RepairsPerHour: repairs}
}

func worn(count int, scale, shape float64) Component {
	return Component{Name: "disk", Count: count, ScaleHours: scale, Shape: shape}
}

// atLeast returns the system that needs k of all the units.
func atLeast(k int, components ...Component) System {
	s := System{Components: components, Structure: Block{AtLeast: k}}
	for i := range components {
		s.Structure.Components = append(s.Structure.Components, i)
	}
	return s
}

func spared(standby Standby, need int, components ...Component) System {
	s := atLeast(need, components...)
	s.Structure.Standby = &standby
	return s
}

func votedTMR(unit, voter float64) System {
	return System{
		[]Component{units(3, unit, 0), units(1, voter, 0)},
		Block{AtLeast: 2, Components: []int{1}, Blocks: []Block{{AtLeast: 2, Components: []int{0}}}},
	}
}

func TestTMRWithAVoter(t *testing.T) {
	for _, hours := range []float64{0, 1, 700, 1e5} {
		r := math.Exp(-1e-3 * hours)
		near(t, "reliability", must(votedTMR(1e-3, 1e-5).Within(hours))[0].Reliability, (3*r*r*(1-r)+r*r*r)*math.Exp(-1e-5*hours))
	}
	for _, l := range []float64{1e-17, 1e-100} {
		near(t, "failure", must(votedTMR(l, 0).Within(1))[0].Failure, 3*l*l)
		near(t, "MTTF", must(votedTMR(l, 0).MTTF()), 5/(6*l))
	}
}

// These values were computed independently of this package.
func TestReferenceCases(t *testing.T) {
	for _, c := range []struct {
		System
		hours, failure, mttf float64
	}{
		{atLeast(2, units(3, 1e-3, 0)), 500, 0.3426219967825327, 833.3333333333334},
		{atLeast(2, units(3, 1e-9, 0)), 1, 2.999999995e-18, 833333333.3333334},
		{atLeast(2, units(3, 1e-5, 1)), 1000, 5.993698822322718e-07, 1666750000},
		{votedTMR(1e-4, 1e-6), 100, 0.0003950126736746214, 8280.85486190311},
	} {
		near(t, "failure", must(c.Within(c.hours))[0].Failure, c.failure)
		near(t, "MTTF", must(c.MTTF()), c.mttf)
	}
}

func TestBridge(t *testing.T) {
	var s System
	for range 5 {
		s.Components = append(s.Components, units(1, 1, 0))
	}
	s.Structure.AtLeast = 1
	for _, path := range [][]int{{0, 1}, {2, 3}, {0, 4, 3}, {2, 4, 1}} {
		s.Structure.Blocks = append(s.Structure.Blocks, Block{AtLeast: len(path), Components: path})
	}
	for _, hours := range []float64{1e-100, 0.3} {
		q := -math.Expm1(-hours)
		near(t, "failure", must(s.Within(hours))[0].Failure, q*q*(2+q*(2+q*(2*q-5))))
	}
	near(t, "MTTF", must(s.MTTF()), 49.0/60)
}

func TestAvailability(t *testing.T) {
	const l, mu = 1e-60, 0.5
	s, q := atLeast(1, units(3, l, mu)), l/mu*(1-1/math.E)
	near(t, "at 2h", must(s.Unavailability(2)), q*q*q)
	near(t, "steady", must(s.SteadyUnavailability()), 8*l*l*l)
	near(t, "no repair", must(votedTMR(1e-9, 0).SteadyUnavailability()), 1)
	disk := worn(1, 100, 0.5) // lasts 200 hours on average
	disk.RepairsPerHour = 0.1
	near(t, "Weibull", must(atLeast(1, disk).SteadyUnavailability()), 10.0/210)
	near(t, "its first failure", must(atLeast(1, disk).Within(400))[0].Reliability, math.Exp(-2))
}

func TestSpares(t *testing.T) {
	const l, mu, c, hours = 0.01, 0.5, 0.9, 130
	x := l * hours
	cold := spared(Standby{Cold: true, Coverage: c}, 1, units(3, l, 0))
	near(t, "cold", must(cold.Within(hours))[0].Reliability, math.Exp(-x)*(1+c*x+c*c*x*x/2))
	near(t, "cold MTTF", must(cold.MTTF()), (1+c+c*c)/l)
	near(t, "two in service", must(spared(Standby{Cold: true, Coverage: c}, 2, units(4, l, 0)).MTTF()), (1+c+c*c)/(2*l))
	hot := spared(Standby{Coverage: c}, 1, units(2, l, 0))
	near(t, "hot", must(hot.Within(hours))[0].Reliability, math.Exp(-x)*(1+c*(1-math.Exp(-x))))
	ordered := spared(Standby{Cold: true, Coverage: c}, 1, units(1, 1, 0), units(1, 0.1, 0), units(1, 1, 0))
	near(t, "in order", must(ordered.MTTF()), 1+c*10+c*c)

	// Beside the time with both units working, that with one, none, and a failed switch.
	one, none, blocked := c*l/mu, c*l*l/(2*mu*mu), (1-c)*l/mu
	repaired := spared(Standby{Cold: true, Coverage: c}, 1, units(2, l, mu))
	near(t, "steady", must(repaired.SteadyUnavailability()), (none+blocked)/(1+one+none+blocked))
	near(t, "repaired MTTF", must(repaired.MTTF()), (l+mu+c*l)/(l*(l+mu*(1-c))))
}

func TestWeibullMTTF(t *testing.T) {
	near(t, "cold spares", must(spared(Standby{Cold: true, Coverage: 0.5}, 1, worn(3, 100, 0.5)).MTTF()), 200*1.75)
	for _, shape := range []float64{0.1, 0.5, 1, 1.5, 7, 100} {
		for _, scale := range []float64{1e-12, 1e15} {
			mean := scale * math.Gamma(1+1/shape)
			near(t, "TMR", must(atLeast(2, worn(3, scale, shape)).MTTF()), mean*(3*math.Pow(2, -1/shape)-2*math.Pow(3, -1/shape)))
		}
	}
}

func TestSystemThatMayLast(t *testing.T) {
	for _, s := range []System{
		atLeast(1, units(1, 0, 0), worn(2, 1, 2)),
		spared(Standby{Cold: true, Coverage: 0.5}, 1, units(1, 1, 0), units(1, 0, 0)),
	} {
		near(t, "MTTF", must(s.MTTF()), math.Inf(1))
	}
	near(t, "never switched in", must(spared(Standby{}, 1, units(1, 4, 0), units(1, 0, 0)).MTTF()), 0.25)
	near(t, "settles", must(spared(Standby{Coverage: 0.75}, 1, units(1, 1, 0), units(1, 0, 0)).SteadyUnavailability()), 0.25)
}

// distinct returns n single units, no two alike.
func distinct(n int, repairs float64) (components []Component) {
	for i := range n {
		components = append(components, units(1, 1e-3*float64(i+1), repairs))
	}
	return components
}

func TestLargeSystems(t *testing.T) {
	harmonic := 0.0
	for k := 500; k <= 1000; k++ {
		harmonic += 1 / float64(k)
	}
	half := atLeast(500, units(1000, 1, 0))
	near(t, "500 of 1000", must(half.MTTF()), harmonic)
	near(t, "its median", must(atLeast(500, units(999, 1, 0)).Within(math.Ln2))[0].Failure, 0.5)

	// Forty different pairs with repair have 3^40 states together, and three apart.
	var pairs System
	survives := 1.0
	for i, c := range distinct(40, 1) {
		c.Count = 2
		pairs.Components = append(pairs.Components, c)
		pairs.Structure = series(append(pairs.Structure.Blocks, Block{AtLeast: 1, Components: []int{i}}))
		survives *= must(atLeast(1, c).Within(10))[0].Reliability
	}
	near(t, "pairs", must(pairs.Within(10))[0].Reliability, survives)
	if mttf := must(pairs.MTTF()); math.Abs(math.Exp(-10/mttf)-survives) > 0.03 {
		t.Errorf("an MTTF of %g does not suit a nearly exponential life with R(10) = %g", mttf, survives)
	}
}

func TestRefusals(t *testing.T) {
	within := func(s System) error { _, err := s.Within(1); return err }
	mttf := func(s System) error { _, err := s.MTTF(); return err }
	disks := worn(2, 10, 2)
	disks.RepairsPerHour = 1
	twice := spared(Standby{}, 1, units(2, 1, 0))
	twice.Structure = series([]Block{twice.Structure, twice.Structure})
	_, point := atLeast(1, disks).Unavailability(1)
	_, negative := votedTMR(1, 1).Within(-1)
	for want, err := range map[string]error{
		"up to 1.0486e+06 states":    within(atLeast(1, distinct(20, 1)...)),
		"and the limit is 10000":     mttf(atLeast(1, distinct(20, 1)...)),
		"diagram of these 9000":      within(atLeast(4500, units(9000, 1, 0))),
		"beyond 1e290":               mttf(atLeast(1, units(200, 1e-9, 1))),
		`"disk" has a Weibull`:       mttf(atLeast(1, disks)),
		"switching of spares":        within(spared(Standby{Cold: true, Coverage: 1}, 1, worn(2, 1, 2))),
		"no closed form":             point,
		"needs 4 of its 3":           within(atLeast(4, units(3, 1, 0))),
		"needs 0 of its 0":           within(System{}),
		"has 0 units":                within(atLeast(1, units(0, 1, 0))),
		"finite and not negative":    within(atLeast(1, units(1, math.NaN(), 0))),
		"a block has component 0":    within(System{Structure: twice.Structure}),
		"appears again":              within(twice),
		"has a coverage from 0 to 1": within(spared(Standby{Coverage: 2}, 1, units(2, 1, 0))),
		"-1 hours is no time":        negative,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
