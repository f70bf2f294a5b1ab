package importer

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/tree"
)

// simso is a configuration of the SimSo simulator, whose times are in milliseconds.
type simso struct {
	*conversion
	root       *element
	processors []*processor
	tasks      []*simsoTask
}

type simsoTask struct {
	*element
	value *tree.Value
	// times is by the keys of a scenario.
	times map[string]time.Duration
}

func readSimSo(c *conversion, text string) (*tree.Value, error) {
	file, err := parseXML(text)
	if err != nil {
		return nil, err
	}
	roots := file.all("simulation")
	if len(roots) != 1 {
		return nil, start.errorf("this XML is not a SimSo file, which is one <simulation> element; give one, or a CSV of the tasks")
	}
	s := &simso{conversion: c, root: roots[0]}
	if err := cmp.Or(s.readProcessors(), s.readTasks()); err != nil {
		return nil, err
	}
	scheduler := s.scheduler()
	if scheduler.text == "fp" {
		err = s.rank()
	}
	if err = cmp.Or(err, s.partition()); err != nil {
		return nil, err
	}
	var nodes, tasks []*tree.Value
	for _, p := range s.processors {
		node := p.name.named()
		node.Put("scheduler", scheduler.value())
		nodes = append(nodes, node)
	}
	for _, t := range s.tasks {
		tasks = append(tasks, t.value)
	}
	s.warnOfDuration()
	s.warnOfTheRest()
	return document(time.Millisecond, nodes, tasks), nil
}

var simsoTimes = [][2]string{{"wcet", "WCET"}, {"period", "period"}, {"deadline", "deadline"}, {"offset", "activationDate"}}

func (s *simso) readTasks() error {
	var sporadic, aperiodic, late names
	elements := s.root.all("tasks", "task")
	if len(elements) > maxTasks {
		return elements[maxTasks].errorf("there are more than %d tasks; remove some", maxTasks)
	}
	for i, e := range elements {
		name := e.get("name")
		name.text = cmp.Or(name.text, "t"+strconv.Itoa(i+1))
		switch kind := strings.ToLower(e.get("task_type").text); {
		case kind == "aperiodic", kind == "" && e.get("periodic").text == "no", kind == "sporadic" && isZero(e.get("period").text):
			aperiodic.add(name.text)
			continue
		case kind == "sporadic":
			sporadic.add(name.text)
		case kind != "periodic" && kind != "":
			return e.get("task_type").errorf("%v", hint.Unknown("task_type", kind, []string{"Periodic", "Sporadic", "APeriodic"}))
		}
		if slices.Contains([]string{"no", "false"}, strings.ToLower(e.get("abort_on_miss").text)) {
			late.add(name.text)
		}
		t := &simsoTask{element: e, value: name.named(), times: map[string]time.Duration{}}
		for n, pair := range simsoTimes {
			key, f := pair[0], e.get(pair[1])
			if f.text == "" && n < 2 {
				return f.errorf("task %s has no %s; add the attribute", hint.Quote(name.text), pair[1])
			} else if f.text == "" {
				continue
			}
			d, err := s.time(f, pair[1], time.Millisecond)
			if err != nil {
				return err
			}
			t.times[key] = d
			t.value.Put(key, f.timeValue(d))
		}
		s.tasks = append(s.tasks, t)
	}
	if len(s.tasks) == 0 {
		return s.root.errorf("there is no periodic or sporadic <task> within <tasks>; add one")
	}
	s.warnOf(&sporadic, "sporadic tasks are not modelled, so these are released once a period, and not at their activation dates")
	s.warnOf(&aperiodic, "aperiodic tasks, and sporadic ones with no period, are not modelled and are left out")
	s.warnOf(&late, `abort_on_miss="no" is not modelled, so a late job of these tasks is aborted at its deadline`)
	return nil
}

func isZero(text string) bool { return strings.Trim(text, "0.") == "" }

// rank reverses the priorities, since in SimSo the largest runs first.
func (s *simso) rank() error {
	priorities := make([]*big.Rat, len(s.tasks))
	for i, t := range s.tasks {
		f := t.get("priority")
		if f.text == "" {
			return f.errorf("the scheduler FP needs a priority for each task; add the attribute")
		}
		magnitude, negative := strings.CutPrefix(f.text, "-")
		n, err := f.with(magnitude).number("priority")
		if err != nil {
			return err
		}
		if priorities[i] = n; !negative {
			n.Neg(n)
		}
	}
	order := slices.SortedFunc(slices.Values(priorities), (*big.Rat).Cmp)
	order = slices.CompactFunc(order, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
	for i, t := range s.tasks {
		rank, _ := slices.BinarySearchFunc(order, priorities[i], (*big.Rat).Cmp)
		t.value.Put("priority", t.get("priority").with(strconv.Itoa(rank+1)).value())
	}
	return nil
}

// warnOfDuration says that the duration is not used. It is a setting of SimSo's run, and
// says nothing of the system: as a horizon it would cut the schedule off at an arbitrary time.
func (s *simso) warnOfDuration() {
	if !isZero(s.root.get("duration").text) {
		s.warnUnless("mission", "the duration is only how long SimSo runs, so it is ignored; say how long the system runs with --set mission=10h")
	}
}

// idle holds the attributes that say nothing by themselves: identifiers, the
// parameters of the models of execution time, and what has a warning of its own.
var idle = []string{
	"id", "cycles_per_ms", "base_cpi", "instructions", "mix", "stack", "memory_access_time",
	"penalty_preemption", "penalty_migration", "list_activation_dates",
}

// warnOfTheRest names what the file says that nothing has asked for.
func (s *simso) warnOfTheRest() {
	model := cmp.Or(s.root.get("etm").text, "wcet")
	if slices.Contains([]string{"no", "false"}, s.root.get("use_wcet").text) {
		model = "cache"
	}
	if !strings.EqualFold(model, "wcet") {
		s.warn("the execution time model %s is not modelled, so every execution takes its WCET", hint.Quote(model))
	}
	if len(s.root.all("caches", "cache")) > 0 {
		s.warn("cache effects are not modelled, so the caches are ignored")
	}
	elements := slices.Concat([]*element{s.root}, s.root.all("sched"), s.root.all("processors"), s.root.all("processors", "processor"))
	for _, t := range s.tasks {
		elements = append(elements, t.element)
	}
	var overheads, others names
	for _, e := range elements {
		for _, a := range e.attributes {
			switch name := strings.ToLower(a.name); {
			case a.taken || isZero(a.text) || slices.Contains(idle, name):
			case strings.Contains(name, "overhead") || name == "preemption_cost":
				overheads.add(a.name)
			default:
				others.add(a.name)
			}
		}
	}
	for _, e := range s.root.all("sched", "field") {
		others.add(e.get("name").text)
	}
	s.warnOf(&overheads, "overheads are not modelled, and are ignored")
	s.warnOf(&others, "attributes that are not modelled are ignored")
}
