package results_test

import (
	"encoding/csv"
	"strings"
	"testing"

	"github.com/upset/upset/results"
)

func TestCSV(t *testing.T) { golden(t, "rows.csv", written(t, pump().WriteCSV)) }

func TestCSVKeepsNamesAsText(t *testing.T) {
	for name, want := range map[string]string{
		"=1+1": "'=1+1", "+x": "'+x", "-x": "'-x", "@x": "'@x", "  =x": "'  =x", "\tx": "'\tx",
		"a=b": "a=b", `a,"b"`: `a,"b"`, "制御": "制御", "": "",
	} {
		report := results.Report{Partial: true, Rows: []results.Row{{Key: results.Key{Name: name}, Source: name, Value: 1.0 / 3}}}
		records, err := csv.NewReader(strings.NewReader(written(t, report.WriteCSV))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		if got := records[1]; got[1] != want || got[3] != want || got[4] != "0.3333333333333333" || got[14] != "true" {
			t.Errorf("%q is written as %q", name, got)
		}
	}
}
