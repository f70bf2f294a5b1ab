package rare

import (
	"math"
	"sort"
	"sync"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/internal/engine"
)

// A miss may be made of dozens of small overruns, no pattern of which is likely. They are drawn
// by exponential tilting: a time x of a job gets its true probability times exp(θx), with one
// θ for all the jobs that stand alike to the victim. The cross-entropy fit of θ makes the mean time
// under the tilt that of the samples. Times count by their bins, each at its mean.

// tilted is the law of one task's times under one θ.
type tilted struct {
	odds    odds
	timings [engine.Options]*timing
	// mean is that of the excess over the usual time.
	mean float64
}

// tilting holds a node's laws under a ladder of θ, from 0 upward. Each rung is worked out when it is first needed.
type tilting struct {
	thetas []float64
	rungs  []func() []tilted
	// excess holds, by task, option and bin, the mean processor time that a job takes beyond the usual one.
	excess []*[engine.Options]timing
}

func newTilting(track *engine.Track) *tilting {
	// The ladder reaches from a tilt that hardly moves the widest law to one that pins the narrowest to its end.
	const lowest, highest, step = 0.02, 1e5, 1.12
	t := &tilting{thetas: []float64{0}, excess: make([]*[engine.Options]timing, len(track.Tasks))}
	widest, narrowest := 0.0, math.Inf(1)
	for i := range track.Tasks {
		if task := &track.Tasks[i]; task.Times != nil && task.Times.Most > task.Times.Least {
			scale := max(float64(task.Clean.Busy)/float64(task.Times.Usual), float64(task.Own.Length)/float64(task.WCET))
			t.excess[i] = excessOf(task.Times, scale)
			width := scale * float64(task.Times.Most-task.Times.Least)
			widest, narrowest = max(widest, width), min(narrowest, width)
		}
	}
	for theta := lowest / widest; theta < highest/narrowest; theta *= step {
		t.thetas = append(t.thetas, theta)
	}
	for _, theta := range t.thetas {
		t.rungs = append(t.rungs, sync.OnceValue(func() []tilted {
			laws := make([]tilted, len(t.excess))
			for i, excess := range t.excess {
				if excess != nil {
					laws[i] = tilt(track.Tasks[i].Times.Odds.P, excess, theta)
				}
			}
			return laws
		}))
	}
	return t
}

func excessOf(law *engine.Law, scale float64) *[engine.Options]timing {
	const points = 8
	var excess [engine.Options]timing
	for _, option := range []faults.Class{engine.Less, engine.More} {
		for i := 0; i < timingBins*points && law.Odds.P[option] > 0; i++ {
			bin := i / points
			when := binEdges[bin] + naturalTiming[bin]*(float64(i%points)+0.5)/points
			excess[option][bin] += scale * float64(law.Value(engine.Fate{Option: option, When: when})-law.Usual) / points
		}
	}
	return &excess
}

func tilt(p odds, excess *[engine.Options]timing, theta float64) (t tilted) {
	// Exponents count from the greatest, so that none overflows.
	top := excess[engine.More][0]
	factors := odds{math.Exp(-theta * top)}
	total := p[0] * factors[0]
	for _, option := range []faults.Class{engine.Less, engine.More} {
		var (
			bins      timing
			sum, mean float64
			ownTop    = max(excess[option][0], excess[option][timingBins-1])
		)
		for bin, x := range excess[option] {
			bins[bin] = naturalTiming[bin] * math.Exp(theta*(x-ownTop))
			sum += bins[bin]
		}
		for bin, x := range excess[option] {
			bins[bin] /= sum
			mean += bins[bin] * x
		}
		factors[option], t.timings[option] = sum*math.Exp(theta*(ownTop-top)), &bins
		total += p[option] * factors[option]
		t.mean += p[option] * factors[option] * mean
	}
	t.mean /= total
	t.odds.scale(&p, &factors)
	return t
}

// tilts holds, by the victim's task and by lag, the laws of the tasks' times. Nil is no tilt.
type tilts []*[lags][]tilted

// of returns the law of a decision, or nil if it is not tilted.
func (t tilts) of(d *decision) *tilted {
	if t == nil || d.Cause() != engine.Size {
		return nil
	}
	if byLag := t[d.victim]; byLag != nil && byLag[d.lag] != nil && byLag[d.lag][d.task].timings[engine.More] != nil {
		return &byLag[d.lag][d.task]
	}
	return nil
}

// odds returns those of a decision under its tilt.
func (t tilts) odds(d *decision) *odds {
	if law := t.of(d); law != nil {
		return &law.odds
	}
	return &d.p
}

