package scripted

import (
	"fmt"
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"

	"github.com/upset/upset/scenarios/internal/hint"
)

// vet refuses what is good Starlark but cannot be what its author meant. Most of it
// would otherwise run without complaint, as another policy.
func (p *Program) vet(file *syntax.File) error {
	var found error
	refuse := func(n syntax.Node, problem string) {
		if found == nil {
			found = p.mistakeAt(syntax.Start(n), problem)
		}
	}
	job, called := jobOf(file), map[syntax.Expr]bool{}
	syntax.Walk(file, func(node syntax.Node) bool {
		switch n := node.(type) {
		case *syntax.LoadStmt:
			refuse(n, "a script can load nothing; define what it needs in it")
		case *syntax.Ident:
			if b, ok := n.Binding.(*resolve.Binding); ok && b.Scope == resolve.Universal && n.Name == "print" {
				refuse(n, "a script cannot print; stop it with fail(...), or watch it with upset trace")
			}
		case *syntax.ExprStmt:
			if discarded(n.X) {
				refuse(n, "this value is thrown away; assign it, or return it")
			}
		case *syntax.BinaryExpr:
			if (n.Op == syntax.EQL || n.Op == syntax.NEQ) && (isMemory(n.X) || isMemory(n.Y)) {
				refuse(n, "memory equals no number or list; compare one of its counters, such as memory[0]")
			}
		case *syntax.CallExpr:
			called[n.Fn] = true
		case *syntax.DotExpr:
			owner, _ := n.X.(*syntax.Ident)
			switch name := n.Name.Name; {
			case owner == nil || job == nil || owner.Binding != job.Binding:
			case !slices.Contains(jobNames, name):
				refuse(n.Name, fmt.Sprintf("a job has no %s; %s", name, hint.Mend(name, jobNames)))
			case methods[name] != nil && !called[n]:
				refuse(n.Name, fmt.Sprintf("%s is not called; write %s.%[1]s(...)", name, owner.Name))
			}
		}
		return found == nil
	})
	return found
}

// jobOf returns the argument of next, or nil.
func jobOf(file *syntax.File) *syntax.Ident {
	for _, statement := range file.Stmts {
		if def, ok := statement.(*syntax.DefStmt); ok && def.Name.Name == "next" && len(def.Params) == 1 {
			job, _ := def.Params[0].(*syntax.Ident)
			return job
		}
	}
	return nil
}

// discarded reports whether an expression that stands as a statement does nothing.
func discarded(x syntax.Expr) bool {
	switch x.(type) {
	case *syntax.CallExpr, *syntax.Literal: // the latter is a doc string
		return false
	}
	return true
}

func isMemory(x syntax.Expr) bool {
	dot, ok := x.(*syntax.DotExpr)
	return ok && dot.Name.Name == "memory"
}
