package importer

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/upset/upset/scenarios/internal/hint"
)

// processor is one of a SimSo file.
type processor struct {
	name  field
	id    string
	speed *big.Rat
	// pace is the speed and load the utilization placed so far. They only rank processors.
	pace, load float64
}

func (s *simso) readProcessors() error {
	elements := s.root.all("processors", "processor")
	if len(elements) > maxNodes {
		return elements[maxNodes].errorf("there are more than %d processors; remove some", maxNodes)
	}
	if len(elements) == 0 {
		return s.root.errorf("there is no <processor> within <processors>; add one")
	}
	var scaled names
	for i, e := range elements {
		name, written := e.get("name"), e.get("speed")
		speed, err := written.with(cmp.Or(written.text, "1")).number("speed")
		if err != nil {
			return err
		}
		p := &processor{name: name.with(cmp.Or(name.text, "cpu"+strconv.Itoa(i+1))), id: e.get("id").text, speed: speed}
		if p.pace, _ = speed.Float64(); p.pace == 0 {
			return written.errorf("the speed is zero; raise it, or remove the processor")
		}
		if s.processors = append(s.processors, p); p.pace != 1 {
			scaled.add(p.name.text)
		}
	}
	s.warnOf(&scaled, "each WCET is divided by the speed of its processor, which is not 1 on")
	return nil
}

// schedulers holds SimSo's schedulers that on one processor are one of ours.
var schedulers = map[string]string{
	"edf": "edf", "edf2": "edf", "edf_mono": "edf", "p_edf": "edf", "p_edf2": "edf", "p_edf_wf": "edf", "lb_p_edf": "edf", "fixed_pedf": "edf",
	"rm": "rm", "rm_mono": "rm", "p_rm": "rm", "dm": "dm", "dm_mono": "dm", "p_dm": "dm", "fp": "fp", "fp_mono": "fp", "p_fp": "fp",
}

// class returns the scheduler's name, from simso.schedulers.EDF or schedulers\EDF.py.
func (s *simso) class() field {
	elements := s.root.all("sched")
	if len(elements) == 0 {
		return s.root.with("")
	}
	f, path := elements[0].get("class"), elements[0].get("className")
	if f.text == "" {
		f = path
	}
	name := strings.TrimSuffix(strings.TrimSuffix(f.text, ".py"), ".PY")
	return f.with(name[strings.LastIndexAny(name, `./\`)+1:])
}

func (s *simso) scheduler() field {
	class := s.class()
	ours, known := schedulers[strings.ToLower(class.text)]
	if !known {
		s.warnUnless("scheduler", "the scheduler %s is not modelled, so edf stands in; choose another with --set 'nodes.*.scheduler=rm'", hint.Quote(class.text))
	}
	return class.with(cmp.Or(ours, "edf"))
}

func (t *simsoTask) utilization() float64 {
	return float64(t.times["wcet"]) / float64(max(t.times["period"], 1))
}

// partition places the tasks by worst fit in order of falling utilization, except for
// those whose field cpu holds a processor's id.
func (s *simso) partition() error {
	tasks, chose := slices.Clone(s.tasks), false
	slices.SortStableFunc(tasks, func(a, b *simsoTask) int { return cmp.Compare(b.utilization(), a.utilization()) })
	for _, t := range tasks {
		utilization := t.utilization()
		home := slices.MinFunc(s.processors, func(a, b *processor) int {
			return cmp.Compare((a.load+utilization)/a.pace, (b.load+utilization)/b.pace)
		})
		if cpu := t.get("cpu"); cpu.text == "" {
			chose = len(s.processors) > 1
		} else if i := slices.IndexFunc(s.processors, func(p *processor) bool { return p.id == cpu.text }); i >= 0 {
			home = s.processors[i]
		} else {
			return cpu.errorf("no processor has the id %s; give one that does", hint.Quote(cpu.text))
		}
		home.load += utilization
		written := t.get("WCET")
		wcet, err := s.round(written, "WCET", new(big.Rat).Inv(home.speed), t.times["wcet"])
		if err != nil {
			return err
		}
		t.value.Put("wcet", written.timeValue(wcet))
		t.value.Put("node", home.name.value())
	}
	const placed = "the tasks are partitioned by worst fit, and never migrate; move one with --set tasks.NAME.node=NODE"
	switch class := s.class().text; {
	case !chose:
	case strings.Contains("_"+strings.ToLower(class), "_p_"):
		s.warn("the packing of %s is not modelled: %s", hint.Quote(class), placed)
	default:
		s.warn("global scheduling (%s on %d processors) is not modelled: %s", hint.Quote(class), len(s.processors), placed)
	}
	return nil
}
