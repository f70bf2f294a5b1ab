package plant

import "math"

func (u *Unit) mortal() bool { return u.Rate > 0 || u.Shape > 0 }

// life returns the mean lifetime. It only sets scales: no estimate is made of it.
func (u *Unit) life() float64 {
	if u.Shape == 0 {
		return 1 / u.Rate
	}
	return u.Scale * math.Gamma(1+1/u.Shape)
}

// away returns about the share of its time that a repaired unit spends in repair.
func (u *Unit) away() float64 { return 1 / (1 + u.Repair*u.life()) }

// hazard returns the failure rate at an age.
func (u *Unit) hazard(age float64) float64 {
	if u.Shape == 0 {
		return u.Rate
	}
	return min(u.Shape/u.Scale*math.Pow(max(age/u.Scale, 1e-300), u.Shape-1), 1e100)
}

// wear returns the hazard that builds up in some hours from an age.
func (u *Unit) wear(age, hours float64) float64 {
	switch {
	case u.Shape == 0:
		return u.Rate * hours
	case age <= 0:
		return min(power(hours/u.Scale, u.Shape), 1e100)
	}
	return min(power((age+hours)/u.Scale, u.Shape), 1e100) * -math.Expm1(-u.Shape*math.Log1p(hours/age))
}

// hoursTo returns the time from an age in which so much hazard builds up.
func (u *Unit) hoursTo(age, wear float64) float64 {
	switch {
	case u.Shape == 0:
		return wear / u.Rate
	case age <= 0:
		return u.Scale * power(wear, 1/u.Shape)
	}
	past := power(age/u.Scale, u.Shape)
	if wear < past {
		return age * math.Expm1(math.Log1p(wear/past)/u.Shape)
	}
	return u.Scale*power(past+wear, 1/u.Shape) - age
}

// power is math.Pow for a positive exponent, at less cost.
func power(x, exponent float64) float64 { return math.Exp(exponent * math.Log(x)) }

// memory returns the hours in which a plant whose units are all repaired forgets much of its past.
func (p *Plant) memory() float64 {
	hours := 3 / p.slowest
	for i := range p.units {
		switch u := &p.units[i]; {
		case u.Repair == 0:
		case u.Shape > 0:
			// A long tail is slow to forget, and so is a life that is nearly periodic.
			second := math.Gamma(1+2/u.Shape) / math.Pow(math.Gamma(1+1/u.Shape), 2)
			hours = max(hours, (u.life()+1/u.Repair)*max(second/2, 1, u.Shape*u.Shape/16))
		case u.group >= 0 && p.uneven:
			hours = max(hours, u.life())
		case u.group >= 0:
			hours = max(hours, float64(len(p.gates[u.group].Units))/u.Repair)
		}
	}
	return hours
}
