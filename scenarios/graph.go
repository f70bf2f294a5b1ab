package scenarios

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/shape"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/sim"
)

const maxEdges = 1_000_000

// Predecessor is a task whose job must end before that of another starts.
type Predecessor struct {
	Task string
	// Message is the time on the bus, which counts if the two are on different nodes.
	Message time.Duration
}

var predecessorKeys = record[Predecessor]{
	field("task", nameForm, func(p *Predecessor) *string { return &p.Task }).required("t1"),
	field("message", anyTime, func(p *Predecessor) *time.Duration { return &p.Message }),
}

// predecessor is a map, or just a task's name.
var predecessor = func() form[Predecessor] {
	long := predecessorKeys.form(Predecessor{})
	f := long
	f.read = func(s *Scenario, v *tree.Value) (Predecessor, error) {
		if v.Kind != tree.Scalar {
			return long.read(s, v)
		}
		name, err := nameForm.read(s, v)
		return Predecessor{Task: name}, err
	}
	f.write = func(s *Scenario, p Predecessor) *tree.Value {
		if p.Message == 0 {
			return tree.Text(p.Task)
		}
		return long.write(s, p)
	}
	return f.shaped(shape.Either(nameForm.shape, long.shape)).named("predecessor")
}()

// predecessors is a list, or a single item.
var predecessors = func() form[[]Predecessor] {
	many := list(predecessor, maxTasks)
	f := many
	f.read = func(s *Scenario, v *tree.Value) ([]Predecessor, error) {
		if v.Kind != tree.Scalar && v.Kind != tree.Map {
			return many.read(s, v)
		}
		p, err := predecessor.read(s, v)
		return []Predecessor{p}, err
	}
	return f.shaped(shape.Either(many.shape, predecessor.shape))
}()

// edges returns the graph's edges by the sender's place in the file, and then the
// receiver's. ids holds where each task is in the system. Each replica waits for
// every replica of its predecessor.
func (s *Scenario) edges(tasks roster, ids [][]sim.TaskID) ([]sim.Edge, error) {
	type link struct {
		from, to int
		message  time.Duration
	}
	var links []link
	for to, t := range s.Tasks {
		seen := map[int]bool{}
		for i, p := range t.After {
			from, err := tasks.find("task", p.Task)
			if err == nil && seen[from] {
				err = fmt.Errorf("%s is listed twice; remove one", hint.Quote(p.Task))
			}
			if err != nil {
				return nil, tree.Under("tasks", tree.InItem(to, tree.Under("after", tree.InItem(i, err))))
			}
			seen[from], links = true, append(links, link{from, to, p.Message})
		}
	}
	slices.SortStableFunc(links, func(a, b link) int { return cmp.Compare(a.from, b.from) })
	var edges []sim.Edge
	for _, l := range links {
		if len(edges) > maxEdges {
			return nil, tree.Under("tasks", fmt.Errorf("the graphs have more than %d edges, counting those between replicas; remove some", maxEdges))
		}
		for _, from := range ids[l.from] {
			for _, to := range ids[l.to] {
				edges = append(edges, sim.Edge{From: from, To: to, Message: l.message})
			}
		}
	}
	return edges, nil
}
