package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/scenarios/internal/units"
)

// modelMetrics holds, by scope, the rows that the claims of a scenario without tasks can name.
var modelMetrics = map[Kind]map[string][]string{
	KindComponents: {
		"system": {"failure", "mttf", "unavailability", "steady_unavailability"},
		"time":   {"failure", "reliability"},
	},
	KindMarkov: {
		"system": {"failure", "mttf"},
		"state":  {"probability", "absorption", "sojourn"},
		"time":   {"failure", "reliability"},
	},
}

// completeClaim fills in a claim's defaults, and spells a time as its row does.
func (s *Scenario) completeClaim(c Claim) Claim {
	if s.Kind() == KindTasks {
		return c.withDefaults()
	}
	switch {
	case c.Scope != "" || c.Name == "":
	case s.Kind() == KindMarkov && !slices.Contains(modelMetrics[KindMarkov]["time"], c.Metric):
		c.Scope = "state"
	default:
		c.Scope = "time"
	}
	if c.Scope == "state" {
		c.Metric = cmp.Or(c.Metric, "probability")
	}
	if hours, err := units.Hours(c.Name, s.unit()); err == nil && c.Scope == "time" {
		c.Name = units.FormatHours(hours)
	}
	return c.withDefaults()
}

// checkModelClaims checks the claims about components, or about the chain.
func (s *Scenario) checkModelClaims(chain Chain) error {
	rows := map[string][]string{"state": chain.States}
	for _, t := range s.Times() {
		rows["time"] = append(rows["time"], units.FormatHours(t))
	}
	metrics := maps.Clone(modelMetrics[s.Kind()])
	if s.Markov.IsDiscrete() {
		delete(metrics, "time")
	}
	return checkEachClaim(s.Claims, s.completeClaim, func(c Claim) error {
		if slices.Contains(builtInSources, strings.ToLower(c.Source)) {
			return c.sourceTaken()
		}
		if metrics[c.Scope] == nil {
			return c.foreignScope(slices.Sorted(maps.Keys(metrics)))
		}
		if !slices.Contains(metrics[c.Scope], c.Metric) {
			return c.unknownMetric(metrics[c.Scope])
		}
		if err := c.checkRow(rows[c.Scope], chain.Absorbing); err != nil {
			return tree.Under("name", err)
		}
		return tree.Under("value", inRange(c.Value <= 1 || c.Expression != "" || c.Metric == "mttf" || c.Metric == "sojourn", units.FormatNumber(c.Value), "a probability, from 0 to 1"))
	})
}

// checkRow checks the claim's name against those of its scope.
func (c Claim) checkRow(names []string, absorbing []bool) error {
	switch i := slices.Index(names, c.Name); {
	case c.Scope == "system" && c.Name != "":
		return errors.New("the system's rows have no name; remove it, or use another scope")
	case c.Scope == "system", c.Scope == "time" && c.Name == every:
	case c.Name == "":
		return fmt.Errorf("the claim is about a %s but names none; add name: %s", c.Scope, hint.Or(names))
	case i < 0 && c.Scope == "time":
		return fmt.Errorf("there is no row for the time %s; list it under times, or use %s", hint.Quote(c.Name), hint.Or(names))
	case i < 0:
		return hint.Unknown(c.Scope, c.Name, names)
	case c.Metric == "absorption" && !absorbing[i]:
		return fmt.Errorf("%s is not absorbing; name a state that is, or use the metric sojourn", hint.Quote(c.Name))
	case c.Metric == "sojourn" && absorbing[i]:
		return fmt.Errorf("%s is absorbing; name a state that is not, or use the metric absorption", hint.Quote(c.Name))
	}
	return nil
}
