package scenarios_test

import (
	"math"
	"strings"
	"testing"

	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/internal/restate"
)

func TestKeysReachTheFormulas(t *testing.T) {
	const units = "components: [{name: a, count: 3, failure_rate: 1/h}, {name: b, failure_rate: 1/h, repair_rate: 2/h}, " +
		"{name: w, weibull: {scale: 5h, shape: 0.5}}]\nstructure: "
	for text, want := range map[string]float64{
		units + "a":                1.0 / 3,
		units + "w":                10,
		units + "{series: [a, b]}": 0.25,
		units + "{parallel: [a]}":  11.0 / 6,
		units + "{series: [b, {at_least: 2, of: [a]}]}":  0.5,
		units + "{spares: cold, of: [a]}":                3,
		units + "{spares: cold, of: [a], coverage: 0.5}": 1.75,
		units + "{spares: hot, of: [a], need: 2}":        5.0 / 6,

		"markov: {initial: {a: 0.5, b: 0.5}, transitions: [{from: a, to: b, rate: 1/8h}]}":             4,
		"markov: {time: discrete, steps: 1, initial: a, states: [a, b], matrix: [[0.9, 0.1], [0, 1]]}": 10,
	} {
		s, err := scenarios.Read("f", strings.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := mttf(s); err != nil || math.Abs(got/want-1) > 1e-10 {
			t.Errorf("%s: got an MTTF of %g, %v, want %g", text, got, err, want)
		}
	}
}

func mttf(s *scenarios.Scenario) (float64, error) {
	if s.Kind() == scenarios.KindComponents {
		return restate.Components(s).MTTF()
	}
	end, err := restate.Markov(s.Markov).Absorption()
	return end.MeanTime, err
}
