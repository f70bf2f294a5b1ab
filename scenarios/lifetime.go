package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/tree"
	"github.com/upset/upset/scenarios/internal/units"
	"github.com/upset/upset/scenarios/internal/wear/preset"
)

// Lifetime describes how the nodes wear out.
type Lifetime struct {
	// MTTFHours is the least acceptable mean time to the first permanent failure. Zero sets none.
	MTTFHours float64
	// Slope is the shape of every mechanism's Weibull distribution.
	Slope float64
	// Mechanisms lists those that count, of electromigration, stress-migration, tddb
	// and thermal-cycling. An empty list means all.
	Mechanisms  []string
	Calibration Calibration
}

// Calibration fixes the scale of wear.
type Calibration struct {
	// MTTFHours is the mean life of a core that is always busy, at full speed and at Kelvin.
	MTTFHours, Kelvin float64
	// Cycles is the mean number of thermal cycles of 10 K that a core withstands.
	Cycles float64
}

// Power describes what a node draws.
type Power struct {
	// BusyWatts is drawn at full speed by a task that has no figure of its own.
	BusyWatts float64
	IdleWatts *float64
	// MinVolts is the supply at the node's lowest frequency and while it is idle, and
	// MaxVolts that at full speed.
	MinVolts, MaxVolts float64
}

// Thermal describes how a node heats.
type Thermal struct {
	KelvinPerWatt, JoulesPerKelvin, AmbientKelvin float64
}

// The ranges keep every rate of wear finite. Below the coldest temperature the fit for
// TDDB turns round, and at the hottest, the stress-free one, that for stress migration does.
const coldestKelvin, hottestKelvin = 200, 500

var (
	watts = between(1e-9, 1e6, "watts")
	volts = between(0.1, 100, "volts")

	temperature = scalar("a temperature, such as 45C or 318K", readKelvin,
		func(_ *Scenario, kelvin float64) *tree.Value { return tree.Text(units.FormatNumber(kelvin) + "K") },
		func(kelvin float64) error {
			return inRange(kelvin >= coldestKelvin && kelvin < hottestKelvin, fmt.Sprintf("%.6gK", kelvin),
				"a temperature from 200K (-73.15C) up to, but not, the stress-free 500K (226.85C)")
		}).shaped(spelled("-?"+decimalPattern+"(K|°?C)", "a temperature with its unit, such as 45C or 318K", "45C", "318K"))
)

var lifetimeKeys = record[Lifetime]{
	field("mttf", lifeHours(), func(l *Lifetime) *float64 { return &l.MTTFHours }),
	field("slope", number(within(0.5, 20), "from 0.5 to 20"), func(l *Lifetime) *float64 { return &l.Slope }),
	field("mechanisms", mechanisms(), func(l *Lifetime) *[]string { return &l.Mechanisms }),
	field("calibration", calibrationKeys.form(Calibration{}), func(l *Lifetime) *Calibration { return &l.Calibration }),
}

var calibrationKeys = record[Calibration]{
	field("mttf", lifeHours(), func(c *Calibration) *float64 { return &c.MTTFHours }),
	field("temperature", temperature, func(c *Calibration) *float64 { return &c.Kelvin }),
	field("cycles", between(1, 1e30, "cycles"), func(c *Calibration) *float64 { return &c.Cycles }),
}

var powerKeys = record[Power]{
	field("busy", watts, func(p *Power) *float64 { return &p.BusyWatts }),
	field("idle", pointer(between(0, 1e6, "watts")), func(p *Power) **float64 { return &p.IdleWatts }),
	field("min_voltage", volts, func(p *Power) *float64 { return &p.MinVolts }),
	field("max_voltage", volts, func(p *Power) *float64 { return &p.MaxVolts }),
}

var thermalKeys = record[Thermal]{
	field("resistance", between(1e-6, 1e6, "kelvin per watt"), func(t *Thermal) *float64 { return &t.KelvinPerWatt }),
	field("capacitance", between(1e-9, 1e9, "joules per kelvin"), func(t *Thermal) *float64 { return &t.JoulesPerKelvin }),
	field("ambient", temperature, func(t *Thermal) *float64 { return &t.AmbientKelvin }),
}

func between(low, high float64, unit string) form[float64] {
	return number(within(low, high),
		fmt.Sprintf("of %s from %s to %s", unit, units.FormatNumber(low), units.FormatNumber(high)))
}

