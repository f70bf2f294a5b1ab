package scenarios

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/upset/upset/kernels"
	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/scripted"
	"github.com/upset/upset/scenarios/internal/shape"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/scenarios/internal/units"
	"github.com/upset/upset/sim"
)

// The keys of the kernel that is written in the scenario.
const (
	scriptKey     = "script"
	parametersKey = "parameters"
)

const (
	maxScriptLength = 100_000
	maxParameters   = 100
)

// script is a recovery that is written in Starlark.
type script struct {
	source     string
	parameters []parameter

	// The rest follows from reading those.
	program *scripted.Program
	unit    time.Duration
	// pos is where the source was written, and file what it was written in, if that is known.
	pos  tree.Pos
	file *scriptFile
}

// parameter is a name that a script reads. Its value is a bool, a float64 or a [time.Duration].
type parameter struct {
	name  string
	value any
}

var scriptKeys = record[script]{
	field(parametersKey, parametersForm, func(k *script) *[]parameter { return &k.parameters }),
	field(scriptKey, sourceForm, func(k *script) *string { return &k.source }).requiredWhen(func(*Scenario, *script) error {
		return errors.New("the key is missing; write script: | and, indented below it, def next(job): with its body")
	}),
}

// scriptType declares the kernel. Unlike the others, it has no exported type.
var scriptType = func() kernelType {
	f := scriptKeys.form(script{})
	return kernelType{name: "script", goType: reflect.TypeFor[scriptKernel](), form: form[kernels.Kernel]{
		read: func(s *Scenario, v *tree.Value) (kernels.Kernel, error) {
			k, err := f.read(s, v)
			if err != nil {
				return nil, err
			}
			k.unit, k.pos = s.unit(), v.Get(scriptKey).Pos
			if err := k.load(); err != nil {
				return nil, err
			}
			return k.kernel(), nil
		},
		write: func(s *Scenario, k kernels.Kernel) *tree.Value { return f.write(s, *k.(scriptKernel).script) },
		check: func(kernels.Kernel) error { return nil }, // only reading makes one
		keys:  f.keys,
		shape: f.shape,
	}}
}()

func (k *script) load() (err error) {
	values := map[string]any{}
	for _, p := range k.parameters {
		values[p.name] = p.value
	}
	k.program, err = scripted.Load(k.source, values, k.unit)
	if unused, ok := errors.AsType[*scripted.UnusedError](err); ok {
		return tree.Under(parametersKey, tree.Under(unused.Name, err))
	} else if err != nil {
		return inScript(err)
	}
	return nil
}

var sourceForm = form[string]{
	read: func(_ *Scenario, v *tree.Value) (string, error) {
		if v.Kind != tree.Scalar {
			return "", wrongType(v, "script: | and, indented below it, the lines of the script")
		}
		return v.Text, nil
	},
	write: func(_ *Scenario, source string) *tree.Value { return tree.Text(source) },
	check: func(source string) error { return checkText(source, maxScriptLength, "\r\n\t") },
	shape: shape.Of("string"),
}

var parametersForm = form[[]parameter]{
	read: func(_ *Scenario, v *tree.Value) (all []parameter, err error) {
		if v.Kind != tree.Map {
			return nil, wrongType(v, "a map such as {retries: 2, pause: 100us}")
		}
		if len(v.Entries) > maxParameters {
			return nil, fmt.Errorf("there are %d, and the limit is %d; move some into the script", len(v.Entries), maxParameters)
		}
		for _, e := range v.Entries {
			if !identifier.MatchString(e.Key) {
				return nil, badKey(e, "a script cannot name this; use letters, digits and _, and start with a letter")
			}
			if e.Value.Kind == tree.Null {
				continue
			}
			value, err := readParameter(e.Value)
			if err != nil {
				return nil, tree.Under(e.Key, tree.OfValue(err))
			}
			all = append(all, parameter{e.Key, value})
		}
		return all, nil
	},
	write: func(_ *Scenario, all []parameter) *tree.Value {
		v := &tree.Value{Kind: tree.Map}
		for _, p := range all {
			switch value := p.value.(type) {
			case bool:
				v.Put(p.name, tree.Number(strconv.FormatBool(value)))
			case float64:
				v.Put(p.name, tree.Number(units.FormatNumber(value)))
			case time.Duration:
				v.Put(p.name, tree.Text(units.FormatTime(value)))
			}
		}
		return v
	},
	check: func([]parameter) error { return nil },
	shape: shape.Table(*shape.Optional(shape.Either(
		shape.Of("number", "boolean"),
		spelled(`true|false|-?`+decimalPattern+`|`+decimalPattern+unitPattern, wantParameter),
	))),
}

const wantParameter = "a number, a time with its unit, true or false"

var identifier = regexp.MustCompile(`^[\pL_][\pL0-9_]*$`)

func readParameter(v *tree.Value) (any, error) {
	text := strings.TrimSpace(v.Text)
	switch {
	case v.Kind != tree.Scalar:
		return nil, wrongType(v, wantParameter)
	case slices.Contains([]string{"true", "false"}, strings.ToLower(text)):
		return strings.EqualFold(text, "true"), nil
	case withUnit.MatchString(text):
		return units.Time(text, time.Nanosecond, sim.MaxTime)
	}
	digits, negative := strings.CutPrefix(text, "-")
	x, err := units.Number(digits)
	if err != nil {
		return nil, fmt.Errorf("%s cannot be a parameter; write %s", hint.Quote(text), wantParameter)
	}
	if negative && x != 0 {
		x = -x
	}
	return x, nil
}

var withUnit = regexp.MustCompile(`^` + decimalPattern + unitPattern + `$`)
