package results

import "testing"

func TestPatternWording(t *testing.T) {
	for _, c := range []struct {
		outcome string
		faults  []FaultCount
		want    string
	}{
		{"miss", nil, "c misses without any fault"},
		{"sdc", []FaultCount{{"c", "", "sdc", 1}}, "c delivers a wrong result after one SDC in c"},
		{"due", []FaultCount{{"c", "", "trap", 12}}, "c gives no result after 12 traps in c"},
		{"miss", []FaultCount{{"b", "", "due", 2}, {"c", "", "due", 1}}, "c misses after two DUEs in b and one in c"},
		{"miss", []FaultCount{{"a", "", "due", 1}, {"b", "", "due", 9}, {"c", "", "trap", 1}}, "c misses after one DUE in a, nine in b and one trap in c"},
		{"miss", []FaultCount{{"b", "", "due", 1}, {"c", "", "due", 1}, {"c", "", "sdc", 2}}, "c misses after one DUE in b, one DUE and two SDCs in c"},
		{"due", []FaultCount{{"c", "", "trap", 1}, {"c", "", "chance", 1}}, "c gives no result after one trap and one unlikely kernel draw in c"},
		{"due", []FaultCount{{"", "n", "death", 1}, {"", "m", "burst", 2}, {"c", "", "due", 1}}, "c gives no result after the death of n, two bursts on m and one DUE in c"},
	} {
		if got := NewPattern("c", c.outcome, c.faults, 1); got.Description != c.want || got.Faults == nil {
			t.Errorf("got %#v, want %q", got, c.want)
		}
	}
}
