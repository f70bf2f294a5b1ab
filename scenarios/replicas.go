package scenarios

import (
	"errors"
	"fmt"
	"slices"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/tree"
)

// maxReplicas bounds the nodes of one task.
const maxReplicas = 15

// ReplicaName returns what the task's replica on a node is called in a pattern of
// faults. The replicas but the first also have that name in [Scenario.System].
func (t *Task) ReplicaName(node string) string { return t.Name + "@" + node }

// placements returns the task once for each node that runs it.
func (t *Task) placements(nodes, tasks roster) ([]Task, error) {
	switch {
	case len(t.Replicas) == 0 && t.Quorum > 0:
		return nil, tree.Under("quorum", errors.New("the task has no replicas; add them, as in replicas: [a, b, c], or remove the key"))
	case len(t.Replicas) == 0:
		return []Task{*t}, nil
	case t.Node != "":
		return nil, tree.Under("node", errors.New("the task has replicas, which list all its nodes; remove the key"))
	}
	var placed []Task
	for i, node := range t.Replicas {
		replica := *t
		if replica.Node = node; i > 0 {
			replica.Name = t.ReplicaName(node)
		}
		_, err := nodes.find("node", node)
		if slices.Contains(t.Replicas[:i], node) {
			err = fmt.Errorf("%s is listed twice; remove one", hint.Quote(node))
		} else if _, taken := tasks.place[t.ReplicaName(node)]; taken {
			err = fmt.Errorf("this replica is called %s, as another task is; rename that one", hint.Quote(t.ReplicaName(node)))
		}
		if err != nil {
			return nil, tree.Under("replicas", tree.InItem(i, err))
		}
		placed = append(placed, replica)
	}
	return placed, nil
}
