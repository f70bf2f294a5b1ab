package scenarios

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/upset/upset/scenarios/internal/tree"
)

// inheritance follows recovery and faults from the scenario down to its tasks. It
// works on the document before any key is checked, and so passes over whatever is
// malformed: the reader reports that afterwards.
type inheritance struct {
	// dropped holds, for each set that chose a kernel, the file's keys that it displaced.
	dropped map[string][]string
	// offered holds the sets that wrote something for tasks to inherit, and taken
	// those of which some task inherits something.
	offered, taken map[string]bool
}

// heritage is what the scenario or a node hands down, by key.
type heritage struct {
	recovery, faults map[string]tree.Entry
}

// inherit completes each recovery that names no kernel from the one above it, and
// returns warnings about the sets.
func inherit(root *tree.Value, sets []string) (warnings []string) {
	in := inheritance{dropped: map[string][]string{}, offered: map[string]bool{}, taken: map[string]bool{}}
	top := in.handDown(root, heritage{})
	nodes, byName := root.Get("nodes").Elements(), map[string]heritage{}
	for _, node := range nodes {
		byName[node.TextOf("name")] = in.handDown(node, top)
	}
	if len(nodes) == 1 {
		byName[""] = byName[nodes[0].TextOf("name")]
	}
	seen := map[*tree.Value]bool{}
	for _, task := range slices.Concat(root.Get("tasks").Elements(), standIns(root)) {
		homes := []string{task.TextOf("node")}
		for i, replica := range task.Get("replicas").Elements() {
			homes = append(homes[:i], strings.TrimSpace(replica.Text))
		}
		for _, home := range homes {
			above, found := byName[home]
			if !found {
				above = top
			}
			for _, v := range in.receive(task, above) {
				if !seen[v] {
					seen[v] = true
					note(in.taken, v)
				}
			}
		}
	}
	for _, holder := range append([]*tree.Value{root}, nodes...) {
		in.discardIdle(holder.Get("recovery"))
	}
	return in.warnings(sets)
}

// standIns returns, for a generator, a task on each node that overrides what the
// generated ones do.
func standIns(root *tree.Value) (tasks []*tree.Value) {
	if root.Get("generate") == nil {
		return nil
	}
	nodes, each := root.Get("nodes").Elements(), root.Get("generate").Get("each")
	for i := range max(len(nodes), 1) {
		task := &tree.Value{Kind: tree.Map}
		if len(nodes) > 0 {
			task.Put("node", tree.Text(nodes[i].TextOf("name")))
		}
		for _, key := range []string{"outcomes", "failure_probability", "recovery"} {
			if each.Get(key) != nil {
				task.Put(key, tree.Text("none"))
			}
		}
		tasks = append(tasks, task)
	}
	return tasks
}

// handDown returns what the scenario or a node passes on, given what it is passed.
func (in *inheritance) handDown(holder *tree.Value, above heritage) heritage {
	h := heritage{
		recovery: in.recovery(holder, above.recovery),
		faults:   amend(above.faults, holder.Get("faults"), faultKeys.outlines()),
	}
	for _, entries := range []map[string]tree.Entry{h.recovery, h.faults} {
		for _, e := range entries {
			note(in.offered, e.Value)
		}
	}
	return h
}

// receive returns the values of recovery and faults that hold for a task.
func (in *inheritance) receive(task *tree.Value, above heritage) (values []*tree.Value) {
	for _, e := range in.recovery(task, above.recovery) {
		values = append(values, e.Value)
	}
	for key, e := range above.faults {
		replaced := (key == "rate" || key == "outcomes" || key == "latency") && task.Get("failure_probability") != nil ||
			key == "outcomes" && task.Get("outcomes") != nil
		if !replaced {
			values = append(values, e.Value)
		}
	}
	return values
}

// recovery completes the holder's recovery in place, and returns its keys.
func (in *inheritance) recovery(holder *tree.Value, above map[string]tree.Entry) map[string]tree.Entry {
	own := holder.Get("recovery")
	if own == nil {
		return above
	}
	if *own = *longRecovery(new(*own)); own.Kind != tree.Map {
		return above
	}
	if own.Get(kernelKey) == nil {
		if own.Get(scriptKey) == nil {
			inheritParameters(own.Get(parametersKey), above[parametersKey].Value)
		}
		for _, key := range recoveryKeys {
			if e, ok := above[key.name]; ok && own.Get(key.name) == nil {
				own.Put(key.name, e.Value)
			}
		}
	}
	in.dropDisplaced(own)
	return amend(nil, own, recoveryKeys)
}

// inheritParameters completes the parameters that amend those of an inherited script.
func inheritParameters(own, above *tree.Value) {
	if own == nil || above == nil || own.Kind != tree.Map {
		return
	}
	for _, e := range above.Entries {
		if own.Get(e.Key) == nil {
			own.Put(e.Key, e.Value)
		}
	}
}

// dropDisplaced removes the file's keys that a kernel chosen by a set does not take.
func (in *inheritance) dropDisplaced(recovery *tree.Value) {
	kernel := kernelNamed(recovery.TextOf(kernelKey))
	if kernel == nil {
		return
	}
	set := recovery.Get(kernelKey).Pos.Set
	recovery.Entries = slices.DeleteFunc(recovery.Entries, func(e tree.Entry) bool {
		displaced := set != "" && e.Pos.Set == "" && e.Key != kernelKey && !kernel.takes(e.Key) && len(kernelsWith(e.Key)) > 0
		if displaced && !slices.Contains(in.dropped[set], e.Key) {
			in.dropped[set] = append(in.dropped[set], e.Key)
		}
		return displaced
	})
}

// discardIdle removes what sets wrote into a recovery that has no kernel, if no
// task inherits it. Such a set deserves the warning that it has no effect, and not
// an error that asks for a kernel which would have none either.
func (in *inheritance) discardIdle(recovery *tree.Value) {
	if recovery != nil && recovery.Get(kernelKey) == nil {
		recovery.Entries = slices.DeleteFunc(recovery.Entries, func(e tree.Entry) bool {
			return in.idle(e.Pos.Set) && len(kernelsWith(e.Key)) > 0
		})
	}
}

func (in *inheritance) idle(set string) bool { return in.offered[set] && !in.taken[set] }

func (in *inheritance) warnings(sets []string) (warnings []string) {
	for i, set := range sets {
		switch keys := in.dropped[set]; {
		case slices.Contains(sets[:i], set):
		case in.idle(set):
			warnings = append(warnings, flag(set)+" has no effect, since every task overrides it, itself or through its node; "+
				"set the key under tasks.* or nodes.* instead")
		case len(keys) > 0:
			warnings = append(warnings, fmt.Sprintf("%s drops the file's keys that this kernel does not take: %s",
				flag(set), strings.Join(keys, ", ")))
		}
	}
	return warnings
}

// amend returns above with the known keys of own in place of its own.
func amend(above map[string]tree.Entry, own *tree.Value, known []outline) map[string]tree.Entry {
	entries := map[string]tree.Entry{}
	maps.Copy(entries, above)
	for _, key := range known {
		_, inherited := above[key.name]
		if i := own.Index(key.name); i >= 0 && (own.Get(key.name) != nil || !inherited) {
			entries[key.name] = own.Entries[i]
		}
	}
	return entries
}

// note adds to sets each one that wrote a part of v.
func note(sets map[string]bool, v *tree.Value) {
	v.Walk(func(part *tree.Value) {
		if part.Pos.Set != "" {
			sets[part.Pos.Set] = true
		}
	})
}
