package rare

import (
	"math"
	"slices"
	"sort"

	"github.com/upset/upset/faults"
)

// A trap's time is drawn as a quantile, by bins. The bins halve in width towards
// both ends, since a failure can hinge on a trap in the first or last nanoseconds.
const (
	middleBins = 6
	edgeBins   = 24
	timingBins = middleBins + 2*edgeBins
	widestBin  = 1.0 / (middleBins + 2)
)

// timing holds the probability of each bin.
type timing [timingBins]float64

var (
	binEdges = edges()
	// naturalTiming is the true distribution, and spreadTiming one that visits every bin.
	naturalTiming = widths()
	spreadTiming  = naturalTiming.blend(evenTiming(), 0.5)
)

func edges() (e [timingBins + 1]float64) {
	for i := 1; i <= timingBins/2; i++ {
		if i <= edgeBins {
			e[i] = math.Ldexp(widestBin, i-edgeBins)
		} else {
			e[i] = e[i-1] + widestBin
		}
		e[timingBins-i] = 1 - e[i]
	}
	e[timingBins] = 1
	return e
}

func widths() *timing {
	var t timing
	for i := range t {
		t[i] = binEdges[i+1] - binEdges[i]
	}
	return &t
}

func evenTiming() *timing {
	var t timing
	for i := range t {
		t[i] = 1.0 / timingBins
	}
	return &t
}

// blend returns t with the given share replaced by other.
func (t *timing) blend(other *timing, share float64) *timing {
	var mixed timing
	for i := range mixed {
		mixed[i] = (1-share)*t[i] + share*other[i]
	}
	return &mixed
}

func binOf(when float64) int {
	return sort.Search(timingBins-1, func(i int) bool { return binEdges[i+1] > when })
}

func (t *timing) draw(stream *faults.Stream) float64 {
	bin := pick(t[:], stream)
	return min(binEdges[bin]+stream.Float64()*naturalTiming[bin], math.Nextafter(binEdges[bin+1], 0))
}

// pick draws an index by probabilities that sum to one.
func pick(p []float64, stream *faults.Stream) int {
	u := stream.Float64()
	for i, share := range p {
		if u -= share; u < 0 {
			return i
		}
	}
	return slices.Index(p, slices.Max(p))
}

// timingKey names a task's traps of one sort: those after a number of faults, or all.
type timingKey struct {
	task, earlier int32
	sort          uint32
}

func (d *decision) timingKey(earlier int32) timingKey { return timingKey{d.task, earlier, d.Sort()} }

// fitTimings follows the samples' traps, by task and then by place in the
// episode. Each level leans on the one before by timingPrior samples' worth.
func fitTimings(samples []sample, copies float64) map[timingKey]*timing {
	const timingPrior = 4
	type evidence struct {
		bins            timing
		weight, squares float64
	}
	seen := map[timingKey]*evidence{}
	var byTask, byPlace []timingKey
	note := func(list *[]timingKey, key timingKey, when, w float64) {
		if seen[key] == nil {
			seen[key], *list = &evidence{}, append(*list, key)
		}
		e, bin := seen[key], binOf(when)
		e.weight, e.squares = e.weight+w, e.squares+w*w
		// Some of the weight goes to the neighbours, so that a fit can creep.
		e.bins[bin] += 0.8 * w
		e.bins[max(bin-1, 0)] += 0.1 * w
		e.bins[min(bin+1, timingBins-1)] += 0.1 * w
	}
	for _, s := range samples {
		for i := range s.decisions {
			if d := &s.decisions[i]; d.Option == faults.Trap && s.weight > 0 {
				note(&byTask, d.timingKey(open), d.When, s.weight)
				note(&byPlace, d.timingKey(d.earlier), d.When, s.weight)
			}
		}
	}
	fitted := map[timingKey]*timing{}
	for _, key := range append(byTask, byPlace...) {
		e, prior := seen[key], naturalTiming
		if key.earlier != open {
			prior = fitted[timingKey{key.task, open, key.sort}]
		}
		for i := range e.bins {
			e.bins[i] /= e.weight
		}
		fitted[key] = e.bins.blend(prior, timingPrior/(timingPrior+copies*e.weight*e.weight/e.squares))
	}
	return fitted
}
