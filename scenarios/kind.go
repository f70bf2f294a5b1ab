package scenarios

import (
	"errors"
	"fmt"
	"slices"

	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/scenarios/internal/units"
)

// Kind says what a scenario describes. Its value is the key that holds the description.
type Kind string

// The kinds of scenario.
const (
	KindTasks      Kind = "tasks"
	KindComponents Kind = "components"
	KindMarkov     Kind = "markov"
)

const (
	maxTimes     = 100
	defaultTimes = 5
)

// ownKeys holds the top-level keys that some kinds take and others do not.
var ownKeys = map[Kind][]string{
	KindTasks:      {"tasks", "generate", "horizon", "faults", "recovery", "lifetime", "nodes"},
	KindComponents: {"components", "structure", "times"},
	KindMarkov:     {"markov", "times"},
}

// Kind returns what the scenario describes.
func (s *Scenario) Kind() Kind {
	switch {
	case len(s.Components) > 0 || s.Structure != nil:
		return KindComponents
	case s.Markov != nil:
		return KindMarkov
	}
	return KindTasks
}

// Check checks a whole scenario of any kind. Warnings and errors are as for
// [Scenario.System].
func (s *Scenario) Check() (warnings []string, err error) {
	if err = scenarioKeys.check(s); err == nil {
		warnings, err = s.check()
	}
	if err == nil {
		_, err = s.evaluateClaims(complete)
	}
	if err != nil {
		return nil, locate("", s.document(), err)
	}
	return warnings, nil
}

// Times returns, in rising order, the hours at which a scenario of components or a
// continuous chain reports its reliability. Other scenarios have none.
func (s *Scenario) Times() []float64 {
	if s.Kind() == KindTasks || s.Markov.IsDiscrete() {
		return nil
	}
	if len(s.TimesHours) > 0 {
		return slices.Sorted(slices.Values(s.TimesHours))
	}
	var times []float64
	for i := 1.0; i < defaultTimes; i++ {
		rounded, _ := units.Number(fmt.Sprintf("%.12g", s.Mission()*i/defaultTimes)) // for a tidy name
		times = append(times, rounded)
	}
	return append(times, s.Mission())
}

// check is Check for a scenario whose keys are each in range.
func (s *Scenario) check() (warnings []string, err error) {
	if err = checkKind(s.gives); err != nil {
		return nil, err
	}
	var chain Chain
	switch s.Kind() {
	case KindTasks:
		_, warnings, err = s.resolve()
		return warnings, err
	case KindComponents:
		warnings, err = s.checkComponents()
	case KindMarkov:
		chain, warnings, err = s.checkMarkov()
	}
	if err == nil {
		err = tree.Under("times", s.checkTimes())
	}
	if err == nil {
		err = tree.Under("claims", s.checkModelClaims(chain))
	}
	return warnings, err
}

// gives reports whether a top-level key differs from its default.
func (s *Scenario) gives(name string) bool {
	return slices.ContainsFunc(scenarioKeys, func(k key[Scenario]) bool { return k.name == name && !k.same(s, &Scenario{}) })
}

// checkKind refuses top-level keys that belong to different kinds.
func checkKind(given func(key string) bool) error {
	kinds := []Kind{KindTasks, KindComponents, KindMarkov}
	present := slices.DeleteFunc(slices.Clone(kinds), func(k Kind) bool { return !given(string(k)) })
	switch {
	case len(present) > 1:
		return tree.Under(string(present[1]), fmt.Errorf("a scenario has tasks, components or markov, and this one has both %s and %s; "+
			"remove one, or split the file in two", present[0], present[1]))
	case len(present) == 0 && given("structure"):
		return tree.Under("components", errors.New("the key is missing; add it, as in components: [{name: unit, failure_rate: 1e-5/h}]"))
	case len(present) == 0:
		return nil
	}
	for _, other := range kinds {
		for _, name := range ownKeys[other] {
			if given(name) && !slices.Contains(ownKeys[present[0]], name) {
				return tree.Under(name, fmt.Errorf("the key goes with %s, and means nothing beside %s; remove it", other, present[0]))
			}
		}
	}
	return nil
}

// needTasks refuses a scenario that has no tasks to schedule.
func (s *Scenario) needTasks() error {
	if err := checkKind(s.gives); err != nil || s.Kind() == KindTasks {
		return err
	}
	return tree.Under(string(s.Kind()), errors.New("this needs a scenario of tasks; use `upset run` or `upset analyze` for this one"))
}

func tasksNeeded(s *Scenario, _ *Scenario) error {
	if s.Kind() != KindTasks || s.Generate != nil {
		return nil
	}
	return errors.New("the key is missing; add it, as in tasks: [{name: t1, wcet: 2, period: 10}], or give components or markov")
}

func (s *Scenario) checkTimes() error {
	for i, t := range s.TimesHours {
		switch {
		case t > s.Mission():
			return tree.InItem(i, fmt.Errorf("%s lies after the mission's end, %s; remove it, or lengthen the mission", units.FormatHours(t), units.FormatHours(s.Mission())))
		case slices.Contains(s.TimesHours[:i], t):
			return tree.InItem(i, fmt.Errorf("%s is listed twice; remove one", units.FormatHours(t)))
		}
	}
	return nil
}
