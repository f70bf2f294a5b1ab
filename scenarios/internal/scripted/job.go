package scripted

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/kernels"
)

// opaque is the part of [starlark.Value] that our values have in common. It holds the type's name.
type opaque string

func (o opaque) String() string        { return string(o) }
func (o opaque) Type() string          { return string(o) }
func (opaque) Freeze()                 {}
func (opaque) Truth() starlark.Bool    { return true }
func (o opaque) Hash() (uint32, error) { return 0, fmt.Errorf("unhashable type: %s", string(o)) }

// job is the argument of next, for one call.
type job struct {
	opaque
	program *Program
	state   state
	memory  memory
	// ask puts a question to the engine.
	ask func(question) bool
	// decided is the decision that the call has made, or nil.
	decided *decision
}

// fields holds what a script can read of a job.
var fields = map[string]func(*job) starlark.Value{
	"benign":   func(j *job) starlark.Value { return starlark.Bool(j.state.last == faults.Benign) },
	"sdc":      func(j *job) starlark.Value { return starlark.Bool(j.state.last == faults.SDC) },
	"due":      func(j *job) starlark.Value { return starlark.Bool(j.state.last == faults.DUE) },
	"trap":     func(j *job) starlark.Value { return starlark.Bool(j.state.last == faults.Trap) },
	"detected": func(j *job) starlark.Value { return starlark.Bool(j.state.last.Detected()) },
	"wcet":     func(j *job) starlark.Value { return j.program.inUnits(j.state.wcet) },
	"memory":   func(j *job) starlark.Value { return &j.memory },
}

// call is a call of one of a job's methods.
type call struct {
	name  string
	pos   syntax.Position
	args  starlark.Tuple
	named []starlark.Tuple
}

func (c call) unpack(pairs ...any) error {
	return starlark.UnpackArgs(c.name, c.args, c.named, pairs...)
}

// methods holds what a script can ask of a job.
var methods = map[string]func(*job, call) (starlark.Value, error){
	"chance":        (*job).chance,
	"take":          (*job).take,
	"reclaim":       (*job).reclaim,
	"run_again":     (*job).runAgain,
	"accept":        func(j *job, c call) (starlark.Value, error) { return j.end(c, kernels.Accept(j.state.last).Action) },
	"deliver":       func(j *job, c call) (starlark.Value, error) { return j.end(c, kernels.Deliver) },
	"deliver_wrong": func(j *job, c call) (starlark.Value, error) { return j.end(c, kernels.DeliverWrong) },
	"give_up":       func(j *job, c call) (starlark.Value, error) { return j.end(c, kernels.GiveUp) },
}

var jobNames = slices.Concat(slices.Sorted(maps.Keys(fields)), slices.Sorted(maps.Keys(methods)))

// AttrNames implements [starlark.HasAttrs].
func (*job) AttrNames() []string { return slices.Clone(jobNames) }

// Attr implements [starlark.HasAttrs].
func (j *job) Attr(name string) (starlark.Value, error) {
	if field := fields[name]; field != nil {
		return field(j), nil
	}
	method := methods[name]
	if method == nil {
		return nil, nil // the interpreter words the error
	}
	return starlark.NewBuiltin(name, func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
		return method(j, call{name, thread.CallFrame(1).Pos, args, named})
	}), nil
}

func (j *job) chance(c call) (starlark.Value, error) {
	var v starlark.Value
	if err := c.unpack("p", &v); err != nil {
		return nil, err
	}
	p, isNumber := starlark.AsFloat(v)
	if !isNumber || !(p >= 0 && p <= 1) {
		return nil, fmt.Errorf("the probability is %s; give a number from 0 to 1", show(v))
	}
	return starlark.Bool(j.ask(question{kind: chance, p: p})), nil
}

var errNoPool = errors.New("the script has no pool; add def pool(frame), which returns its size")

func (j *job) take(c call) (starlark.Value, error) {
	var v starlark.Value
	if err := c.unpack("amount", &v); err != nil {
		return nil, err
	}
	if !j.program.Shares() {
		return nil, errNoPool
	}
	amount, err := j.program.nanoseconds("the amount", v)
	if err != nil {
		return nil, err
	}
	return starlark.Bool(j.ask(question{kind: take, amount: int64(amount)})), nil
}

func (j *job) reclaim(c call) (starlark.Value, error) {
	if err := c.unpack(); err != nil {
		return nil, err
	}
	if !j.program.Shares() {
		return nil, errNoPool
	}
	j.ask(question{kind: reclaim})
	return starlark.None, nil
}

// decision is what next returns.
type decision struct {
	opaque
	step kernels.Step
	// pos is where the script made it.
	pos syntax.Position
}

func (j *job) runAgain(c call) (starlark.Value, error) {
	var overhead starlark.Value = starlark.MakeInt(0)
	step := kernels.Step{Action: kernels.RunAgain}
	err := c.unpack("overhead?", &overhead, "full_speed?", &step.FullSpeed)
	if err == nil {
		step.Overhead, err = j.program.nanoseconds("the overhead", overhead)
	}
	if err != nil {
		return nil, err
	}
	return j.decide(c, step)
}

func (j *job) end(c call, action kernels.Action) (starlark.Value, error) {
	if err := c.unpack(); err != nil {
		return nil, err
	}
	return j.decide(c, kernels.Step{Action: action})
}

// decide allows a call one decision. A second means that the first lacks its return.
func (j *job) decide(c call, step kernels.Step) (starlark.Value, error) {
	if j.decided != nil {
		return nil, errUnreturned
	}
	j.decided = &decision{"decision", step, c.pos}
	return j.decided, nil
}

var errUnreturned = errors.New("this decision is not returned; put return before it")

// memory is job.memory, a list of fixed length whose items are checked as they are set.
type memory struct {
	opaque
	counts [4]int32
}

// Len implements [starlark.Indexable].
func (m *memory) Len() int { return len(m.counts) }

// Index implements [starlark.Indexable].
func (m *memory) Index(i int) starlark.Value { return starlark.MakeInt(int(m.counts[i])) }

// SetIndex implements [starlark.HasSetIndex].
func (m *memory) SetIndex(i int, v starlark.Value) error {
	count, err := starlark.AsInt32(v)
	if err != nil {
		return fmt.Errorf("memory cannot hold %s; keep to an int from %d to %d", show(v), math.MinInt32, math.MaxInt32)
	}
	m.counts[i] = int32(count)
	return nil
}
