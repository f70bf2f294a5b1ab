package reproduce

import (
	"embed"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// statedFiles holds the numbers in the texts of Izosimov et al. and Ma et al., by label.
//
//go:embed published/izosimov-*.csv published/ma-*.csv
var statedFiles embed.FS

// publish writes an experiment's published values into its finished rows, and
// returns them by label. Each must find its row.
func publish(experiment string, rows []Row) (map[string]float64, error) {
	if i := slices.IndexFunc(rows, func(r Row) bool { return math.IsNaN(r.Reproduced) }); i >= 0 {
		return nil, fmt.Errorf("the run has no value for %q", rows[i].Label)
	}
	text, err := statedFiles.ReadFile("published/" + experiment + ".csv")
	if err != nil {
		return nil, err
	}
	reader := csv.NewReader(strings.NewReader(string(text)))
	reader.Comment = '#'
	records, err := reader.ReadAll()
	if err != nil {
		return nil, err
	}
	stated := map[string]float64{}
	for _, record := range records[1:] {
		value, err := strconv.ParseFloat(record[1], 64)
		if err != nil {
			return nil, err
		}
		i := slices.IndexFunc(rows, func(r Row) bool { return r.Label == record[0] })
		if i < 0 {
			return nil, fmt.Errorf("the run has no value for %q", record[0])
		}
		rows[i].Published, stated[record[0]] = &value, value
	}
	return stated, nil
}
