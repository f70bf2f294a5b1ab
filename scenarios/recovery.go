package scenarios

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/upset/upset/kernels"
	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/tree"
)

// kernelKey is the key of a recovery that decides which others it takes.
const kernelKey = "kernel"

// kernelType is a built-in kernel, with the form of its keys other than kernelKey.
type kernelType struct {
	name string
	form[kernels.Kernel]
	goType reflect.Type
}

// kernelOf declares a kernel. If complete is not nil, it runs once the keys are
// read, for defaults and rules that span several of them.
func kernelOf[K kernels.Kernel](name string, defaults K, keys record[K], complete func(*K) error) kernelType {
	f := keys.form(defaults)
	return kernelType{name: name, goType: reflect.TypeFor[K](), form: form[kernels.Kernel]{
		read: func(s *Scenario, v *tree.Value) (kernels.Kernel, error) {
			k, err := f.read(s, v)
			if err == nil && complete != nil {
				err = complete(&k)
			}
			return k, err
		},
		write: func(s *Scenario, k kernels.Kernel) *tree.Value { return f.write(s, k.(K)) },
		check: func(k kernels.Kernel) error {
			err := f.check(k.(K))
			if err == nil && complete != nil {
				err = complete(new(k.(K)))
			}
			return err
		},
		keys:  f.keys,
		shape: f.shape,
	}}
}

func (k *kernelType) takes(key string) bool {
	return slices.ContainsFunc(k.keys, func(o outline) bool { return o.name == key })
}

// kernelNamed returns nil if there is no such kernel.
func kernelNamed(name string) *kernelType {
	if i := slices.IndexFunc(kernelTypes, func(k kernelType) bool { return k.name == name }); i >= 0 {
		return &kernelTypes[i]
	}
	return nil
}

// kernelsWith names the kernels that take a key, or all of them for kernelKey.
func kernelsWith(key string) (names []string) {
	for _, k := range kernelTypes {
		if key == kernelKey || k.takes(key) {
			names = append(names, k.name)
		}
	}
	return names
}

// typeOf returns nil for a user's own kernel.
func typeOf(k kernels.Kernel) *kernelType {
	if i := slices.IndexFunc(kernelTypes, func(t kernelType) bool { return t.goType == reflect.TypeOf(k) }); i >= 0 {
		return &kernelTypes[i]
	}
	return nil
}

// byValue turns a pointer to a built-in kernel, which is a kernel too, into the
// kernel itself, so that both are checked, written and analysed alike.
func byValue(k kernels.Kernel) kernels.Kernel {
	if v := reflect.ValueOf(k); v.Kind() == reflect.Pointer {
		for _, t := range kernelTypes {
			switch {
			case t.goType != v.Type().Elem():
			case v.IsNil():
				return nil
			default:
				return v.Elem().Interface().(kernels.Kernel)
			}
		}
	}
	return k
}

// recovery is a kernel and its keys. What a recovery inherits has been copied
// into it by the time it is read.
var recovery = form[kernels.Kernel]{read: readRecovery, write: writeRecovery, check: checkRecovery, keys: recoveryKeys, shape: recoveryShape()}

// recoveryKeys holds kernelKey and the keys of all kernels, each once.
var recoveryKeys = func() []outline {
	keys := []outline{{name: kernelKey}}
	for _, k := range kernelTypes {
		for _, key := range k.keys {
			if !slices.Contains(names(keys), key.name) {
				keys = append(keys, key)
			}
		}
	}
	return keys
}()

func readRecovery(s *Scenario, v *tree.Value) (kernels.Kernel, error) {
	if v = longRecovery(v); v.Kind != tree.Map {
		return nil, wrongType(v, "a kernel's name, or a map such as {kernel: reexecute, retries: 2}")
	}
	var kernel *kernelType
	if name := v.Get(kernelKey); name != nil {
		if name.Kind != tree.Scalar {
			return nil, tree.Under(kernelKey, wrongType(name, hint.Or(kernelsWith(kernelKey))))
		}
		if kernel = kernelNamed(v.TextOf(kernelKey)); kernel == nil {
			return nil, tree.Under(kernelKey, hint.Unknown("kernel", name.Text, kernelsWith(kernelKey)))
		}
	}
	for _, e := range v.Entries {
		if len(kernelsWith(e.Key)) == 0 {
			return nil, unknownKey(e, recoveryKeys)
		}
	}
	own := &tree.Value{Kind: tree.Map}
	for _, e := range v.Entries {
		switch owners := hint.Or(kernelsWith(e.Key)); {
		case e.Key == kernelKey || e.Value.Kind == tree.Null:
		case kernel == nil:
			return nil, badKey(e, "no kernel is named here or inherited; add kernel: "+owners)
		case !kernel.takes(e.Key):
			return nil, badKey(e, fmt.Sprintf("the kernel %s does not take this key; remove it, or use %s", kernel.name, owners))
		default:
			own.Entries = append(own.Entries, e)
		}
	}
	if kernel == nil {
		return nil, nil
	}
	return kernel.read(s, own)
}

func writeRecovery(s *Scenario, k kernels.Kernel) *tree.Value {
	if k = byValue(k); k == nil {
		return nil
	}
	if plain, ok := asScript(k); ok {
		k = plain
	}
	t := typeOf(k)
	if t == nil {
		return longRecovery(tree.Text(reflect.TypeOf(k).String()))
	}
	v := longRecovery(tree.Text(t.name))
	v.Entries = append(v.Entries, t.write(s, k).Entries...)
	return v
}

func checkRecovery(k kernels.Kernel) error {
	k = byValue(k)
	if t := typeOf(k); t != nil {
		if err := t.check(k); err != nil {
			return err
		}
	}
	if v, ok := k.(interface{ Validate() error }); ok {
		return v.Validate()
	}
	return nil
}
