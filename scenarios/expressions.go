package scenarios

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/upset/upset/scenarios/internal/formula"
	"github.com/upset/upset/scenarios/internal/shape"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/scenarios/internal/units"
)

// every is the name of a claim about every task, node or time.
const every = "*"

// claimValue is the key that holds a claim's Value or its Expression.
var claimValue = func() key[Claim] {
	plain := field("value", magnitude, func(c *Claim) *float64 { return &c.Value }).required("2.1e-11")
	k := plain
	k.shape = shape.Shape{Type: []string{"number", "string"}, Minimum: magnitude.shape.Minimum}
	k.read = func(s *Scenario, c *Claim, v *tree.Value) error {
		text := strings.TrimSpace(v.Text)
		if _, err := strconv.ParseFloat(text, 64); text == "" || !errors.Is(err, strconv.ErrSyntax) {
			return plain.read(s, c, v)
		}
		c.Expression = text
		return k.check(c)
	}
	k.write = func(s *Scenario, c *Claim) *tree.Value {
		if c.Expression == "" {
			return plain.write(s, c)
		}
		return tree.Text(c.Expression)
	}
	k.check = func(c *Claim) error {
		if c.Expression == "" {
			return plain.check(c)
		}
		_, err := formula.Parse(c.Expression)
		return err
	}
	return k
}()

// EvaluateClaims returns the claims of a checked scenario as plain numbers, one for each
// row: expressions are evaluated, and a claim named "*" is repeated for every task, node
// or time that has none of its own from that source. An error is an [*Error] with a key
// but no position.
func (s *Scenario) EvaluateClaims() ([]Claim, error) {
	claims, err := s.evaluateClaims(complete)
	if err != nil {
		return nil, locate("", nil, err)
	}
	return claims, nil
}

func (s *Scenario) evaluateClaims(how reading) (claims []Claim, err error) {
	if !slices.ContainsFunc(s.Claims, func(c Claim) bool { return c.Expression != "" || c.Name == every }) {
		return s.Claims, nil
	}
	e, named := s.evaluator(), map[Claim]bool{}
	subjects := map[string]subjects{"task": listed(e.Root.Get("tasks")), "node": listed(e.Root.Get("nodes")), "time": listed(e.Root.Get("times"))}
	for _, c := range s.Claims {
		named[s.completeClaim(c).row()] = true
	}
	for i, c := range s.Claims {
		c = s.completeClaim(c)
		of, names := subjects[c.Scope], []string{c.Name}
		all := c.Name == every && of.values != nil && of.values[every] == nil
		if all {
			names = of.names
		}
		var f formula.Formula
		if c.Expression != "" {
			f, err = formula.Parse(c.Expression)
		}
		for j := 0; j < len(names) && err == nil; j++ {
			one := c
			if one.Name, one.Expression = names[j], ""; all && named[one.row()] {
				continue
			}
			if c.Expression != "" {
				one.Value, err = evaluate(e, f, c.Scope, of.values[one.Name])
			}
			if err != nil && all {
				err = fmt.Errorf("for %s %q, %w", c.Scope, one.Name, err)
			}
			if claims = append(claims, one); len(claims) > 10*maxClaims {
				return nil, tree.Under("claims", fmt.Errorf("they come to more than %d rows; remove some", 10*maxClaims))
			}
		}
		if err != nil && (how == complete || misspelt(err)) {
			return nil, tree.Under("claims", tree.InItem(i, tree.Under("value", err)))
		}
		err = nil
	}
	return claims, nil
}

// evaluate lets the formula name the subject of its row, if any, by the scope.
func evaluate(e *formula.Evaluator, f formula.Formula, scope string, subject *tree.Value) (float64, error) {
	locals := &tree.Value{Kind: tree.Map}
	if subject != nil {
		locals.Put(scope, subject)
	}
	x, err := e.Evaluate(f, locals)
	if err == nil && x < 0 {
		err = fmt.Errorf("the expression gives %g, and no row is negative; check its signs, and use expm1 and log1p where digits cancel", x)
	}
	return math.Abs(x), err // never −0
}

// misspelt reports whether err is of a name that no design could supply.
func misspelt(err error) bool {
	e, ok := errors.AsType[*formula.Error](err)
	chosen := append(names(recoveryKeys), "horizon", "node", "level", "wcet", "failure_probability")
	return ok && e.Unknown != "" && !slices.Contains(chosen, e.Unknown)
}

// subjects holds the tasks, nodes or times by the names of their rows.
type subjects struct {
	names  []string
	values map[string]*tree.Value
}

func listed(list *tree.Value) subjects {
	s := subjects{values: map[string]*tree.Value{}}
	for _, v := range list.Elements() {
		name := v.Text + v.TextOf("name") // a time has the one, and a map the other
		s.names, s.values[name] = append(s.names, name), v
	}
	return s
}

var generatorPath = regexp.MustCompile(`(^|[^\w."'])generate(\.\w+)+`)

// bindGenerator puts numbers in place of the generator's keys in the expressions, since a
// drawn or written scenario has its tasks and no generator.
func (s *Scenario) bindGenerator() {
	var e *formula.Evaluator
	for i := range s.Claims {
		c := &s.Claims[i]
		c.Expression = generatorPath.ReplaceAllStringFunc(c.Expression, func(match string) string {
			if e == nil {
				e = s.evaluator()
			}
			before, path, _ := strings.Cut(match, "generate")
			f, problem := formula.Parse("generate" + path)
			var x float64
			if problem == nil {
				x, problem = e.Evaluate(f, nil)
			}
			if problem != nil {
				return match // evaluating the whole reports it, at its place
			}
			return before + "(" + units.FormatNumber(x) + ")"
		})
	}
}
