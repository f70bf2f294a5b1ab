package units

import (
	"fmt"
	"math/big"
	"strings"
	"time"

	"github.com/upset/upset/scenarios/internal/hint"
)

// hoursPerFIT is the time in which a rate of one FIT gives one event.
const hoursPerFIT = 1e9

// Rate reads a rate, such as 1e-3/h, 2/400ms or 100 FIT, and returns it in events
// an hour. Only zero needs no unit.
func Rate(s string) (perHour float64, err error) {
	n, rest, err := leading(s)
	if err != nil {
		return 0, err
	}
	interval, divides := strings.CutPrefix(rest, "/")
	switch {
	case rest == "" && n.Sign() == 0:
		return 0, nil
	case rest == "":
		return 0, fmt.Errorf("the rate %s has no unit; write %[1]s/h, %[1]s/s or %[1]s FIT", hint.Clip(strings.TrimSpace(s)))
	case strings.EqualFold(rest, "FIT"):
		return round(s, n.Quo(n, big.NewRat(hoursPerFIT, 1)))
	case !divides:
		return 0, fmt.Errorf("unknown unit %s for a rate; write it as in 1e-3/h, 2/400ms or 100 FIT", hint.Quote(rest))
	}
	ns, err := per(s, strings.TrimSpace(interval))
	if err != nil {
		return 0, err
	}
	n.Mul(n, big.NewRat(int64(time.Hour), 1))
	return round(s, n.Quo(n, ns))
}

// per returns the nanoseconds in the interval that follows the slash of a rate.
func per(rate, interval string) (*big.Rat, error) {
	count, symbol := big.NewRat(1, 1), interval
	if decimal.MatchString(interval) {
		var err error
		if count, symbol, err = leading(interval); err != nil {
			return nil, err
		}
	}
	switch {
	case symbol == "":
		return nil, fmt.Errorf("the rate %s has no unit; end it with one, as in 1e-3/h or 2/400ms", hint.Quote(rate))
	case count.Sign() == 0:
		return nil, fmt.Errorf("the rate %s divides by zero; give it a longer interval", hint.Quote(rate))
	}
	length, err := Unit(symbol)
	return count.Mul(count, big.NewRat(int64(length), 1)), err
}

// FormatRate writes a rate that Rate reads back exactly.
func FormatRate(perHour float64) string { return FormatNumber(perHour) + "/h" }
