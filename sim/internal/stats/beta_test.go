package stats

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// testdata/limits.py computed the limits, by quadrature at 34 digits.
func TestBinomialAgainstQuadrature(t *testing.T) {
	text, err := os.ReadFile("testdata/limits.csv")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Fields(string(text))[1:] {
		var confidence, k, n, low, high float64
		if _, err := fmt.Sscanf(line, "%g,%g,%g,%g,%g", &confidence, &k, &n, &low, &high); err != nil {
			t.Fatal(err)
		}
		got := NewLevel(confidence).Binomial(k, n)
		// Each limit is right to six digits, and so is its distance from the estimate, as far as a float can tell.
		for _, pair := range [][2]float64{{got.Low, low}, {got.High, high}} {
			allowed := 1e-6*min(pair[1], 2*math.Abs(pair[1]-k/n)) + 1e-15*pair[1]
			if !(math.Abs(pair[0]-pair[1]) <= allowed) {
				t.Errorf("%s: got %v for %v", line, pair[0], pair[1])
			}
		}
	}
}

func TestNormalQuantilesFarOut(t *testing.T) {
	for _, confidence := range []float64{0.5, 0.95, 0.99999, 0.999999, 1 - 1e-9, 1 - 1e-12} {
		l := NewLevel(confidence)
		if beyond := math.Erfc(l.Z/math.Sqrt2) / 2; !near(beyond, l.Tail, 1e-12) {
			t.Errorf("at %v, %g lies beyond %g, and not %g", confidence, beyond, l.Z, l.Tail)
		}
	}
}

func TestBinomialLimitsWidenWithTheConfidence(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := math.Pow(10, rapid.Float64Range(-1, 18).Draw(t, "decades of n"))
		k := n * math.Pow(10, -rapid.Float64Range(0, 25).Draw(t, "decades of rarity"))
		if rapid.Bool().Draw(t, "mirrored") {
			k = n - k
		}
		last := Exactly(k / n)
		for _, confidence := range []float64{0.5, 0.95, 0.99999, 1 - 1e-9, 1 - 1e-12} {
			got := NewLevel(confidence).Binomial(k, n)
			if !(0 <= got.Low && got.Low <= last.Low && last.High <= got.High && got.High <= 1) {
				t.Fatalf("%g of %g at %v gives %+v, after %+v", k, n, confidence, got, last)
			}
			last = got
		}
	})
}

func TestAVanishingCountIsLikeNone(t *testing.T) {
	for _, k := range []float64{0, 5e-324, 1e-300, 1e-20} {
		for _, n := range []float64{1, 1e5, 1e18} {
			if got := level.Binomial(k, n); got.Low != 0 || !near(got.High, level.Unseen(n), 1e-10) {
				t.Errorf("%g of %g gives %+v", k, n, got)
			}
		}
	}
}
