package design_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/design"
)

func TestEveryStrategyRefusesEveryWorkloadKey(t *testing.T) {
	const plain = "requirement: 1e-6/h\nfaults: {rate: 1e-4/h}\nnodes: [{name: cpu}]\ntasks: [{name: a, wcet: 2, period: 20}]"
	for key, value := range map[string]string{
		"tasks[0].execution_times": "[{time: 2, probability: 1}]", "tasks[0].bcet": "1", "tasks[0].jitter": "1", "tasks[0].late": "continue",
		"tasks[0].tolerates": "{failures: 1, window: 3}", "tasks[0].critical": "false", "nodes[0].cores": "2",
	} {
		s, err := scenarios.ReadOpen("test", strings.NewReader(plain), key+"="+value)
		if err != nil {
			t.Fatal(err)
		}
		for _, strategy := range design.Strategies() {
			_, _, runErr := design.Run(t.Context(), s, strategy.Name)
			_, screenErr := design.Screen(t.Context(), s, strategy.Name)
			for _, err := range []error{runErr, screenErr} {
				if bad, ok := errors.AsType[*scenarios.Error](err); !ok || bad.Key != key {
					t.Errorf("%s, %s: got %v", strategy.Name, key, err)
				}
			}
		}
	}
}