// loadSeen is the evidence about the times of some jobs.
type loadSeen struct {
	// jobs sums the samples' weights by task, and excess their weighted excess.
	jobs   []float64
	excess float64
}

// victimSeen is the evidence about the jobs around the victims of one task.
type victimSeen struct {
	byLag           [lags]loadSeen
	weight, squares float64
	// overran sums the weights by the lag of a sample's earliest overrun.
	overran [lags]float64
}

func (t *tilting) gather(samples []sample) map[int32]*victimSeen {
	all, natural := map[int32]*victimSeen{}, t.rungs[0]()
	for _, s := range samples {
		if s.weight == 0 || s.decisions == nil {
			continue
		}
		if all[s.site.task] == nil {
			all[s.site.task] = &victimSeen{}
		}
		v, earliest := all[s.site.task], uint8(0)
		v.weight += s.weight
		v.squares += s.weight * s.weight
		for i := range s.decisions {
			d, w := &s.decisions[i], s.weight
			if d.Cause() != engine.Size || t.excess[d.task] == nil {
				continue
			}
			if d.uneventful() {
				w *= s.stride
			}
			seen := &v.byLag[d.lag]
			if seen.jobs == nil {
				seen.jobs = make([]float64, len(t.excess))
			}
			seen.jobs[d.task] += w
			if d.unlisted {
				seen.excess += w * natural[d.task].mean
			} else {
				seen.excess += w * t.excess[d.task][d.Option][binOf(d.When)]
			}
			if d.Option == engine.More {
				earliest = max(earliest, d.lag)
			}
		}
		v.overran[earliest] += s.weight
	}
	return all
}

// expected returns the excess that some jobs would have on a rung.
func (t *tilting) expected(jobs []float64, rung int) (excess float64) {
	laws := t.rungs[rung]()
	for task, n := range jobs {
		excess += n * laws[task].mean
	}
	return excess
}

// match returns the highest rung on which some jobs would have no more than the excess that was seen. That is first
// drawn toward the true mean by the given share, so that a few samples at the extreme do not pin every job there.
func (t *tilting) match(seen loadSeen, doubt float64) int {
	wanted := seen.excess + doubt*(t.expected(seen.jobs, 0)-seen.excess)
	return sort.Search(len(t.rungs)-1, func(rung int) bool { return t.expected(seen.jobs, rung+1) > wanted })
}

// fit returns the tilts of a pilot run's samples. It also lists the victims' tasks whose earliest jobs
// were markedly long, so that their probes should begin earlier.
func (t *tilting) fit(samples []sample, copies float64) (fitted tilts, cramped []int32) {
	// The log-likelihood ratio of an episode's jobs at one lag, above which they are marked.
	const marked = 0.15
	fitted = make(tilts, len(t.excess))
	for task, v := range t.gather(samples) {
		fitted[task] = &[lags][]tilted{}
		effective, earliest := copies*v.weight*v.weight/v.squares, 0.0
		for lag, seen := range v.byLag {
			if seen.jobs == nil {
				continue
			}
			rung := t.match(seen, 0.5/(1+effective))
			earliest = t.thetas[rung] * (seen.excess - t.expected(seen.jobs, 0)) / v.weight / 2
			if earliest*effective > minimumGain {
				fitted[task][lag] = t.rungs[rung]()
			}
		}
		if earliest > marked+4/effective {
			cramped = append(cramped, task)
		}
	}
	return fitted, cramped
}

// fitPooled returns the tilts of a search's patterns. Each is one of very many, so which of its jobs overrun means
// little. All the jobs back to where nine patterns in ten begin get one θ.
func (t *tilting) fitPooled(samples []sample) tilts {
	fitted := make(tilts, len(t.excess))
	for task, v := range t.gather(samples) {
		fitted[task] = &[lags][]tilted{}
		pooled, reach := loadSeen{jobs: make([]float64, len(t.excess))}, 0
		for covered := 0.0; reach < lags && (covered < 0.9*v.weight || reach <= laterLags); reach++ {
			covered += v.overran[reach]
			pooled.excess += v.byLag[reach].excess
			for i, n := range v.byLag[reach].jobs {
				pooled.jobs[i] += n
			}
		}
		rung := t.match(pooled, 0.02)
		for lag := 0; lag < reach && rung > 0; lag++ {
			fitted[task][lag] = t.rungs[rung]()
		}
	}
	return fitted
}

// timing returns the distribution of a draw's place under its tilt.
func (t tilts) timing(d *decision) *timing {
	if law := t.of(d); law != nil {
		return law.timings[d.Option]
	}
	return naturalTiming
}
