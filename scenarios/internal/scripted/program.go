// Package scripted makes a recovery kernel of a Starlark script.
//
// A script sees its parameters and the job, and nothing else: the language has no files,
// clock or network, and the script's globals are frozen once it has loaded. Its answers
// are therefore a function of the job's state, and a [Kernel] remembers them.
package scripted

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/upset/upset/scenarios/internal/hint"
)

// maxSteps bounds the interpreter's steps in loading a script, and in each call of it.
// A policy takes some tens, and this many take a few milliseconds.
const maxSteps = 100_000

// fileName stands for the script in the interpreter's positions.
const fileName = "script"

// Program is a script that has been loaded. It never changes.
type Program struct {
	source string
	// unit is the time that a script's 1 stands for.
	unit time.Duration
	// pool is nil unless the script defines it.
	next, pool *starlark.Function
}

// UnusedError reports a parameter that the script never reads, so that setting it would do nothing.
type UnusedError struct {
	Name string
	// Used lists the parameters that it does read.
	Used []string
}

func (e *UnusedError) Error() string {
	if nearest, near := hint.Nearest(e.Name, e.Used); near {
		return fmt.Sprintf("unknown parameter, which the script never reads; did you mean %q?", nearest)
	}
	return "unknown parameter, which the script never reads; use it there, or remove it"
}

// Load checks a script and runs its top level. Each parameter is a bool, a float64 or a
// [time.Duration], and the script counts time in units. An error is a [*Mistake] or an [*UnusedError].
func Load(source string, parameters map[string]any, unit time.Duration) (*Program, error) {
	p := &Program{source: source, unit: unit}
	given := starlark.StringDict{"range": starlark.NewBuiltin("range", boundedRange)}
	for name, value := range parameters {
		given[name] = p.parameter(value)
	}
	read := map[string]bool{}
	options := &syntax.FileOptions{Set: true, While: true, TopLevelControl: true}
	file, compiled, err := starlark.SourceProgramOptions(options, fileName, source, func(name string) bool {
		_, read[name] = parameters[name]
		return given.Has(name)
	})
	if err != nil {
		return nil, p.explain(err)
	}
	if err := p.vet(file); err != nil {
		return nil, err
	}
	globals, err := compiled.Init(newThread(), given)
	if err != nil {
		return nil, p.explain(err)
	}
	globals.Freeze()
	if p.next, err = p.function(globals, "next", "job"); err != nil {
		return nil, err
	}
	if globals.Has("pool") {
		if p.pool, err = p.function(globals, "pool", "frame"); err != nil {
			return nil, err
		}
	}
	names := slices.Sorted(maps.Keys(parameters))
	for _, name := range names {
		if !read[name] {
			return nil, &UnusedError{Name: name, Used: slices.DeleteFunc(names, func(other string) bool { return !read[other] })}
		}
	}
	return p, nil
}

// Shares reports whether the script has a pool.
func (p *Program) Shares() bool { return p.pool != nil }

// function returns a global that must be a function of one argument.
func (p *Program) function(globals starlark.StringDict, name, argument string) (*starlark.Function, error) {
	line := 1
	if f, ok := globals[name].(*starlark.Function); ok {
		if f.NumParams() == 1 {
			return f, nil
		}
		line = int(f.Position().Line)
	}
	return nil, p.mistake(line, 1, fmt.Sprintf("%s must be a function of one argument; write def %[1]s(%s):", name, argument))
}

func newThread() *starlark.Thread {
	thread := &starlark.Thread{
		Print: func(*starlark.Thread, string) {}, // vet refuses print
		OnMaxSteps: func(t *starlark.Thread) {
			t.Cancel(fmt.Sprintf("the script takes more than %d steps; shorten its loops", maxSteps))
		},
	}
	thread.SetMaxExecutionSteps(maxSteps)
	return thread
}

// boundedRange is range with a limit on its length, since max and its like go through one in a single step.
func boundedRange(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
	v, err := starlark.Call(thread, starlark.Universe["range"], args, named)
	if err != nil {
		return nil, err
	}
	if n := starlark.Len(v); n < 0 || n > maxSteps {
		return nil, errors.New("the range is longer than the steps that a script may take; shorten it")
	}
	return v, nil
}
