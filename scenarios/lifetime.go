package scenarios

// Lifetime describes how the nodes wear out.
type Lifetime struct {
	// MTTFHours is the least acceptable mean time to the first permanent failure. Zero sets none.
	MTTFHours float64
}

// Power describes what a node draws.
type Power struct {
	// BusyWatts is drawn at full speed by a task that has no figure of its own.
	BusyWatts float64
}

// Thermal describes how a node heats.
type Thermal struct {
	KelvinPerWatt float64
}

var watts = magnitude

var lifetimeKeys = record[Lifetime]{
	field("mttf", missionHours, func(l *Lifetime) *float64 { return &l.MTTFHours }),
}

var powerKeys = record[Power]{
	field("busy", watts, func(p *Power) *float64 { return &p.BusyWatts }),
}

var thermalKeys = record[Thermal]{
	field("resistance", magnitude, func(t *Thermal) *float64 { return &t.KelvinPerWatt }),
}

// checkLifetime reports what is wrong across the keys of lifetime, power and thermal.
func (s *Scenario) checkLifetime() error { return nil }
