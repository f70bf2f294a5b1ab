package figure_test

import (
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/upset/upset/results/figure"
)

var galleryFolder = flag.String("gallery", "", "save a figure of each kind in this folder, to look at")

const hostile = `<b>&amp; "x" \input{a} $y_1$ (z) 制😀` + "\x00\xff"

func curve(name, group string, style figure.Style, xs []float64, y func(x float64) float64) figure.Series {
	s := figure.Series{Name: name, Group: group, Style: style}
	for _, x := range xs {
		s.Points = append(s.Points, figure.Point{X: x, Y: y(x), Low: 0.8 * y(x), High: 1.15 * y(x)})
	}
	return s
}

func single(x, y figure.Axis, series ...figure.Series) *figure.Figure {
	return &figure.Figure{X: x, Y: y, Panels: []figure.Panel{{Series: series}}}
}

func gallery() map[string]*figure.Figure {
	rates, loads := []float64{1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1}, []float64{0.1, 0.2, 0.3, 0.4, 0.5}
	rate, failure := figure.Axis{Label: "Fault rate λ₀ (1/µs)", Log: true}, figure.Axis{Label: "P(failure) ≤ 10⁻⁹ h⁻¹", Log: true}
	var deep, many, bars []figure.Series
	for _, n := range []float64{1, 4, 14} {
		group, y := fmt.Sprint(n, " copies"), func(x float64) float64 { return math.Pow(x, n) }
		deep = append(deep, curve(group+", formula", group, figure.Line, rates, y), curve(group+", simulated", group, figure.Points, rates, y))
	}
	for i := range 8 {
		many = append(many, curve(fmt.Sprint("scheme ", i), "", figure.LinePoints, loads, func(x float64) float64 { return math.Exp(-x * float64(i)) }))
		bars = append(bars, curve(fmt.Sprint("bar ", i), "", figure.Bars, []float64{0, 1, 2}, func(x float64) float64 { return 3 + x + float64(i) }))
	}
	multiples := &figure.Figure{Title: "Small multiples", X: figure.Axis{Label: "Utilization"}, Y: figure.Axis{Label: "Acceptance ratio", Max: 1.2}}
	for i := range 5 {
		multiples.Panels = append(multiples.Panels, figure.Panel{Title: fmt.Sprintf("n = %d, λ = 10⁻⁴", 5*i), Series: many[i : i+3]})
	}
	wide := *multiples
	wide.Wide = true
	edges := figure.Series{Name: hostile, Style: figure.LinePoints, Points: []figure.Point{
		{X: 1, Y: 2e-9, High: 5e-9}, {X: 2, Y: 3e-9, Low: 2e-9, High: math.Inf(1)}, {X: 3, Y: math.NaN()}, {X: 4, High: 4e-9},
		{X: 5}, {X: 6, Y: 6e-9, Limit: true}, {X: 7, Y: 1e-9},
	}}
	return map[string]*figure.Figure{
		"deep": single(rate, failure, deep...),
		"many": single(figure.Axis{Label: "Utilization"}, figure.Axis{Label: "One decade", Log: true, Min: 0.1, Max: 1}, many...),
		"bars": single(figure.Axis{Categories: []string{"first", "a second with a long name", "third"}}, figure.Axis{Label: "Energy (µJ)"}, bars...),
		"logbars": single(figure.Axis{Categories: []string{strings.Repeat("long", 30), "b", "c"}}, failure, bars[0], bars[5],
			curve("published", "bar 5", figure.Points, []float64{0, 1}, func(x float64) float64 { return 10 + x })),
		"multiples": multiples,
		"wide":      &wide,
		"edges":     single(figure.Axis{Label: hostile}, failure, edges),
		"one":       single(rate, figure.Axis{Label: "Linear"}, curve("only", "", figure.Points, rates[:1], func(float64) float64 { return 3e-12 })),
		"none":      {Title: "Nothing", X: rate, Y: failure},
		"own": {X: rate, Y: failure, Columns: 2, Wide: true, Panels: []figure.Panel{
			{Title: "shared", Series: deep[:2]},
			{Title: "its own", Series: deep[:2], Y: &figure.Axis{Label: "Cost"}},
		}},
	}
}

func TestSaveWritesThreeFiles(t *testing.T) {
	folder := t.TempDir()
	if err := gallery()["one"].Save(filepath.Join(folder, "a.b")); err != nil {
		t.Fatal(err)
	}
	if files, _ := filepath.Glob(filepath.Join(folder, "*")); len(files) != 3 || filepath.Base(files[0]) != "a.b.pdf" {
		t.Errorf("the folder holds %q", files)
	}
	if err := gallery()["one"].Save(filepath.Join(folder, "absent", "a")); err == nil {
		t.Error("no error for a folder that is not there")
	}
	if *galleryFolder == "" {
		return
	}
	for name, f := range gallery() {
		if err := f.Save(filepath.Join(*galleryFolder, name)); err != nil {
			t.Error(err)
		}
	}
}
