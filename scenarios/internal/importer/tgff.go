package importer

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/tree"
)

// tgff is the output of Task Graphs For Free, or a file of the E3S suite.
type tgff struct {
	*conversion
	unit  time.Duration
	tasks []*graphTask
	arcs  int
	// messages holds the rows for the types of arcs. They give times or, where there
	// is a bitTime, quantities.
	messages *typeTable
	bitTime  field

	ignored, ignoredColumns, soft, aperiodic, instant names
}

func readTGFF(c *conversion, text string) (*tree.Value, error) {
	blocks, err := parseBlocks(text)
	if err != nil {
		return nil, err
	}
	t := &tgff{conversion: c}
	graphs, err := t.chooseGraphs(blocks)
	if err != nil {
		return nil, err
	}
	processors, err := t.sortTables(slices.DeleteFunc(blocks, isGraph))
	if err != nil {
		return nil, err
	}
	if slices.Contains(processors[0].columns, "code_bits") { // the mark of E3S, which is in seconds
		t.unit = time.Second
	} else {
		t.unit = c.assumeUnit(time.Millisecond, "TGFF times have")
	}
	shared := sharesNames(graphs)
	for _, b := range graphs {
		prefix := ""
		if shared {
			prefix = "g" + b.number + "_"
		}
		if err := t.readGraph(b, prefix); err != nil {
			return nil, err
		}
	}
	nodes, err := t.nodes(processors)
	if err != nil {
		return nil, err
	}
	var tasks []*tree.Value
	for _, task := range t.tasks {
		tasks = append(tasks, task.value)
	}
	c.warnOf(&t.aperiodic, "aperiodic graphs are not modelled, so these repeat at their last hard deadline")
	c.warnOf(&t.soft, "soft deadlines are not modelled, and are ignored on")
	c.warnOf(&t.instant, "an execution takes some time, so a time of 0 becomes 1ns for")
	c.warnOf(&t.ignoredColumns, "columns that are not modelled are ignored")
	c.warnOf(&t.ignored, "blocks and keywords that are not modelled are ignored")
	if slices.ContainsFunc(t.tasks, func(task *graphTask) bool { return task.period != t.tasks[0].period }) {
		c.warnUnless("period", "the graphs differ in period, and `upset design --strategy hardening` needs one; "+
			"keep some with `upset import --graph 0,2`, or place the tasks yourself, as in --set 'tasks.*.node=%s'", hint.Clip(nodes[0].TextOf("name")))
	}
	return document(time.Millisecond, nodes, tasks), nil
}

func (t *tgff) chooseGraphs(blocks []*block) ([]*block, error) {
	graphs := slices.DeleteFunc(slices.Clone(blocks), func(b *block) bool { return !isGraph(b) })
	if len(graphs) == 0 {
		return nil, start.errorf("no block lists a TASK; give the .tgff file that TGFF writes, and not its options")
	}
	var numbers []string
	for _, b := range graphs {
		numbers = append(numbers, hint.Clip(b.number))
	}
	for _, number := range t.Graphs {
		if !slices.Contains(numbers, number) {
			return nil, graphs[0].errorf("there is no graph %s; choose %s", hint.Quote(number), hint.Or(numbers))
		}
	}
	return slices.DeleteFunc(graphs, func(b *block) bool { return len(t.Graphs) > 0 && !slices.Contains(t.Graphs, b.number) }), nil
}

// sharesNames reports whether two graphs use one name for a task.
func sharesNames(graphs []*block) bool {
	owners := map[string]*block{}
	for _, b := range graphs {
		for _, l := range b.lines {
			if len(l.words) < 2 || !strings.EqualFold(l.words[0].text, "TASK") {
				continue
			}
			if owner := owners[l.words[1].text]; owner != nil && owner != b {
				return true
			}
			owners[l.words[1].text] = b
		}
	}
	return false
}

// message returns the time on the bus for an arc of a type.
func (t *tgff) message(kind field) (time.Duration, error) {
	if t.messages == nil {
		return 0, nil
	}
	row, listed := t.messages.rows[typeKey(kind)]
	if !listed {
		return 0, kind.errorf("%s has no row for type %s; add one", t.messages, hint.Quote(kind.text))
	}
	if t.bitTime.text == "" {
		return t.time(row.get(timeColumns...), "time", t.unit)
	}
	written := row.words[len(row.words)-1]
	bits, err := written.number("quantity")
	each, eachErr := t.bitTime.number("bit_time")
	if err = cmp.Or(err, eachErr); err != nil {
		return 0, err
	}
	return t.round(written, "quantity", bits.Mul(bits, each), t.unit)
}
