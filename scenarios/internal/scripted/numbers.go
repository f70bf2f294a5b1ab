package scripted

import (
	"fmt"
	"math"
	"time"

	"go.starlark.net/starlark"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/sim"
)

// parameter returns a parameter's value as the script sees it.
func (p *Program) parameter(value any) starlark.Value {
	switch v := value.(type) {
	case bool:
		return starlark.Bool(v)
	case time.Duration:
		return p.inUnits(v)
	default:
		return number(v.(float64))
	}
}

// number returns an int where x is whole, so that it can count and index however it was spelled.
func number(x float64) starlark.Value {
	const exact = 1 << 53
	if x == math.Trunc(x) && math.Abs(x) <= exact {
		return starlark.MakeInt64(int64(x))
	}
	return starlark.Float(x)
}

// inUnits returns a time as the script counts it.
func (p *Program) inUnits(d time.Duration) starlark.Value {
	if d%p.unit == 0 {
		return starlark.MakeInt64(int64(d / p.unit))
	}
	return starlark.Float(float64(d) / float64(p.unit))
}

// nanoseconds undoes inUnits, to the nearest nanosecond. A pool's amounts are scaled in the
// same way, whether they are times or counts, so that the script need not say which.
func (p *Program) nanoseconds(what string, v starlark.Value) (time.Duration, error) {
	x, isNumber := starlark.AsFloat(v)
	ns := math.Round(x * float64(p.unit))
	switch {
	case !isNumber || !(x >= 0 && ns <= float64(sim.MaxTime)):
		return 0, fmt.Errorf("%s is %s; give a number from 0 to %d", what, show(v), sim.MaxTime/p.unit)
	case x > 0 && ns == 0:
		return 0, fmt.Errorf("%s is %s, which rounds to no nanoseconds; give it in the scenario's time_unit", what, show(v))
	}
	return time.Duration(ns), nil
}

func show(v starlark.Value) string { return hint.Clip(v.String()) }
