package scripted

import (
	"errors"
	"fmt"
	"time"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"

	"github.com/upset/upset/kernels"
	"github.com/upset/upset/scenarios/internal/units"
)

// runNext runs the script for a state, and returns its step and the memory that it leaves.
func (p *Program) runNext(s state, ask func(question) bool) (kernels.Step, [4]int32, *Mistake) {
	j := &job{opaque: "job", program: p, state: s, memory: memory{"memory", s.memory}, ask: ask}
	result, err := starlark.Call(newThread(), p.next, starlark.Tuple{j}, nil)
	decided, _ := result.(*decision)
	var m *Mistake
	switch {
	case err == nil && decided != nil:
		return decided.step, j.memory.counts, nil
	case errors.Is(err, errUnreturned), err == nil && j.decided != nil:
		m = p.mistakeAt(j.decided.pos, errUnreturned.Error())
	case err != nil:
		m = p.explain(err)
	default:
		m = p.mistakeAt(p.next.Position(), fmt.Sprintf("next returns %s; return a decision, such as job.accept() or job.run_again()", show(result)))
	}
	m.state = fmt.Sprintf("after %s with memory %v and wcet %s", s.last, s.memory, units.FormatTime(s.wcet))
	return kernels.Step{}, s.memory, m
}

// runPool runs the script for the size of a frame's pool. It may be negative, as
// the slack of an overloaded node is.
func (p *Program) runPool(f kernels.Frame) (time.Duration, *Mistake) {
	frame := starlarkstruct.FromStringDict(starlark.String("frame"), starlark.StringDict{
		"deadline": p.inUnits(f.Deadline), "demand": p.inUnits(f.Demand),
	})
	result, err := starlark.Call(newThread(), p.pool, starlark.Tuple{frame}, nil)
	if err != nil {
		return 0, p.explain(err)
	}
	sign := time.Duration(1)
	if x, isNumber := starlark.AsFloat(result); isNumber && x < 0 {
		sign, result = -1, starlark.Float(-x)
	}
	size, err := p.nanoseconds("the size of the pool", result)
	if err != nil {
		return 0, p.mistakeAt(p.pool.Position(), err.Error())
	}
	return sign * size, nil
}
