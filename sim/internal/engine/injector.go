package engine

import (
	"math"
	"time"

	"github.com/upset/upset/faults"
)

// Injector decides everything that is left to chance in a run.
type Injector interface {
	// Quiet returns how much hazard may pass before the injector is asked again.
	// Until then every choice takes option 0. [Always] asks about each one.
	Quiet() float64
	// Decide returns the fate of a choice.
	Decide(c *Choice) Fate
}

// Always is the Quiet of an injector that decides every choice itself.
const Always = -1.0

// Choice is one thing left to chance.
type Choice struct {
	Address
	Task int32
	// Age is the time since the job's release.
	Age time.Duration
	// History is what has happened to the job so far.
	History *History
	// Last is the class of the execution that a call to Chance follows.
	Last faults.Class
	Odds *Odds
}

// History counts a job's finished executions by class, and the calls to Chance
// that went the less likely way.
type History struct {
	Ran   [faults.Classes]int32
	Flips int32
}

// Options is the number of ways that a choice can go. An execution's options
// are its classes. For Chance, option 0 is the likelier answer and 1 the other.
const Options = faults.Classes

// Odds holds the true probability of each option.
type Odds struct {
	P [Options]float64
	// Hazard is −ln P[0].
	Hazard float64
}

// maxHazard stands in for any greater one: exp(−maxHazard) is already 0.
const maxHazard = 750

func oddsOf(x faults.Exposure) Odds { return Odds{P: x.Odds(), Hazard: min(x.Total(), maxHazard)} }

func chanceOdds(p float64) Odds {
	rarer := min(p, 1-p)
	return Odds{P: [Options]float64{1 - rarer, rarer}, Hazard: -math.Log1p(-rarer)}
}

// Fate is how a choice went.
type Fate struct {
	Option faults.Class
	// When is the quantile of the time at which a trap strikes.
	When float64
}

// Poisson is the injector of the true fault process.
type Poisson struct {
	Stream *faults.Stream
}

// Quiet implements [Injector].
func (p Poisson) Quiet() float64 { return p.Stream.Gap() }

// Decide implements [Injector]. It is asked only about choices that a fault hit.
func (p Poisson) Decide(c *Choice) Fate {
	odds := &c.Odds.P
	if odds[faults.SDC] == 0 && odds[faults.Trap] == 0 {
		return Fate{Option: faults.DUE}
	}
	switch u := p.Stream.Float64() * (odds[faults.Trap] + odds[faults.DUE] + odds[faults.SDC]); {
	case u < odds[faults.Trap]:
		return Fate{Option: faults.Trap, When: p.Stream.Float64()}
	case u < odds[faults.Trap]+odds[faults.DUE]:
		return Fate{Option: faults.DUE}
	default:
		return Fate{Option: faults.SDC}
	}
}

// faultFree is the injector of a run without faults.
type faultFree struct{}

func (faultFree) Quiet() float64      { return math.Inf(1) }
func (faultFree) Decide(*Choice) Fate { return Fate{} }
