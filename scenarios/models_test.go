package scenarios

import (
	"strings"
	"testing"
)

const (
	parts = "components: [{name: unit, count: 3, failure_rate: 1e-3/h}, {name: voter, failure_rate: 0}]\n"
	tmr   = parts + "structure: {series: [voter, {at_least: 2, of: [unit]}]}\n"
	decay = "markov: {initial: ok, transitions: [{from: ok, to: down, rate: 1/h}]}\n"
	coin  = "markov: {time: discrete, steps: 1e12, initial: ok, states: [ok, down], matrix: [[0.5, 0.5], [0, 1]]}\n"
)

func structure(text string) string { return parts + "structure: " + text }

func moves(text string) string { return "markov:\n  initial: ok\n  transitions:\n" + text }

func steps(text string) string {
	return "markov:\n  time: discrete\n  steps: 9\n  initial: ok\n  " + text
}

func TestModelsReadBack(t *testing.T) {
	for _, text := range []string{
		tmr + "mission: 2y\ntimes: [1y, 5h]\nrequirement: 1e-9/h\nclaims: [{source: m, name: 300min, value: 0}]",
		structure("unit"),
		structure("{spares: cold, of: [voter, unit], need: 2, coverage: 0}"),
		"components: [{name: '1', weibull: {scale: 5e4h, shape: 1.5}, repair_rate: 1/d}]\nstructure: {parallel: ['1']}",
		"markov: {initial: {a: 0.25, b: 0.75}, failed: [b], transitions: [{from: a, to: b, rate: 1/h}, {from: b, to: a, rate: 0}]}",
		steps("transitions: [{from: ok, to: a, probability: 1}, {from: ok, to: ok, probability: 0}]"),
		decay, coin,
	} {
		if err := roundTrip(mustRead(t, text)); err != nil {
			t.Error(err)
		}
	}
}

func TestKindsThatHaveNoTasks(t *testing.T) {
	equal(t, mustRead(t, oneTask).Kind(), KindTasks)
	for text, kind := range map[string]Kind{tmr: KindComponents, decay: KindMarkov} {
		s := mustRead(t, text)
		equal(t, s.Kind(), kind)
		want := string(kind) + ": this needs a scenario of tasks"
		_, _, err := s.System()
		refused(t, err, want)
		refused(t, s.CheckOpen(), want)
		s.Horizon = ms
		_, err = s.Check()
		refused(t, err, "horizon: the key goes with tasks")
	}
}

func TestDefaultsOfModels(t *testing.T) {
	equal(t, mustRead(t, tmr+"mission: 0.7h").Times(), []float64{0.14, 0.28, 0.42, 0.56, 0.7})
	equal(t, mustRead(t, decay+"times: [1h, 30min]").Times(), []float64{0.5, 1})
	equal(t, mustRead(t, coin).Times(), nil)
	s := mustRead(t, decay+"claims: [{source: m, name: ok, value: 0}, {source: m, name: 60min, metric: failure, value: 1}]")
	equal(t, s.Claims, []Claim{{Source: "m", Scope: "state", Name: "ok", Metric: "probability", Value: 0}, {Source: "m", Scope: "time", Name: "1h", Metric: "failure", Value: 1}})
	equal(t, mustRead(t, coin).Markov.Chain(), Chain{
		States: []string{"ok", "down"}, Initial: []float64{1, 0}, Moves: []Move{{0, 0, 0.5}, {0, 1, 0.5}, {1, 1, 1}},
		Absorbing: []bool{false, true}, Failed: []bool{false, true},
	})
}

func TestSetsReachIntoModels(t *testing.T) {
	s := mustRead(t, tmr, "components.unit.count=5", "structure.series[1].at_least=3")
	equal(t, []int{s.Components[0].Count, s.Structure.Series[1].AtLeast}, []int{5, 3})
	equal(t, mustRead(t, decay, "markov.transitions[0].rate=2/h").Markov.Transitions[0].Rate, 2)
	_, err := Read("f", strings.NewReader(tmr), "components.unit.count=1")
	refused(t, err, "--set components.unit.count=1: structure.series[1].at_least: this needs 2")
}

func TestIdlePartsGetAWarning(t *testing.T) {
	for text, want := range map[string]string{
		structure("unit"): `the structure does not use the component "voter"`,
		moves("  - {from: ok, to: a, rate: 1/h}\n  - {from: b, to: a, rate: 1/h}"): `the chain never reaches "b"`,
	} {
		if warnings, err := mustRead(t, text).Check(); err != nil || len(warnings) != 1 || !strings.HasPrefix(warnings[0], want) {
			t.Errorf("got %q, %v, want %s", warnings, err, want)
		}
	}
}
