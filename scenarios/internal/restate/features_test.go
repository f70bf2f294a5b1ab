package restate_test

import (
	"errors"
	"reflect"
	"testing"
	"time"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
	"github.com/upset/upset/scenarios/internal/restate"
	"github.com/upset/upset/sim"
)

// irrelevant says why no formula for a horizon needs a field.
var irrelevant = map[string]string{
	"System.MissionHours": "the cross-check carries a horizon over to the mission",
}

func sample() *sim.System {
	node := func() sim.Node {
		return sim.Node{Rate: 1, Tasks: []sim.Task{{WCET: 1, Period: 10}, {WCET: 1, Period: 10}, {WCET: 1, Period: 10}}}
	}
	return &sim.System{Horizon: 10, Nodes: []sim.Node{node(), node(), node()}, Edges: []sim.Edge{{To: sim.TaskID{Node: 1}}}}
}

func withVote() *sim.System {
	s := sample()
	s.Votes = []sim.Vote{{Replicas: []sim.TaskID{{}, {Node: 1}}}}
	return s
}

// change gives a field another value, and reports whether it knows how.
func change(field reflect.Value) bool {
	others := []any{
		sim.RM, sim.TaskID{Task: 1}, &faults.Outcomes{}, kernels.Duplex{}, faults.Bursts{Rate: 1, Length: time.Second, Factor: 2},
		[]sim.Vote{{Replicas: []sim.TaskID{{}}}}, &sim.Distribution{}, sim.Continue, sim.Tolerance{Failures: 1, Window: 2},
	}
	for _, other := range others {
		if v := reflect.ValueOf(other); v.Type().AssignableTo(field.Type()) {
			field.Set(v)
			return true
		}
	}
	switch {
	case field.CanInt():
		field.SetInt(field.Int() + 2)
	case field.CanFloat():
		field.SetFloat(field.Float() + 0.5)
	case field.Kind() == reflect.Bool:
		field.SetBool(!field.Bool())
	case field.Kind() == reflect.String:
		field.SetString("other")
	case field.Kind() == reflect.Slice && field.Len() > 0:
		field.SetLen(field.Len() - 1)
	case field.Kind() == reflect.Slice:
		field.Set(reflect.MakeSlice(field.Type(), 2, 2))
	default:
		return false
	}
	return true
}

// A change to any field must reach the formulas, or raise a feature that keeps them away.
func TestEveryFieldIsRestatedOrDeclared(t *testing.T) {
	for _, c := range []struct {
		system func() *sim.System
		part   func(*sim.System) reflect.Value
	}{
		{sample, func(s *sim.System) reflect.Value { return reflect.ValueOf(s) }},
		{sample, func(s *sim.System) reflect.Value { return reflect.ValueOf(&s.Nodes[0]) }},
		{sample, func(s *sim.System) reflect.Value { return reflect.ValueOf(&s.Nodes[0].Tasks[0]) }},
		{sample, func(s *sim.System) reflect.Value { return reflect.ValueOf(&s.Edges[0]) }},
		{withVote, func(s *sim.System) reflect.Value { return reflect.ValueOf(&s.Votes[0]) }},
	} {
		before := c.system()
		kind := c.part(before).Elem().Type()
		for i := range kind.NumField() {
			name, after := kind.Name()+"."+kind.Field(i).Name, c.system()
			if irrelevant[name] != "" {
				continue
			}
			if !change(c.part(after).Elem().Field(i)) {
				t.Errorf("%s: give change a value of its type", name)
				continue
			}
			restated := !reflect.DeepEqual(restate.Degraded(before, restate.System(before)), restate.Degraded(after, restate.System(after)))
			declared := !errors.Is(restate.Objection(after, restate.Whole), restate.Objection(before, restate.Whole))
			if !restated && !declared {
				t.Errorf("%s is not restated, raises no feature, and is not declared irrelevant", name)
			}
		}
	}
}

func TestAFeatureBearsOnlyWhereItCanReach(t *testing.T) {
	s := sample()
	s.Nodes[1].PermanentRate = 1
	first := restate.Subject{}
	if err := restate.Objection(s, first, restate.Bursts); !errors.Is(err, restate.Deaths) {
		t.Errorf("along an edge: got %v", err)
	}
	if err := restate.Objection(s, restate.Whole, restate.Deaths); err != nil {
		t.Errorf("accepted: got %v", err)
	}
	s.Edges = nil
	if err := restate.Objection(s, first); err != nil {
		t.Errorf("on another node: got %v", err)
	}
}
