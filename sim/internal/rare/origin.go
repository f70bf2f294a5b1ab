package rare

import (
	"sort"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/internal/engine"
)

// kind is a way for a job to leave its fault-free course.
type kind struct {
	execution, slot int32
	option          faults.Class
}

// site is where and how an episode's first fault strikes. With job open it stands
// for all the jobs of the task, and with task open too for all the tasks.
type site struct {
	kind
	task, job int32
}

const open = -1

func (s site) address() engine.Address {
	return engine.Address{Job: s.job, Execution: s.execution, Slot: s.slot}
}

// wider returns the site that leaves one more field open.
func (s site) wider() site {
	if s.job == open {
		s.task = open
	}
	s.job = open
	return s
}

// weighted is a list to draw from.
type weighted[T comparable] struct {
	items []T
	upTo  []float64
}

func (w *weighted[T]) add(item T, weight float64) {
	w.items, w.upTo = append(w.items, item), append(w.upTo, w.total()+weight)
}

func (w *weighted[T]) total() float64 {
	if len(w.upTo) == 0 {
		return 0
	}
	return w.upTo[len(w.upTo)-1]
}

func (w *weighted[T]) draw(stream *faults.Stream) T {
	u := stream.Float64() * w.total()
	return w.items[sort.Search(len(w.upTo)-1, func(i int) bool { return w.upTo[i] > u })]
}

// kindTable draws a task as often as a kind of fault strikes it.
type kindTable = weighted[int32]

// origin is a distribution of first faults.
type origin struct {
	sites weighted[site]
	mass  map[site]float64
}

func (o *origin) add(s site, mass float64) {
	if o.mass == nil {
		o.mass = map[site]float64{}
	}
	if mass > 0 {
		o.sites.add(s, mass)
		o.mass[s] += mass
	}
}

func (n *Node) tabulateKinds() {
	n.kinds, n.natural, n.balanced = map[kind]*kindTable{}, &origin{}, &origin{}
	var kinds []kind
	for task := range int32(len(n.tasks)) {
		for _, s := range n.sitesOf(task) {
			if n.kinds[s.kind] == nil {
				n.kinds[s.kind], kinds = &kindTable{}, append(kinds, s.kind)
			}
			n.kinds[s.kind].add(task, n.odds(s)*float64(len(n.tasks[task].jobs)))
			n.balanced.add(s, 1)
		}
	}
	for _, k := range kinds {
		n.natural.add(site{k, open, open}, n.kinds[k].total())
	}
}

// sitesOf lists the ways in which a task's jobs can meet a first fault.
func (n *Node) sitesOf(task int32) []site {
	var sites []site
	for _, c := range n.tasks[task].choices {
		for option, p := range c.p {
			if p > 0 {
				sites = append(sites, site{kind{c.execution, c.slot, faults.Class(option)}, task, open})
			}
		}
	}
	return sites
}

// odds returns the probability of a first fault at one of the site's jobs.
func (n *Node) odds(s site) float64 {
	t := &n.tasks[s.task]
	i, _ := t.find(s.execution, s.slot)
	return t.choices[i].p[s.option]
}

func (n *Node) drawSite(o *origin, stream *faults.Stream) site {
	s := o.sites.draw(stream)
	if s.task == open {
		s.task = n.kinds[s.kind].draw(stream)
	}
	if jobs := n.tasks[s.task].jobs; s.job == open {
		s.job = jobs[stream.IntN(len(jobs))]
	}
	return s
}

// siteDensity returns the probability that drawSite returns s.
func (n *Node) siteDensity(o *origin, s site) float64 {
	if o.sites.total() == 0 {
		return 0
	}
	mass := o.mass[s] + o.mass[s.wider()]/float64(len(n.tasks[s.task].jobs))
	if anywhere := o.mass[s.wider().wider()]; anywhere > 0 {
		mass += anywhere * (n.odds(s) / n.kinds[s.kind].total())
	}
	return mass / o.sites.total()
}

// fitOrigin follows the first faults of the samples. A job's share is discounted
// by about one sample's weight in favour of its task's other jobs, and a task's in
// favour of the other tasks, so that little evidence makes a flat distribution.
// Without byJob, all of a task's jobs are alike.
func fitOrigin(samples []sample, byJob bool) *origin {
	type evidence struct{ weight, squares, mass float64 }
	var levels [3][]site
	seen := map[site]*evidence{}
	for i := range samples {
		s, w := samples[i].site, samples[i].weight
		for level := range levels {
			if seen[s] == nil {
				seen[s], levels[level] = &evidence{}, append(levels[level], s)
			}
			seen[s].weight += w
			seen[s].squares += w * w
			s = s.wider()
		}
		seen[samples[i].site].mass += w
	}
	o, discounts := &origin{}, [3]float64{0.8, 0.3, 0}
	for level, sites := range levels {
		for _, s := range sites {
			e := seen[s]
			if e.weight == 0 {
				continue
			}
			passed := min(e.mass, discounts[level]*e.squares/e.weight)
			if level == 0 && !byJob {
				passed = e.mass
			}
			o.add(s, e.mass-passed)
			seen[s.wider()].mass += passed
		}
	}
	return o
}
