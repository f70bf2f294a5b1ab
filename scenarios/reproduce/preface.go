package reproduce

import (
	_ "embed"
	"encoding/csv"
	"fmt"
	"strconv"
	"strings"

	"github.com/upset/upset/scenarios"
	"github.com/upset/upset/scenarios/sweep"
)

var (
	//go:embed sweeps/preface.yaml
	prefaceSets string
	//go:embed published/preface-fig5.csv
	prefaceFig5Data string
	//go:embed published/preface-fig6.csv
	prefaceFig6Data string
)

const (
	prefaceUtilization, prefaceTasks, prefaceRate, prefaceDesign = "generate.utilization", "generate.tasks", "faults.rate", "design"

	prefaceRates = "1e-7/h, 1e-6/h, 1e-5/h, 1e-4/h, 1e-3/h, 1e-2/h, 1e-1/h"
)

var prefaceExperiments = []Experiment{
	{Name: "preface-fig5", Description: "So et al., Figure 5: schedulable and reliable task sets under six methods", run: prefaceFig5{
		grid:    prefaceGrid{"0.1, 0.2, 0.3, 0.4, 0.5", "5, 10, 25, 50", prefaceRates},
		sampled: prefaceGrid{"0.3", "5", "1e-4/h, 1e-3/h, 1e-1/h"}, sample: 25,
	}.run},
	{Name: "preface-fig6", Description: "So et al., Figure 6: the mean utilization of PREFACE's designs", run: prefaceFig6{
		grid: prefaceGrid{"0.3, 0.4", "25, 50", prefaceRates}, sample: 25,
	}.run},
}

// prefaceGrid holds the values of the axes, as in a sweep file.
type prefaceGrid struct{ utilizations, tasks, rates string }

// file returns the sweep of the paper's task sets over the grid and some strategies.
func (g prefaceGrid) file(strategies string, simulate bool) string {
	return prefaceSets + fmt.Sprintf("sweep:\n  %s: [%s]\n  %s: [%s]\n  %s: [%s]\n  %s: [%s]\nsimulate: %t\n",
		prefaceUtilization, g.utilizations, prefaceTasks, g.tasks, prefaceDesign, strategies, prefaceRate, g.rates, simulate)
}

// prefacePlace is a point of the paper's figures.
type prefacePlace struct {
	utilization, tasks, rate float64
	strategy                 string
}

func prefacePlaceOf(v sweep.Values) prefacePlace {
	return prefacePlace{v.Number(prefaceUtilization), v.Number(prefaceTasks), v.Number(prefaceRate), v.Text(prefaceDesign)}
}

func (p prefacePlace) panel() string { return fmt.Sprintf("U = %g, n = %g", p.utilization, p.tasks) }

func (p prefacePlace) String() string {
	rate := strings.Replace(strconv.FormatFloat(p.rate, 'e', -1, 64), "e-0", "e-", 1)
	return fmt.Sprintf("%s, %s, %s/h", p.panel(), p.strategy, rate)
}

// readPrefaceData reads a table that has a column for each fault rate. Without a column
// of methods, the method is PREFACE.
func readPrefaceData(text string) (map[prefacePlace]*float64, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comment = '#'
	records, err := reader.ReadAll()
	if err != nil {
		return nil, err
	}
	number := func(text string) (x float64) {
		if err == nil {
			x, err = strconv.ParseFloat(text, 64)
		}
		return x
	}
	data, header := map[prefacePlace]*float64{}, records[0]
	for _, record := range records[1:] {
		place := prefacePlace{utilization: number(record[0]), tasks: number(record[1]), strategy: "preface"}
		for i := 2; i < len(header); i++ {
			if header[i] == "method" {
				place.strategy = strings.ReplaceAll(strings.ToLower(record[i]), "_", "-")
				continue
			}
			place.rate = number(header[i])
			data[place] = new(number(record[i]))
		}
	}
	return data, err
}

// eachPrefaceSet visits the sets of a point of a study that evaluates its own points.
func eachPrefaceSet(job sweep.Job, visit func(number int, set *scenarios.Scenario) error) error {
	s, err := scenarios.ReadOpen("preface", strings.NewReader(prefaceSets), job.Sets...)
	for i := 0; err == nil && i < s.Sets(); i++ {
		var set *scenarios.Scenario
		if set, err = s.Draw(job.SweepSeed, i); err == nil {
			err = visit(i, set)
		}
	}
	return err
}
