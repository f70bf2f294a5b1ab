package twin

import (
	"cmp"
	"slices"
	"time"

	"github.com/upset/upset/sim"
)

// Run returns the log of a valid system.
func Run(system *sim.System, script Script, incidents ...Incident) ([]Event, error) {
	nodes := make([]int, len(system.Nodes))
	var jobs int64
	for n := range nodes {
		nodes[n] = n
		for i := range system.Nodes[n].Tasks {
			jobs += system.Nodes[n].Tasks[i].Jobs(system.Horizon)
		}
	}
	p, err := NewPlayer(system, nodes, script, incidents)
	if err != nil {
		return nil, err
	}
	const usualEvents = 8
	p.log = make([]Event, 0, min(usualEvents*jobs, 1024))
	for p.Seek(0); !p.Over(); {
		p.step()
	}
	return p.log, nil
}

// Player runs some nodes of a system, a step at a time.
type Player struct {
	run
	// all holds every incident of the nodes, in order of time.
	all  []Incident
	over bool
}

// NewPlayer returns a player of nodes that no others affect. It is yet to [Player.Seek].
func NewPlayer(system *sim.System, nodes []int, script Script, incidents []Incident) (*Player, error) {
	p := &Player{run: run{system: system, script: script, nodes: nodes}}
	p.pools, p.releases, p.into = make([][]sim.Pool, len(system.Nodes)), make([][]time.Duration, len(system.Nodes)), map[sim.TaskID][]int{}
	var err error
	for _, n := range nodes {
		if p.pools[n], err = system.Nodes[n].Pools(); err != nil {
			return nil, err
		}
	}
	if p.edges, err = system.Precedence(); err != nil {
		return nil, err
	}
	for i, e := range p.edges {
		p.into[e.To] = append(p.into[e.To], i)
	}
	p.all = slices.DeleteFunc(slices.Clone(incidents), func(i Incident) bool { return !slices.Contains(nodes, i.Node) })
	slices.SortStableFunc(p.all, func(a, b Incident) int { return cmp.Compare(a.At, b.At) })
	return p, nil
}

// Seek goes to an instant whose releases find the nodes and the bus empty.
func (p *Player) Seek(now time.Duration) {
	p.now, p.over, p.live, p.messages, p.arrival, p.incidents = now, false, nil, nil, 0, p.all
	p.used, p.ballots, p.dead = map[poolID]int64{}, map[JobID][]Event{}, map[int]bool{}
	for _, n := range p.nodes {
		p.releases[n] = make([]time.Duration, 0, len(p.system.Nodes[n].Tasks))
		for _, t := range p.system.Nodes[n].Tasks {
			p.releases[n] = append(p.releases[n], t.Offset+time.Duration(t.Jobs(now))*t.Period)
		}
	}
}

// Step makes this instant's releases, and runs until the next instant at which anything
// happens, as far as its deadlines. The events are valid until the next call.
func (p *Player) Step() []Event {
	p.log = p.log[:0]
	p.step()
	return p.log
}

func (p *Player) step() {
	next := p.release()
	if p.bury(); p.Empty() && next == never {
		p.over = true
	} else {
		p.advance(min(next, p.nextIncident()))
		p.abortLate()
	}
}

// Now returns the instant whose releases come next.
func (p *Player) Now() time.Duration { return p.now }

// Empty reports whether every job that was released has ended, and its messages have arrived.
func (p *Player) Empty() bool { return len(p.live)+len(p.messages) == 0 }

// Over reports whether the horizon has run to its end.
func (p *Player) Over() bool { return p.over }
