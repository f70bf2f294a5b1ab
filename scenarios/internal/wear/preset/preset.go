// Package preset holds the defaults of the lifetime model's keys, for both the
// reader, which checks them against each other, and package wear.
package preset

// The Jetson TK1, which Ma, Chantem, Dick and Hu (2018) model.
const (
	BusyWatts = 3
	// BusyOverIdle gives 0.6 W when idle.
	BusyOverIdle = 5
	MinVolts     = 0.90
	MaxVolts     = 1.26
	// MinFrequency is the relative frequency at MinVolts.
	MinFrequency = 204 / 2320.5
)

// RAMP's calibration, and the usual Weibull slope.
const (
	ReferenceHours  = 30 * 8760
	ReferenceKelvin = 345
	Slope           = 2
)

// Stand-ins. A core that is always busy settles at ReferenceKelvin, with a time
// constant of 15 s, and a cycle of 10 K every 10 s wears it about as fast as that does.
const (
	KelvinPerWatt   = 15
	JoulesPerKelvin = 1
	AmbientKelvin   = 300
	ReferenceCycles = 1e8
)

// The mechanisms, as a file names them.
const (
	Electromigration = "electromigration"
	StressMigration  = "stress-migration"
	TDDB             = "tddb"
	ThermalCycling   = "thermal-cycling"
)

// Source names the closed form in the results.
const Source = "integration"

// ZeroCelsius is 0 °C in kelvin.
const ZeroCelsius = 273.15
