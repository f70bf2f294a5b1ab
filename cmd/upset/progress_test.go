package main

import (
	"testing"
	"time"
)

func TestTimeLeft(t *testing.T) {
	for done, want := range map[float64]string{0: "", 0.999: ", about 1 s left", 0.25: ", about 30 s left", 0.02: ", about 8 min left", 0.001: ", about 3 h left"} {
		if got := timeLeft(10*time.Second, done); got != want {
			t.Errorf("at %g: got %q, want %q", done, got, want)
		}
	}
}
