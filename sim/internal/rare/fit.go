package rare

import (
	"math"
)

// sample is an episode that hit the target.
type sample struct {
	site site
	// decisions is nil where only the site was kept.
	decisions []decision
	logWeight float64
	// weight is what the sample counts for in a fit: at most 1.
	weight float64
}

// temper sets the samples' weights to a power of their likelihood ratios: the
// greatest power, up to 1, that leaves the given effective number of samples. One
// lucky sample then steers a fit without being all that it knows.
func temper(samples []sample, effective float64) {
	top := math.Inf(-1)
	for i := range samples {
		top = max(top, samples[i].logWeight)
	}
	enough := func(power float64) bool {
		var sum, squares float64
		for i := range samples {
			w := math.Exp(power * (samples[i].logWeight - top))
			if w < negligibleWeight {
				w = 0
			}
			samples[i].weight, sum, squares = w, sum+w, squares+w*w
		}
		return sum*sum >= effective*squares
	}
	for power := 1.0; !enough(power) && power > 1e-4; {
		power *= 0.7
	}
}

const negligibleWeight = 1e-9

// cell is the evidence about one context.
type cell struct {
	key    uint64
	parent *cell
	// factors starts as the parent's.
	factors *odds

	weight, squares float64
	// seen sums the weights by the option taken, seenSquares their squares, and
	// expected is what the parent's factors would have given.
	seen, seenSquares, expected odds
}

// fitPolicy fits the factors level by level, each to what the coarser ones leave
// unexplained. Each sample counts as copies observations.
func fitPolicy(samples []sample, copies float64) *learned {
	type visit struct {
		*decision
		weight float64
		cell   *cell
	}
	var visits []visit
	root := &cell{factors: &unchanged}
	for _, s := range samples {
		for i := 1; i < len(s.decisions) && s.weight > 0; i++ {
			visits = append(visits, visit{&s.decisions[i], s.weight, root})
		}
	}
	l := &learned{factors: map[uint64]*odds{}, timings: fitTimings(samples, copies), levels: contexts}
	for level := range contexts {
		var cells []*cell
		byKey := map[uint64]*cell{}
		for i := range visits {
			v := &visits[i]
			key := v.context(level, v.cell.key)
			if byKey[key] == nil {
				byKey[key] = &cell{key: key, parent: v.cell, factors: v.cell.factors}
				cells = append(cells, byKey[key])
			}
			v.cell = byKey[key]
			v.cell.add(v.decision, v.weight)
		}
		for _, c := range cells {
			if c.refine(copies, minimumGain[level]) {
				// A lookup stops at the first unknown context, so the coarser ones are kept too.
				for ; c != root && l.factors[c.key] == nil; c = c.parent {
					l.factors[c.key] = c.factors
				}
			}
		}
	}
	return l
}

// minimumGain is the log-likelihood that a context must add to be kept. There are
// many fine contexts, and some would fit noise.
var minimumGain = [contexts]float64{0, 0.25, 1, 1.5, 1.5}

func (c *cell) add(d *decision, w float64) {
	c.weight, c.squares = c.weight+w, c.squares+w*w
	c.seen[d.Option] += w
	c.seenSquares[d.Option] += w * w
	for option, q := range scaled(&d.p, c.factors) {
		c.expected[option] += w * q
	}
}

// refine gives the cell factors of its own, if they gain enough.
func (c *cell) refine(copies, minimumGain float64) bool {
	const largestFactor = 1e300
	var (
		factors      odds
		gain, scaled float64
	)
	unit := c.squares / c.weight / copies
	for option, seen := range c.seen {
		expected := c.expected[option]
		// One observation's worth of prior keeps a thin cell near its parent. But
		// to draw a needed fault too seldom costs far more than to draw it too
		// often, so an option seen against long odds gets nearly all its due.
		ratio := (seen + unit) / (expected + unit)
		if seen > expected && expected > 0 {
			ratio = min(max(ratio, (seen-c.seenSquares[option]/seen/copies/2)/expected), largestFactor)
		}
		factors[option] = min(c.factors[option]*ratio, largestFactor)
		gain, scaled = gain+seen*math.Log(ratio), scaled+expected*ratio
	}
	if gain -= c.weight * math.Log(scaled/c.weight); gain/unit <= minimumGain {
		return false
	}
	c.factors = &factors
	return true
}
