package formula

import (
	"math"
	"slices"

	"github.com/expr-lang/expr/ast"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/tree"
)

func (e *Evaluator) number(n ast.Node) (float64, error) {
	v, err := e.value(n)
	switch {
	case err != nil:
		return 0, err
	case v.isNumber() && math.IsNaN(v.number):
		return 0, errorAt(n, "this gives no number; look for 0/0, or the root or logarithm of a negative number")
	case v.isNumber():
		return v.number, nil
	case v.list != nil || v.part.Kind == tree.List:
		return 0, errorAt(n, "this is a list, and a number is needed; pick an item, or use sum, product or len")
	case v.part.Kind == tree.Map:
		return 0, errorAt(n, "this is a map, and a number is needed; add one of its keys: %s", hint.Or(keys(v.part)))
	}
	return 0, errorAt(n, "this is the text %s, and a number is needed; use another key", hint.Quote(v.part.Text))
}

func (e *Evaluator) value(node ast.Node) (value, error) {
	if err := e.spend(node, 1); err != nil {
		return value{}, err
	}
	switch n := node.(type) {
	case *ast.IntegerNode:
		return value{number: float64(n.Value)}, nil
	case *ast.FloatNode:
		return value{number: n.Value}, nil
	case *ast.StringNode:
		return value{part: tree.Text(n.Value)}, nil
	case *ast.IdentifierNode:
		return e.named(n, n.Value)
	case *ast.PointerNode:
		return e.named(n, item+n.Name)
	case *ast.MemberNode:
		return e.member(n)
	case *ast.PredicateNode:
		return e.value(n.Node)
	case *ast.UnaryNode:
		return e.unary(n)
	case *ast.BinaryNode:
		return e.binary(n)
	case *ast.BuiltinNode:
		return e.call(n, n.Name, n.Arguments)
	case *ast.CallNode:
		if callee, ok := n.Callee.(*ast.IdentifierNode); ok {
			return e.call(callee, callee.Value, n.Arguments)
		}
	case *ast.ConditionalNode:
		holds, err := e.number(n.Cond)
		if err != nil {
			return value{}, err
		} else if holds != 0 {
			return e.value(n.Exp1)
		}
		return e.value(n.Exp2)
	case *ast.VariableDeclaratorNode:
		v, err := e.value(n.Value)
		if err != nil {
			return v, err
		}
		defer e.bind(n.Name, v)()
		return e.value(n.Expr)
	}
	return value{}, errorAt(node, "a claim cannot use this; keep to numbers, keys, operators, functions and let")
}

// bind gives a name a value, until the function that it returns is called.
func (e *Evaluator) bind(name string, v value) func() {
	e.bound = append(e.bound, binding{name, v})
	return func() { e.bound = e.bound[:len(e.bound)-1] }
}

func (e *Evaluator) unary(n *ast.UnaryNode) (value, error) {
	x, err := e.number(n.Node)
	switch n.Operator {
	case "-":
		x = -x
	case "!", "not":
		x = truth(x == 0)
	}
	return value{number: x}, err
}

func (e *Evaluator) binary(n *ast.BinaryNode) (value, error) {
	if n.Operator == "==" || n.Operator == "!=" {
		return e.compare(n)
	}
	apply := operators[n.Operator]
	if apply == nil && n.Operator != ".." {
		return value{}, errorAt(n, "a claim cannot use the operator %s; use arithmetic and comparisons", n.Operator)
	}
	x, err := e.number(n.Left)
	if err != nil {
		return value{}, err
	}
	y, err := e.number(n.Right)
	switch {
	case err != nil:
		return value{}, err
	case apply != nil:
		return value{number: apply(x, y)}, nil
	case x != math.Floor(x) || y != math.Floor(y) || math.IsInf(x, 0):
		return value{}, errorAt(n, "a range needs whole numbers, and this is %g..%g; use floor or ceil", x, y)
	}
	count := max(y-x+1, 0)
	if err := e.spend(n, 4*count); err != nil { // an item takes memory too
		return value{}, err
	}
	list := make([]value, int(count))
	for i := range list {
		list[i].number = x + float64(i)
	}
	return value{list: list}, nil
}

// compare is == and !=, which take text as well.
func (e *Evaluator) compare(n *ast.BinaryNode) (value, error) {
	var sides [2]value
	for i, side := range []ast.Node{n.Left, n.Right} {
		v, err := e.value(side)
		if err == nil && (v.part == nil || v.part.Kind != tree.Scalar) && (!v.isNumber() || math.IsNaN(v.number)) {
			_, err = e.number(side)
		}
		if err != nil {
			return value{}, err
		}
		sides[i] = v
	}
	a, b := sides[0], sides[1]
	same := a.isNumber() && b.isNumber() && a.number == b.number || a.part != nil && b.part != nil && a.part.Text == b.part.Text
	return value{number: truth(same == (n.Operator == "=="))}, nil
}

func (e *Evaluator) named(n ast.Node, name string) (value, error) {
	for _, b := range slices.Backward(e.bound) {
		if b.name == name {
			return b.value, nil
		}
	}
	if part := e.Root.Get(name); part != nil {
		return e.read(part), nil
	}
	known := keys(e.Root)
	for _, b := range e.bound {
		if b.name != item {
			known = append(known, b.name)
		}
	}
	return value{}, unknown(n, "name", name, known)
}

// member picks a key of a map, or an item of a list by its name or its index.
func (e *Evaluator) member(n *ast.MemberNode) (value, error) {
	holder, err := e.value(n.Node)
	if err != nil {
		return holder, err
	}
	key, err := e.value(n.Property)
	switch {
	case err != nil:
		return key, err
	case holder.part == nil || holder.part.Kind == tree.Scalar:
		return value{}, errorAt(n.Property, "what comes before this has no keys; remove it")
	case key.part == nil:
		items := holder.part.Items
		if i := key.number; key.isNumber() && i >= 0 && i < float64(len(items)) && i == math.Floor(i) {
			return e.read(items[int(i)]), nil
		}
		return value{}, errorAt(n.Property, "there is no such item among %d; count from 0, or use a name", len(items))
	case holder.part.Kind == tree.Map:
		if part := holder.part.Get(key.part.Text); part != nil {
			return e.read(part), nil
		}
		return value{}, unknown(n.Property, "or unset key", key.part.Text, keys(holder.part))
	}
	if i := slices.IndexFunc(holder.part.Items, func(v *tree.Value) bool { return v.TextOf("name") == key.part.Text }); i >= 0 {
		return e.read(holder.part.Items[i]), e.spend(n, float64(i/8))
	}
	var names []string
	for _, v := range holder.part.Items {
		if name := v.TextOf("name"); name != "" {
			names = append(names, name)
		}
	}
	return value{}, unknown(n.Property, "item", key.part.Text, append(names, "an index such as [0]"))
}

func unknown(n ast.Node, what, name string, known []string) error {
	e := errorAt(n, "%v", hint.Unknown(what, name, known))
	e.Unknown = name
	return e
}

func keys(v *tree.Value) (names []string) {
	for _, entry := range v.Entries {
		names = append(names, entry.Key)
	}
	return names
}
