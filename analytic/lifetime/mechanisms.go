package lifetime

import "math"

// RAMP's constants. Energies are in electronvolts.
const (
	boltzmann        = 8.617333262e-5
	migrationEnergy  = 0.9
	currentExponent  = 1.1
	stressExponent   = 2.5
	stressFreeKelvin = 500
	cyclingExponent  = 2.35
	// Copies of the model differ on the sign of b. Here the exponent a + bT falls with T.
	tddbA, tddbB        = 78, -0.081
	tddbX, tddbY, tddbZ = 0.759, -66.8, -8.37e-4
)

const (
	// referenceSwing is the range, in kelvin, of the cycles that ReferenceCycles counts.
	referenceSwing = 10
	// leastSwing is the range below which a cycle may be mere rounding.
	leastSwing = 1e-9
)

// rates holds those of electromigration, stress migration and TDDB, each up to a factor.
type rates [3]float64

// ratesAt takes the current and the voltage relative to those of a busy core at full speed.
func ratesAt(kelvin, current, voltage float64) rates {
	kT := boltzmann * kelvin
	diffusion := math.Exp(-migrationEnergy / kT)
	return rates{
		math.Pow(current, currentExponent) * diffusion,
		math.Pow(max(stressFreeKelvin-kelvin, 0), stressExponent) * diffusion,
		math.Exp((tddbA+tddbB*kelvin)*math.Log(voltage) - (tddbX+tddbY/kelvin+tddbZ*kelvin)/kT),
	}
}

// lives returns the MTTF in hours under each mechanism that counts, were it alone.
// Damage adds up linearly, so a life is inverse to the mean rate over the cycle.
func (w Wear) lives(core *Core, phases []phase, kelvin []float64) []float64 {
	var damage rates
	for i, p := range phases {
		core.integrate(&damage, p, kelvin[i])
	}
	var lives []float64
	reference := ratesAt(w.ReferenceKelvin, 1, 1)
	for m, counts := range [...]bool{w.Electromigration, w.StressMigration, w.TDDB} {
		if counts {
			lives = append(lives, w.ReferenceHours*reference[m]*core.Cycle.Seconds()/damage[m])
		}
	}
	// At the reference they share the failures equally, and together give ReferenceHours.
	for i := range lives {
		lives[i] *= math.Pow(float64(len(lives)), 1/w.Slope)
	}
	if w.ThermalCycling {
		var cycles float64
		for _, swing := range rainflow(kelvin) {
			if swing >= leastSwing {
				cycles += math.Pow(swing/referenceSwing, cyclingExponent)
			}
		}
		lives = append(lives, core.Cycle.Hours()*w.ReferenceCycles/cycles)
	}
	return lives
}
