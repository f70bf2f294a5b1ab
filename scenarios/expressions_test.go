package scenarios_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/upset/upset/scenarios"
)

const claimed = `faults: {rate: 2/s}
recovery: {kernel: reexecute, retries: 0}
nodes: [{name: cpu, clock: 2MHz}]
tasks:
- {name: a, wcet: 10, period: 100}
- {name: 5ms, wcet: 250us, period: 300, recovery: tem, outcomes: sha}
claims:
- {source: mine, value: %q}
`

func TestExpressions(t *testing.T) {
	for expression, want := range map[string]float64{
		"faults.rate * tasks.a.wcet":                            0.02,
		`tasks["5ms"].wcet / us + tasks[0].deadline / ms`:       350,
		"horizon / time_unit + mission / minute":                360,
		"nodes.cpu.clock * tasks.a.wcet":                        20000,
		"1000 * FIT * y":                                        8.76e-3,
		"recovery.retries + recovery.overhead + faults.latency": 0,
		"tasks[1].recovery.coverage.sdc * tasks[1].outcomes.due * tasks.a.outcomes.due * tasks.a.frequency": 0.296,
		"nodes[tasks.a.node].faults.rate * s":         2,
		"-expm1(-1e-30) + log1p(1e-30)":               2e-30,
		"pow(2, 3) + 2^2 + 2**-1 + 1/2 + exp(log(3))": 16,
		"-2^2 + 5":                          1,
		"4000000000 * 4000000000":           1.6e19,
		"sum(tasks, .wcet / .period)":       0.1 + 0.25/300,
		"product(tasks, horizon / .period)": 3,
		"let p = 0.1; sum(2..3, binomial(3, #) * p^# * (1-p)^(3-#))":                        0.028,
		"sum(1..3, let k = #; sum(1..k, # * k))":                                            25,
		"ceil(tasks[1].period / tasks[0].period) + floor(0.3/0.1)":                          6,
		`len(filter(tasks, .name == "5ms")) + max(map(tasks, .period)) / ms + min(3, 2, 4)`: 303,
		"len(tasks) > 1 && !(2 <= 1) ? factorial(4) : 0":                                    24,
	} {
		claims, err := readText(t, fmt.Sprintf(claimed, expression)).EvaluateClaims()
		if err != nil || !(math.Abs(claims[0].Value-want) <= 1e-12*want) {
			t.Errorf("%s gives %v, %v; want %v", expression, claims, err, want)
		}
	}
}

func TestExpressionErrors(t *testing.T) {
	for expression, want := range map[string]string{
		"1 + fault.rate":                     `f.yaml:8:25: claims[0].value: at character 5 of the expression: unknown name "fault"; did you mean "faults"?`,
		"product(tasks, .wect)":              `at character 17 of the expression: unknown or unset key "wect"; did you mean "wcet"?`,
		"tasks.a.requirement":                "unknown or unset key",
		"tasks[2].wcet":                      "no such item among 2",
		"expm(1)":                            "unknown function",
		"pow(1)":                             "takes two numbers",
		"(1":                                 "unexpected end",
		"faults":                             "this is a map",
		"1 / recovery.retries":               "the result is infinite",
		"min(1, sqrt(-1))":                   "gives no number",
		"0 - 1":                              "no row is negative",
		"sum(1..1e15, #)":                    "steps to evaluate",
		"let r = 1..9999; sum(r, sum(r, #))": "steps to evaluate",
		`repeat("a", 9)`:                     "unknown function",
		strings.Repeat("(", 5000):            "longer than the limit",
	} {
		_, err := scenarios.Read("f.yaml", strings.NewReader(fmt.Sprintf(claimed, expression)))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %s", expression, err, want)
		}
	}
}

func TestAnOpenScenarioMayNameWhatADesignChooses(t *testing.T) {
	for expression, ok := range map[string]bool{"1 / tasks.a.recovery.votes": true, "tasks.a.perod": false} {
		if _, err := scenarios.ReadOpen("f.yaml", strings.NewReader(fmt.Sprintf(claimed, expression))); (err == nil) != ok {
			t.Errorf("%s: %v", expression, err)
		}
	}
}

func TestEveryExampleCanHaveAnExpression(t *testing.T) {
	for _, example := range scenarios.Examples() {
		if _, err := scenarios.LoadOpen(example.Name); err != nil {
			continue // it has no tasks
		}
		if _, err := scenarios.LoadOpen(example.Name, "claims=[{source: mine, value: 1e-9 * mission}]"); err != nil {
			t.Error(err)
		}
	}
	for name, expression := range map[string]string{"tmr-repair": "components[0].count * time", "markov-tmr": "markov.transitions[0].rate * time"} {
		s, err := scenarios.Load(name, `claims=[{source: mine, name: "*", metric: reliability, value: "`+expression+`"}]`)
		if err != nil {
			t.Fatal(err)
		}
		if claims, err := s.EvaluateClaims(); err != nil || len(claims) != len(s.Times()) || claims[0].Value >= claims[1].Value {
			t.Errorf("%s: %v, %v", name, claims, err)
		}
	}
}

func ExampleScenario_EvaluateClaims() {
	s, _ := scenarios.Read("pump", strings.NewReader(`
faults: {rate: 2/s}
tasks: [{name: dose, wcet: 10, period: 50}, {name: log, wcet: 5, period: 100}, {name: idle, wcet: 1, period: 100}]
claims:
- {source: linear, name: "*", value: faults.rate * task.wcet}
- {source: linear, name: idle, value: 0.5}`))
	claims, _ := s.EvaluateClaims()
	for _, c := range claims {
		fmt.Printf("%s %.3g\n", c.Name, c.Value)
	}
	// Output:
	// dose 0.02
	// log 0.01
	// idle 0.5
}
