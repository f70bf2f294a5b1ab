package components

import (
	"context"
	"errors"
	"math"

	"github.com/upset/upset/faults"
	"github.com/upset/upset/sim/components/internal/trials"
	"github.com/upset/upset/sim/estimate"
)

// causeEvents caps the search for causes, which has a random stream of its own.
const causeEvents, causePurpose = 3_000_000, 0x94 << 56

// Run estimates the system's Failure and Unavailability, and the Failure and Reliability at
// each time. It adds the MTTF unless the system may work for ever, and the SteadyUnavailability
// if every unit that can fail is repaired. Nil goals mean all of these.
func (s *System) Run(ctx context.Context, options estimate.Options) (*Result, error) {
	options, err := sampling(options)
	if err != nil {
		return nil, err
	}
	model, err := s.plant()
	if err != nil {
		return nil, err
	}
	all, err := moments(s.MissionHours, s.TimesHours)
	if err != nil {
		return nil, err
	}
	p, rare := newPlan(), model.Rare(options.Precision)
	can, will := model.Fate()
	add := func(row trials.Row, unfailing float64) {
		if can {
			p.rows = append(p.rows, row)
		} else {
			p.prove(row.Quantity, unfailing)
		}
	}
	quantity, plain, crowd := p.timed(s.MissionHours, s.TimesHours, all), model.PlainFailure(all), model.Survival(all)
	for i := len(all) - 1; i >= 0; i-- {
		failure, reliability := rare.Failure(all[i])
		survival := crowd.Output(i)
		add(trials.Row{Quantity: quantity(i, estimate.Failure), Plain: plain.Event(i, true), Rare: failure, Common: survival.Complement()}, 0)
		if q := quantity(i, Reliability); q.Node >= 0 {
			add(trials.Row{Quantity: q, Plain: plain.Event(i, false), Rare: reliability, Scarce: survival}, 1)
		}
	}
	if will {
		p.rows = append(p.rows, trials.Row{Quantity: Overall(MTTF), Plain: model.PlainMTTF(), Rare: rare.MTTF(), Mean: true})
	}
	unavailability := func(metric estimate.Metric, hours float64) {
		add(trials.Row{Quantity: Overall(metric), Plain: model.PlainUnavailability(hours), Rare: rare.Unavailability(hours)}, 0)
	}
	some, every := model.Repaired()
	if some {
		unavailability(Unavailability, s.MissionHours)
	} else {
		p.equate(Overall(Unavailability), Overall(estimate.Failure))
	}
	if every {
		unavailability(SteadyUnavailability, math.Inf(1))
	}
	found := p.run(ctx, options)
	if found.Estimates[Overall(estimate.Failure)].Status == estimate.Sampled && !found.Partial {
		d := trials.NewDraw(ctx, faults.NewStream(options.Seed, causePurpose, 0), min(causeEvents, options.Budget))
		for _, c := range model.Causes(d, s.MissionHours) {
			found.Causes = append(found.Causes, Cause{c.Kinds, c.Switch, c.Share})
		}
		found.Jobs += d.Events()
	}
	return found, nil
}

// sampling returns the options with their defaults, or an error if they ask for a method that is no sampling.
func sampling(options estimate.Options) (estimate.Options, error) {
	if options.Method == estimate.Enumeration {
		return options, errors.New("the method enumeration is for schedules of tasks; choose auto, crude or importance")
	}
	return options.WithDefaults()
}
