package figures

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/observables"
	"github.com/bsyk-exact/bsyk/validation"
)

var (
	symbolMaxEntropy = "(" + symbol("N") + "/2) ln 2"
	titleOfHalves    = setting("q", interacting) + ",  " + symbol("lbar") + " = " + symbol("N") + "/2"
)

func entropiesInTime(name string, q int, sizes []int, stop float64) Figure {
	const lbar = 10
	curves := func(quantity string, y func(sample, float64) float64) []curve {
		return family(sizes, func(n int) curve {
			return inTime(n, q, observables.Bipartition{Lbar: lbar}, quantity, 0, stop).showing(y)
		})
	}
	title := setting("q", q) + ",  " + setting("lbar", lbar)
	direct := curves("S_AC", nil)
	limit := direct[0].reference(source(observables.LimitEntropy), largeN)
	crossed := curves("S_AD", func(s sample, v float64) float64 { return v - s.maxEntropy() })
	return Figure{Name: name, panels: []panel{
		{title, timeAxis, axis(symbol("S_AC")), append(direct, limit)},
		{title, timeAxis, axis(symbol("S_AD") + " − " + symbolMaxEntropy), crossed},
		{title, timeAxis, axis(symbol("I3")), curves("I3", nil)},
	}}
}

// sweep shows an entropy against lbar at several times.
func sweep(n, q int, quantity string, times ...float64) panel {
	return panel{setting("q", q) + ",  " + setting("N", n), lbarAxis, axis(symbol(quantity)),
		family(times, func(t float64) curve { return bySize(n, q, quantity, t) })}
}

func (p panel) withHaar(style chart.Style) panel {
	p.curves = append(p.curves, p.curves[0].reference(haar, "Haar").drawn(style))
	return p
}

// entropiesBySize takes four sizes, the paper's 50, 100, 200 and 400.
func entropiesBySize(sizes []int) Figure {
	times := []float64{0, 0.4, 1, 2, 4, 6, 15}
	return Figure{Name: "entropy-size", panels: []panel{
		sweep(sizes[2], interacting, "S_AC", times...).withHaar(chart.Dashed),
		{setting("q", interacting) + ",  " + setting("t", 1), lbarAxis, axis(symbol("S_AC")),
			family(sizes, func(n int) curve { return bySize(n, interacting, "S_AC", 1).named(setting("N", n)) })},
		sweep(sizes[3], interacting, "I3", times...).withHaar(chart.Dashed),
	}}
}

func crossedEntropy(n int) Figure {
	return Figure{Name: "crossed-entropy", panels: []panel{
		sweep(n, interacting, "S_AD", 0, 0.2, 0.4, 1),
		sweep(n, interacting, "S_AD", 2, 4, 6, 15).withHaar(chart.Dashed),
	}}
}

func freeEntropiesBySize(n int) Figure {
	times := []float64{0, 0.05, 0.1, 0.2, 0.5, 2}
	return Figure{Name: "free-entropy-size", panels: []panel{
		sweep(n, free, "S_AC", times...).withHaar(chart.Dotted),
		sweep(n, free, "S_AD", times...).withHaar(chart.Dotted),
	}}
}

func equalBipartition(sizes []int) Figure {
	f := Figure{Name: "equal-bipartition"}
	for _, quantity := range []string{"S_AC", "S_AD", "I3"} {
		curves := family(sizes, func(n int) curve {
			return inTime(n, interacting, observables.Bipartition{Lbar: n / 2}, quantity, 0, 12).
				showing(func(s sample, v float64) float64 { return v / s.maxEntropy() })
		})
		level := curves[len(curves)-1].reference(haar, "Haar,  "+setting("N", last(sizes)))
		level.samples = []sample{level.samples[0], level.samples[len(level.samples)-1]}
		y := axis(symbol(quantity) + " / [" + symbolMaxEntropy + "]")
		f.panels = append(f.panels, panel{title: titleOfHalves, x: timeAxis, y: y, curves: append(curves, level)})
	}
	return f
}

// Cancellation measures the correct digits of the paper's modes at each N, and draws and tabulates them.
func Cancellation(ctx context.Context, sizes []int) (chart.Figure, table.Table, error) {
	measured, err := validation.Cancellation(ctx, sizes)
	count := func(digits float64) string { return strconv.FormatFloat(digits, 'f', 1, 64) }
	var rows [][]string
	for _, row := range measured {
		rows = append(rows, []string{
			strconv.Itoa(row.N), row.Entropy, count(row.BModes), count(row.CModes), count(row.Solver), row.Reference,
		})
	}

	counts := table.Table{Columns: CancellationColumns, Rows: slices.Values(rows)}
	return DrawCancellation(counts), counts, err
}

// CancellationColumns are those of the table of Cancellation.
var CancellationColumns = []string{"N", "entropy", "b_modes", "c_modes", "solver", "reference"}

// DrawCancellation draws a table of Cancellation.
func DrawCancellation(counts table.Table) (picture chart.Figure) {
	byN := func(a, b []string) int { return cmp.Compare(chart.Parse(a[0]).Float(), chart.Parse(b[0]).Float()) }
	rows := slices.SortedFunc(counts.Rows, byN)
	where := " at " + symbol("lbar") + " = " + symbol("N") + "/2,  " + setting("t", 4)

	for i, entropy := range []string{"S_AC", "S_AD"} {
		curves := []chart.Curve{
			{Label: "b-modes, float64", Style: chart.LinePoints},
			{Label: "c-modes, float64", Style: chart.LinePoints},
			{Label: "this solver, asked for 50", Style: chart.LinePoints},
		}
		for _, row := range rows {
			if row[1] != entropy {
				continue
			}
			for j, digits := range row[2:5] { // the columns b_modes, c_modes and solver
				curves[j].Add(chart.Parse(row[0]), chart.Parse(digits))
			}
		}
		picture.Panels = append(picture.Panels, chart.Panel{
			Title:  []string{"(a)  ", "(b)  "}[i] + symbol(entropy) + where,
			X:      axis(symbol("N")),
			Y:      chart.Axis{Label: "correct digits", Min: -2, Max: 54},
			Curves: curves,
		})
	}
	return picture
}
