package scenarios_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/upset/upset/scenarios"
)

func ExampleLoad() {
	s, err := scenarios.Load("brake-controller", "faults.rate=100 FIT", "nodes.ecu.scheduler=edf")
	if err != nil {
		log.Fatal(err)
	}
	system, _, err := s.System()
	if err != nil {
		log.Fatal(err)
	}
	node := system.Nodes[0]
	fmt.Println(system.Horizon, node.Scheduler, node.Rate, len(node.Tasks))
	// Output: 40ms edf 1e-07 4
}

func ExampleRead() {
	file := "tasks:\n- {name: t1, wcet: 2, peroid: 10}"
	_, err := scenarios.Read("mine.yaml", strings.NewReader(file))
	fmt.Println(err)
	// Output: mine.yaml:2:23: tasks.t1.peroid: unknown key; did you mean "period"?
}

func ExampleScenario_WriteYAML() {
	file := `{"recovery": "reexecute", "mission": "0.5h", "tasks": [{"name": "t1", "wcet": "450us", "period": "0.1s"}]}`
	s, err := scenarios.Read("mine.json", strings.NewReader(file), "faults.rate=2/d")
	if err != nil {
		log.Fatal(err)
	}
	if err := s.WriteYAML(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// version: 1
	// name: mine
	// mission: 0.5h
	// faults: {rate: 0.08333333333333333/h}
	// recovery: {kernel: reexecute, retries: 1}
	// tasks:
	// - {name: t1, wcet: 0.45, period: 100}
}
