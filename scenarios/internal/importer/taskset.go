package importer

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/width"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/scenarios/internal/units"
)

var numberKeys = append([]string{"priority", "failure_probability"}, timeKeys...)

// scenario turns the table's records into tasks, on the nodes that they name.
func (t *table) scenario() (*tree.Value, error) {
	var numbers []field
	for _, r := range t.records {
		for _, key := range numberKeys {
			numbers = append(numbers, r[key])
		}
	}
	mark, err := t.decimalMark(numbers, t.separator)
	if err != nil {
		return nil, err
	}
	unit := t.bareUnit()
	t.respellNodes()
	tasks := make([]*tree.Value, len(t.records))
	for i, r := range t.records {
		tasks[i] = cmp.Or(r["name"], r["wcet"].with("t"+strconv.Itoa(i+1))).named()
		for _, key := range numberKeys {
			if cell, given := r[key]; given {
				v, err := t.number(t.used[key], cell, mark, unit)
				if err != nil {
					return nil, err
				}
				tasks[i].Put(key, v)
			}
		}
		if node, given := r["node"]; given {
			tasks[i].Put("node", node.value())
		}
	}
	if err := t.link(tasks); err != nil {
		return nil, err
	}
	return document(unit, t.nodes(), tasks), nil
}

// bareUnit returns the unit of the times that have none in their cell or heading.
func (t *table) bareUnit() time.Duration {
	var stated []time.Duration
	var bare names
	for _, key := range timeKeys {
		column := t.used[key]
		if column.unit != 0 {
			stated = append(stated, column.unit)
		} else if slices.ContainsFunc(t.records, func(r record) bool {
			digits, _, unit := splitQuantity(r[key].text)
			return unit == "" && strings.Trim(digits, "0.,") != ""
		}) {
			bare.add(column.text)
		}
	}
	usual := time.Millisecond
	if stated = slices.Compact(stated); len(stated) == 1 {
		usual = stated[0]
	}
	if len(bare.listed) == 0 {
		return cmp.Or(t.TimeUnit, usual)
	}
	return t.assumeUnit(usual, "the times under "+bare.String()+" have")
}

// number reads a cell of a column of times or of plain numbers.
func (t *table) number(c column, cell field, mark string, bare time.Duration) (*tree.Value, error) {
	number, word, err := plainNumber(cell, mark)
	if err != nil {
		return nil, err
	}
	if !c.isTime() {
		return cell.with(number.text + word).value(), nil
	}
	unit, known := units.Spelled(word)
	if word != "" && !known {
		return nil, cell.errorf("%s: %s does not end in a unit of time; use %s", hint.Clip(c.text), hint.Quote(cell.text), hint.Or(units.Symbols()))
	}
	d, err := t.time(number, hint.Clip(c.text), cmp.Or(unit, c.unit, bare))
	return cell.timeValue(d), err
}

// link gives the tasks their predecessors. A cell holds one name, or several.
func (t *table) link(tasks []*tree.Value) error {
	known, arcs := map[string]bool{}, 0
	for _, task := range tasks {
		known[task.TextOf("name")] = true
	}
	for i, r := range t.records {
		cell, given := r["after"]
		if !given {
			continue
		}
		after := cell.list(cell.value())
		if !known[cell.text] {
			after.Items = nil
			for name := range strings.FieldsFuncSeq(cell.text, func(r rune) bool { return isBlank(r) || strings.ContainsRune(",;|[]", r) }) {
				if arcs++; arcs > maxArcs {
					return cell.errorf("there are more than %d predecessors; remove some", maxArcs)
				}
				after.Items = append(after.Items, cell.with(name).value())
			}
		}
		tasks[i].Put("after", after)
	}
	return nil
}

// respellNodes gives one spelling, the first, to nodes that differ only as typing does.
func (t *table) respellNodes() {
	spelling := map[string]string{}
	var merged names
	for _, r := range t.records {
		node, given := r["node"]
		if !given {
			continue
		}
		key := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(width.Fold.String(node.text)), "."), ".0")
		if spelling[key] = cmp.Or(spelling[key], node.text); spelling[key] != node.text {
			merged.add(hint.Quote(node.text) + " for " + hint.Quote(spelling[key]))
			r["node"] = node.with(spelling[key])
		}
	}
	t.warnOf(&merged, "names that differ only in their typing are taken for one node")
}

// nodes returns the nodes that the records name. One whose tasks have priorities runs fp.
func (t *table) nodes() (nodes []*tree.Value) {
	byName, ranked := map[string]*tree.Value{}, false
	placed := slices.ContainsFunc(t.records, func(r record) bool { return r["node"].text != "" })
	for _, r := range t.records {
		name, given := r["node"]
		priority, hasPriority := r["priority"]
		if !placed && hasPriority {
			name = priority.with("cpu")
		} else if !given {
			continue
		}
		if byName[name.text] == nil {
			byName[name.text] = name.named()
			nodes = append(nodes, byName[name.text])
		}
		if hasPriority {
			byName[name.text].Put("scheduler", priority.with("fp").value())
			ranked = true
		}
	}
	if column := t.used["node"]; placed && strings.Contains(strings.ToLower(column.text), "component") {
		t.warn("hierarchical scheduling is not modelled, so each %s becomes a whole processor", hint.Clip(column.text))
	}
	if ranked {
		t.warnUnless("scheduler", "the smallest priority runs first, under the scheduler fp; if the file means the largest, renumber them or use --set 'nodes.*.scheduler=rm'")
	}
	return nodes
}
