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
	"github.com/upset/upset/scenarios/internal/wear/preset"
)

// The rows of the results that a claim can name, and the sources that it cannot.
var (
	scopes  = []string{"system", "node", "task", "time", "state"}
	metrics = map[string][]string{
		"system": {"failure", "mission_failure"},
		"node":   {"utilization"},
		"task":   {"failure", "due", "sdc", "miss", "violation", "worst_job", "mission_failure", "executions_benign", "executions_due", "executions_sdc"},
	}
	// wearMetrics exist only under the lifetime model, and are no probabilities.
	wearMetrics = map[string][]string{
		"system": {"mttf"},
		"node":   {"energy", "peak_temperature", "mttf"},
	}
	builtInSources = []string{"simulation", "exact", "sfp", "rsys", "tem", "preface", "reghenzani", "rtailor", "degraded"}
	// These are taken only for the metric that they give.
	worstJobSources = []string{"synchronous", "carry-in", "inflation"}
)

func (c Claim) withDefaults() Claim {
	if c.Name != "" {
		c.Scope = cmp.Or(c.Scope, "task")
	}
	c.Scope, c.Metric = cmp.Or(c.Scope, "system"), cmp.Or(c.Metric, "failure")
	return c
}

// row returns the claim without its value.
func (c Claim) row() Claim {
	c.Value, c.Expression = 0, ""
	return c
}

func checkClaims(claims []Claim, nodes, tasks roster) error {
	return checkEachClaim(claims, Claim.withDefaults, func(c Claim) error { return c.check(nodes, tasks) })
}

// checkEachClaim checks the claims once completed, and that no two are for one row.
func checkEachClaim(claims []Claim, complete func(Claim) Claim, check func(Claim) error) error {
	seen := map[Claim]bool{}
	for i, c := range claims {
		c = complete(c)
		if err := check(c); err != nil {
			return tree.InItem(i, err)
		}
		if c = c.row(); seen[c] {
			return tree.InItem(i, tree.Under("source", fmt.Errorf("an earlier claim from %s is for the same row; remove one, or rename its source", hint.Quote(c.Source))))
		}
		seen[c] = true
	}
	return nil
}

func (c Claim) check(nodes, tasks roster) error {
	if source := strings.ToLower(c.Source); slices.Contains(builtInSources, source) || c.Metric == "worst_job" && slices.Contains(worstJobSources, source) {
		return c.sourceTaken()
	}
	if metrics[c.Scope] == nil {
		return c.foreignScope(slices.Sorted(maps.Keys(metrics)))
	}
	if err := c.checkName(nodes, tasks); err != nil {
		return tree.Under("name", err)
	}
	if c.isOfWear() {
		return nil
	}
	if !slices.Contains(metrics[c.Scope], c.Metric) {
		return c.unknownMetric(metrics[c.Scope])
	}
	return tree.Under("value", inRange(c.Value <= 1 || c.Expression != "" || c.Metric == "utilization", units.FormatNumber(c.Value), "a probability, from 0 to 1"))
}

func (c Claim) sourceTaken() error {
	return tree.Under("source", fmt.Errorf("%q is a built-in source; choose another name, such as %q", c.Source, "my-"+c.Source))
}

func (c Claim) foreignScope(known []string) error {
	return tree.Under("scope", fmt.Errorf("this scenario has no rows of scope %s; use %s", c.Scope, hint.Or(known)))
}

func (c Claim) isOfWear() bool { return slices.Contains(wearMetrics[c.Scope], c.Metric) }

// checkLifetime checks what depends on whether the lifetime model is on.
func (c Claim) checkLifetime(on bool) error {
	c = c.withDefaults()
	known := slices.Concat(metrics[c.Scope], wearMetrics[c.Scope])
	switch {
	case metrics[c.Scope] == nil: // check reports it
	case !on && c.isOfWear():
		return tree.Under("metric", errNoLifetime)
	case on && strings.EqualFold(c.Source, preset.Source):
		return c.sourceTaken()
	case on && c.Scope != "node" && !c.isOfWear() && slices.Contains(wearMetrics["node"], c.Metric):
		return tree.Under("metric", fmt.Errorf("a %s has no metric %s; write scope: node, with the node's name", c.Scope, hint.Quote(c.Metric)))
	case on && !slices.Contains(known, c.Metric):
		return c.unknownMetric(known)
	}
	return nil
}

func (c Claim) unknownMetric(known []string) error {
	return tree.Under("metric", fmt.Errorf("a %s has no metric %s; %s", c.Scope, hint.Quote(c.Metric), hint.Mend(c.Metric, known)))
}

func (c Claim) checkName(nodes, tasks roster) (err error) {
	named := tasks
	if c.Scope == "node" {
		named = nodes
	}
	switch {
	case c.Scope == "system" && c.Name != "":
		err = errors.New("the system's rows have no name; remove it, or use the scope task or node")
	case c.Scope == "system", c.Name == every:
	case c.Name == "":
		err = fmt.Errorf("the claim is about a %s but names none; add name: %s", c.Scope, hint.Or(named.names))
	default:
		_, err = named.find(c.Scope, c.Name)
	}
	return err
}