// lifeHours refuses a bare number, which would count milliseconds by default.
func lifeHours() form[float64] {
	f := missionHours
	f.read = func(s *Scenario, v *tree.Value) (float64, error) {
		if _, err := units.Number(v.Text); v.Kind == tree.Scalar && err == nil {
			return 0, fmt.Errorf("%s has no unit; add one, as in 10y or 50000h", hint.Quote(v.Text))
		}
		return missionHours.read(s, v)
	}
	return f.shaped(spelled(decimalPattern+unitPattern, "a time with its unit, such as 10y or 50000h", "10y"))
}

func mechanisms() form[[]string] {
	all := []string{preset.Electromigration, preset.StressMigration, preset.TDDB, preset.ThermalCycling}
	f := list(choice("mechanism", all), len(all))
	f.shape.MinItems = 1
	read := f.read
	f.read = func(s *Scenario, v *tree.Value) ([]string, error) {
		chosen, err := read(s, v)
		if err == nil && len(chosen) == 0 {
			err = errors.New("the list is empty, so nothing would wear; add " + hint.Or(all))
		}
		return chosen, err
	}
	return f
}

// readKelvin reads a temperature, which must carry its unit.
func readKelvin(_ *Scenario, text string) (float64, error) {
	text = strings.TrimSpace(text)
	if digits, ok := strings.CutSuffix(text, "K"); ok {
		return units.Number(digits)
	}
	digits, ok := strings.CutSuffix(text, "C")
	if !ok {
		return 0, fmt.Errorf("%s is not a temperature; write a number with the unit C or K, as in 45C or 318K", hint.Quote(text))
	}
	digits, below := strings.CutPrefix(strings.TrimSuffix(digits, "°"), "-")
	degrees, err := units.Number(digits)
	if below {
		degrees = -degrees
	}
	if err != nil {
		return 0, err
	}
	// Twelve digits drop the sum's rounding, so that 26.85C is written back as 300K.
	return strconv.ParseFloat(strconv.FormatFloat(preset.ZeroCelsius+degrees, 'e', 11, 64), 64)
}

var errNoLifetime = errors.New("this belongs to the lifetime model, which is off; add lifetime: {} to the scenario")

// checkLifetime reports what is wrong across the keys of lifetime, power and thermal.
func (s *Scenario) checkLifetime() error {
	for i := range s.Nodes {
		if err := s.checkCore(&s.Nodes[i]); err != nil {
			return tree.Under("nodes", tree.InItem(i, err))
		}
	}
	for i := range s.Tasks {
		if err := s.checkTaskPower(&s.Tasks[i]); err != nil {
			return tree.Under("tasks", tree.InItem(i, tree.Under("power", err)))
		}
	}
	for i, c := range s.Claims {
		if err := c.checkLifetime(s.Lifetime != nil); err != nil {
			return tree.Under("claims", tree.InItem(i, err))
		}
	}
	return nil
}

func (s *Scenario) checkCore(n *Node) error {
	p := cmp.Or(n.Power, &Power{})
	maxVolts := cmp.Or(p.MaxVolts, preset.MaxVolts)
	switch busy, idle := n.watts(); {
	case s.Lifetime == nil && n.Power != nil:
		return tree.Under("power", errNoLifetime)
	case s.Lifetime == nil && n.Thermal != nil:
		return tree.Under("thermal", errNoLifetime)
	case idle > busy:
		return tree.Under("power", tree.Under("idle", fmt.Errorf("%g W is more than the %g W of a busy node; lower it, or raise busy", idle, busy)))
	case p.MinVolts > maxVolts:
		return tree.Under("power", tree.Under("min_voltage", fmt.Errorf("%g V is more than the %g V at full speed; lower it, or raise max_voltage", p.MinVolts, maxVolts)))
	}
	return nil
}

// checkTaskPower holds a task to every node that it may run on.
func (s *Scenario) checkTaskPower(t *Task) error {
	if t.PowerWatts == 0 {
		return nil
	}
	if s.Lifetime == nil {
		return errNoLifetime
	}
	nodes := s.Nodes
	if len(nodes) == 0 {
		nodes = []Node{{Name: defaultNode}}
	}
	i := slices.IndexFunc(nodes, func(n Node) bool {
		_, idle := n.watts()
		return (t.Node == "" || t.Node == n.Name) && t.PowerWatts < idle
	})
	if i < 0 {
		return nil
	}
	_, idle := nodes[i].watts()
	return fmt.Errorf("%g W is less than the %g W that node %s draws when idle; give the whole power while the task runs, or lower the node's power.idle",
		t.PowerWatts, idle, hint.Quote(nodes[i].Name))
}

func (n *Node) watts() (busy, idle float64) {
	p := cmp.Or(n.Power, &Power{})
	if busy = cmp.Or(p.BusyWatts, preset.BusyWatts); p.IdleWatts != nil {
		return busy, *p.IdleWatts
	}
	return busy, busy / preset.BusyOverIdle
}
