package formula

import (
	"maps"
	"math"
	"slices"

	"github.com/expr-lang/expr/ast"

	"github.com/upset/upset/scenarios/internal/tree"
)

var operators = map[string]func(x, y float64) float64{
	"+": func(x, y float64) float64 { return x + y },
	"-": func(x, y float64) float64 { return x - y },
	"*": func(x, y float64) float64 { return x * y },
	"/": func(x, y float64) float64 { return x / y },
	"%": math.Mod, "^": math.Pow, "**": math.Pow,
	"<":  func(x, y float64) float64 { return truth(x < y) },
	"<=": func(x, y float64) float64 { return truth(x <= y) },
	">":  func(x, y float64) float64 { return truth(x > y) },
	">=": func(x, y float64) float64 { return truth(x >= y) },
	"&&": both, "and": both, "||": either, "or": either,
}

var ofOne = map[string]func(float64) float64{
	"exp": math.Exp, "expm1": math.Expm1, "log": math.Log, "log1p": math.Log1p, "log2": math.Log2, "log10": math.Log10,
	"sqrt": math.Sqrt, "abs": math.Abs, "round": math.Round, "gamma": math.Gamma, "erf": math.Erf, "erfc": math.Erfc,
	"floor":     func(x float64) float64 { return math.Floor(snap(x)) },
	"ceil":      func(x float64) float64 { return math.Ceil(snap(x)) },
	"factorial": func(n float64) float64 { return math.Gamma(n + 1) },
}

var ofTwo = map[string]func(x, y float64) float64{"pow": math.Pow, "binomial": binomial, "min": math.Min, "max": math.Max}

// ofList holds the functions that take a list and, all but len, a term for each item.
var ofList = []string{"sum", "product", "map", "filter", "len"}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func both(x, y float64) float64   { return truth(x != 0 && y != 0) }
func either(x, y float64) float64 { return truth(x != 0 || y != 0) }

// snap makes whole a quotient of times that misses a whole number only because hours
// are binary fractions.
func snap(x float64) float64 {
	if whole := math.Round(x); math.Abs(x-whole) <= 0x1p-49*math.Abs(x) {
		return whole
	}
	return x
}

// binomial stops once it overflows, which takes at most about a thousand factors.
func binomial(n, k float64) float64 {
	if n, k = snap(n), snap(k); n < 0 || n != math.Floor(n) || k != math.Floor(k) {
		return math.NaN()
	} else if k < 0 || k > n {
		return 0
	}
	ways := 1.0
	for j := 0.0; j < min(k, n-k) && !math.IsInf(ways, 0); j++ {
		ways = ways * (n - j) / (j + 1)
	}
	return ways
}

func (e *Evaluator) call(n ast.Node, name string, arguments []ast.Node) (value, error) {
	if name == borrowed {
		name = "product"
	}
	extreme := name == "min" || name == "max"
	if slices.Contains(ofList, name) || extreme && len(arguments) == 1 {
		return e.fold(n, name, arguments)
	}
	one, two := ofOne[name], ofTwo[name]
	switch {
	case one == nil && two == nil:
		return value{}, unknown(n, "function", name, slices.Concat(slices.Sorted(maps.Keys(ofOne)), slices.Sorted(maps.Keys(ofTwo)), ofList))
	case one != nil && len(arguments) != 1:
		return value{}, errorAt(n, "%s takes one number, and has %d; give it one", name, len(arguments))
	case two != nil && len(arguments) != 2 && (!extreme || len(arguments) == 0):
		return value{}, errorAt(n, "%s takes two numbers, and has %d; give it two", name, len(arguments))
	}
	x, err := e.number(arguments[0])
	if one != nil {
		return value{number: one(x)}, err
	}
	for i := 1; i < len(arguments) && err == nil; i++ {
		var y float64
		if y, err = e.number(arguments[i]); err == nil && name == "binomial" {
			err = e.spend(n, min(math.Abs(y), 1000)/8)
		}
		x = two(x, y)
	}
	return value{number: x}, err
}

// fold applies a function of a list.
func (e *Evaluator) fold(n ast.Node, name string, arguments []ast.Node) (value, error) {
	if len(arguments) == 0 || name == "len" && len(arguments) > 1 {
		return value{}, errorAt(n, "%s takes one list; give it one, such as tasks", name)
	}
	items, err := e.items(arguments[0])
	if err != nil || name == "len" {
		return value{number: float64(len(items))}, err
	}
	var term ast.Node = &ast.PointerNode{}
	if term.SetLocation(n.Location()); len(arguments) > 1 {
		term = arguments[1]
	}
	total, list := map[string]float64{"product": 1, "min": math.Inf(1), "max": math.Inf(-1)}[name], []value{}
	defer e.bind(item, value{})()
	for _, v := range items {
		e.bound[len(e.bound)-1].value = v
		x, err := e.number(term)
		if err != nil {
			return value{}, err
		}
		switch name {
		case "sum":
			total += x
		case "product":
			total *= x
		case "map":
			list = append(list, value{number: x})
		case "filter":
			if x != 0 {
				list = append(list, v)
			}
		default:
			total = ofTwo[name](total, x)
		}
	}
	if name == "map" || name == "filter" {
		return value{list: list}, nil
	}
	return value{number: total}, nil
}

func (e *Evaluator) items(n ast.Node) ([]value, error) {
	v, err := e.value(n)
	if err != nil || v.list != nil {
		return v.list, err
	}
	if v.part == nil || v.part.Kind != tree.List {
		return nil, errorAt(n, "a list is needed here; give one, such as tasks or 0..3")
	}
	items := make([]value, len(v.part.Items))
	for i, part := range v.part.Items {
		items[i] = e.read(part)
	}
	return items, e.spend(n, float64(len(items)))
}
