package wear_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/internal/wear"
)

func load(t testing.TB, text string) (*scenarios.Scenario, *wear.Model) {
	t.Helper()
	s, err := scenarios.Read("test", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	m, err := wear.New(s)
	if err != nil {
		t.Fatal(err)
	}
	return s, m
}

func evaluate(t *testing.T, text string) wear.Figures {
	t.Helper()
	s, m := load(t, text)
	found, err := m.Evaluate(s)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func near(t *testing.T, name string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s is %.12g, want %.12g", name, got, want)
	}
}

func TestDefaultCoreThatIsAlwaysBusyIsTheReference(t *testing.T) {
	found := evaluate(t, "{lifetime: {}, tasks: [{name: a, wcet: 10, period: 10}]}")
	near(t, "MTTF", found.MTTFHours, 30*8760, 1e-12)
	near(t, "peak", found.Nodes[0].PeakCelsius, 71.85, 1e-12)
	near(t, "energy", found.Nodes[0].Joules, 0.03, 1e-12)
}

func TestWattsFollowVoltageAndFrequency(t *testing.T) {
	_, m := load(t, `{lifetime: {}, tasks: [{name: a, node: x, wcet: 1, period: 10, power: 5}, {name: b, node: y, wcet: 1, period: 10}],
nodes: [{name: x, frequencies: [0.5, 1], power: {idle: 1, min_voltage: 1, max_voltage: 2}}, {name: y, frequencies: [0.05, 1]}]}`)
	near(t, "full speed", m.Watts("a", 1), 5, 1e-15)
	near(t, "between", m.Watts("a", 0.75), 1+4*0.75*0.75*0.75, 1e-15)
	near(t, "lowest", m.Watts("a", 0.5), 1.5, 1e-15)
	near(t, "the board's lowest", m.Watts("b", 0.05), 0.6+2.4*0.05*(0.9/1.26)*(0.9/1.26), 1e-15)
}

// Neither the horizon nor a shift of all the offsets changes the steady state.
func TestSteadyStateIgnoresTheStart(t *testing.T) {
	const text = `{time_unit: s, horizon: %d, lifetime: {}, tasks: [
{name: a, wcet: 2, period: 6, offset: %d, power: 4}, {name: b, wcet: 5, period: 9, deadline: 14, offset: %d}]}`
	want := evaluate(t, fmt.Sprintf(text, 18, 0, 5))
	got := evaluate(t, fmt.Sprintf(text, 45, 31, 36))
	near(t, "MTTF", got.MTTFHours, want.MTTFHours, 1e-9)
	near(t, "peak", got.Nodes[0].PeakCelsius, want.Nodes[0].PeakCelsius, 1e-12)
	near(t, "energy", got.Nodes[0].Joules, 45*(4*2.0/6+3*5.0/9+0.6/9), 1e-12)
}

func BenchmarkEvaluate(b *testing.B) {
	text := "time_unit: s\nlifetime: {}\nrecovery: shared-slack\nnodes: [{name: cpu, scheduler: static, frequencies: [0.6, 0.8, 1]}]\ntasks:\n"
	for i := range 10 {
		text += fmt.Sprintf("- {name: t%d, wcet: 1, period: 16, frequency: %g, power: %d}\n", i, []float64{1, 0.8, 0.6}[i%3], 2+i%2)
	}
	s, m := load(b, text)
	for b.Loop() {
		if _, err := m.Evaluate(s); err != nil {
			b.Fatal(err)
		}
	}
}
