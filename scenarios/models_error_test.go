package scenarios

import (
	"fmt"
	"strings"
	"testing"
)

// badModels is as badFiles, for scenarios of components and of chains.
var badModels = [][2]string{
	{oneTask + tmr, "2:13: components: a scenario has tasks, components or markov, and this one has both tasks and components"},
	{tmr + decay, "3:9: markov: a scenario has tasks, components or markov"},
	{tmr + "faults: {}", "3:9: faults: the key goes with tasks, and means nothing beside components"},
	{decay + "horizon: 1", "2:10: horizon: the key goes with tasks"},
	{oneTask + "times: [1h]", "2:8: times: the key goes with components"},
	{"structure: a", "1:1: components: the key is missing"},
	{parts, "1:1: structure: the key is missing"},
	{tmr + "times: [2h]", "3:9: times[0]: 2h lies after the mission's end, 1h"},
	{tmr + "times: [1h, 60min]", "3:13: times[1]: 1h is listed twice"},
	{coin + "mission: 2h", "2:10: mission: a discrete chain counts steps"},

	{"components: []", "1:13: components: the list is empty"},
	{"components: [{name: a}]", "1:14: components.a.failure_rate: the key is missing"},
	{"components: [{name: a, count: 1001}]", "1:31: components.a.count: 1001 is out of range"},
	{"components: [{name: a, failure_rate: 1/h, weibull: {scale: 1h, shape: 2}}]", "1:52: components.a.weibull: the component has a failure_rate too"},
	{"components: [{name: a, failure_rate: 0}, {name: a, failure_rate: 0}]", `1:49: components[1].name: the name "a" is taken`},
	{structure("{series: [untit]}"), `2:22: structure.series[0]: unknown component "untit"; did you mean "unit"?`},
	{structure("{at_least: 4, of: [unit]}"), "2:23: structure.at_least: this needs 4, and the list has only 3"},
	{structure("{spares: hot, need: 5, of: [unit, voter]}"), "2:32: structure.need: this needs 5, and the list has only 4"},
	{structure("{spares: warm, of: [unit]}"), `2:21: structure.spares: unknown kind of spares "warm"`},
	{structure("{spares: hot, of: [{series: [unit]}]}"), "2:31: structure.of[0]: spares are components"},
	{structure("{series: [unit, {spares: hot, of: [unit]}]}"), `2:47: structure.series[1].of[0]: "unit" is in a group of spares`},
	{structure("{series: [{spares: hot, of: [unit]}, unit]}"), `2:49: structure.series[1]: "unit" is in a group of spares`},
	{structure("{parallel: [unit, unit]}"), `2:30: structure.parallel[1]: "unit" is listed twice`},
	{structure("{series: [unit], parallel: [voter]}"), "2:39: structure.parallel: this has both series and parallel"},
	{structure("{of: [unit]}"), "2:12: structure: this says nothing of how its items combine"},
	{structure("{at_least: 1}"), "2:12: structure.of: the key is missing"},
	{structure("{series: [unit], of: [voter]}"), "2:33: structure.of: the key goes with at_least or spares"},
	{structure("{series: [unit], need: 1}"), "2:35: structure.need: the key goes with spares"},
	{structure("{series: [unit], coverage: 1}"), "2:39: structure.coverage: the key goes with spares"},
	{structure("{series: [{seriess: [unit]}]}"), `2:23: structure.series[0].seriess: unknown key; did you mean "series"?`},

	{moves("  - {from: ok, to: down}"), "4:5: markov.transitions[0]: the transition has no weight"},
	{moves("  - {from: ok, to: ok, rate: 1/h}"), `4:20: markov.transitions[0].to: a continuous chain stays in "ok"`},
	{moves("  - {from: ok, to: a, probability: 1}"), "4:36: markov.transitions[0].probability: a continuous chain has rates"},
	{moves("  - {from: ko, to: a, rate: 1/h}"), `2:12: markov.initial: unknown state "ok"; use ko or a`},
	{moves(strings.Repeat("  - {from: ok, to: a, rate: 1/h}\n", 2)), `5:5: markov.transitions[1]: an earlier transition leads from "ok" to "a"`},
	{
		moves("  - {from: ok, to: down, rate: 1/h}\n  - {from: ok, to: a, rate: 1/h}\n  - {from: a, to: b, rate: 1/h}\n  - {from: b, to: a, rate: 1/h}"),
		`6:5: markov.transitions[2]: the chain can reach "a", and from there no absorbing state`,
	},
	{moves("  - {from: ok, to: a, rate: 1/h}\n  failed: [ok]"), `5:12: markov.failed[0]: the chain can leave "ok"`},
	{moves("  - {from: ok, to: a, rate: 1/h}\n  steps: 1"), "5:10: markov.steps: only a discrete chain takes steps"},
	{moves("  - {from: ok, to: dwon, rate: 1/h}\n  states: [ok, down]"), `4:20: markov.transitions[0].to: unknown state "dwon"; did you mean "down"?`},
	{"markov: {initial: {ok: 0.5}, transitions: [{from: ok, to: a, rate: 0}]}", "1:19: markov.initial: the probabilities sum to 0.5"},
	{"markov: {time: discrete, initial: ok}", "1:9: markov.steps: the key is missing"},
	{"markov: {steps: 1.5}", "1:17: markov.steps: 1.5 is out of range"},
	{steps("transitions: [{from: ok, to: a, probability: 0.1}]"), `5:17: markov.transitions[0]: the probabilities from "ok" sum to 0.1`},
	{steps("transitions: [{from: ok, to: a, rate: 1/h}]"), "5:41: markov.transitions[0].rate: a discrete chain has no rates"},
	{steps("matrix: [[1]]"), "2:3: markov.states: the key is missing"},
	{steps("states: [ok, ok]\n  matrix: [[1]]"), `5:16: markov.states[1]: "ok" is listed twice`},
	{steps("states: [ok, a]\n  matrix: [[1]]"), "6:11: markov.matrix: the matrix has 1 rows for 2 states"},
	{steps("states: [ok, a]\n  matrix: [[0, 1], [1]]"), `6:20: markov.matrix[1]: the row of "a" has 1 numbers for 2 states`},
	{steps("states: [ok, a]\n  matrix: [[0.9, 0.2], [0, 1]]"), `6:12: markov.matrix[0]: the probabilities from "ok" sum to 1.1`},
	{steps("states: [ok, a]\n  matrix: [[0, 1], [1, 0]]"), `6:12: markov.matrix[0]: the chain can reach "ok"`},

	{oneTask + "claims: [{source: m, value: 0, scope: time}]", "2:39: claims[0].scope: this scenario has no rows of scope time"},
	{tmr + "claims: [{source: m, value: 0, scope: task}]", "3:39: claims[0].scope: this scenario has no rows of scope task; use system or time"},
	{coin + "claims: [{source: m, value: 0, scope: time}]", "2:39: claims[0].scope: this scenario has no rows of scope time"},
	{tmr + "claims: [{source: m, value: 0, metric: mtbf}]", `3:40: claims[0].metric: a system has no metric "mtbf"; did you mean "mttf"?`},
	{tmr + "claims: [{source: m, value: 0, name: 7min}]", `3:38: claims[0].name: there is no row for the time "7min"`},
	{tmr + "claims: [{source: m, value: 2}]", "3:29: claims[0].value: 2 is out of range"},
	{tmr + "claims: [{source: exact, value: 0}]", `3:19: claims[0].source: "exact" is a built-in source`},
	{decay + "claims: [{source: m, value: 0, name: ok, metric: absorption}]", `2:38: claims[0].name: "ok" is not absorbing`},
	{decay + "claims: [{source: m, value: 0, name: down, metric: sojourn}]", `2:38: claims[0].name: "down" is absorbing`},
}

func TestBadModels(t *testing.T) {
	for _, c := range badModels {
		_, err := Read("f.yaml", strings.NewReader(c[0]))
		refused(t, err, "f.yaml:"+c[1])
	}
}

func TestLimitsOfModels(t *testing.T) {
	repeated := func(n int, format string) (text string) {
		var all strings.Builder
		for i := range n {
			fmt.Fprintf(&all, format, i)
		}
		return all.String()
	}
	const many = "components: [{name: a, count: 1000, failure_rate: 0}]\n"
	for _, c := range [][2]string{
		{structure(strings.Repeat("{series: [", 25) + "unit" + strings.Repeat("]}", 25)), "nests deeper than the limit of 24"},
		{"components:\n" + repeated(11, "- {name: c%d, count: 1000, failure_rate: 0}\n"), "the counts sum to 11000 units"},
		{many + "structure: {series: [" + strings.Repeat("{parallel: [a]},", 101) + "]}", "more than 100000 items"},
		{moves(repeated(5001, "  - {from: a%d, to: b%[1]d, rate: 0}\n")), "the chain has 10002 states"},
	} {
		if _, err := Read("f", strings.NewReader(c[0])); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("got %v, want %s", err, c[1])
		}
	}
}
