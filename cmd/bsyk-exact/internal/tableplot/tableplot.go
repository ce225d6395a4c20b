// Package tableplot decides how to draw a table of results: a panel for each value column, the natural axis,
// a curve for each setting of the remaining parameters, and the known references.
package tableplot

import (
	"context"
	"math"
	"slices"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
)

const (
	infinity  = "inf"
	fewPoints = 12 // a curve with no more shows its points
)

// Figure draws t, whose values are rounded to the given digits. It fails only if the table cannot have that style.
func Figure(ctx context.Context, t table.Table, digits int, style Style) (figure chart.Figure, err error) {
	if slices.Contains(t.Columns, FittedValue) {
		return fits(t, style)
	}
	l, err := newLayout(t, digits, style)
	if err != nil {
		return figure, err
	}
	if len(l.series) > 0 {
		figure.Title = l.describe(l.series[0], false)
	} else if HoldsTransitions(t.Columns) {
		figure.Title = "no transition was found"
	}

	var views []view
	for _, column := range l.values {
		v, err := l.chooseView(ctx, column)
		if err != nil {
			return figure, err
		}
		views = append(views, v)
	}
	references := l.references(ctx, views)
	figure.Notes = l.notes

	for _, v := range views {
		panel := l.panel(v, references[v.column])
		if v.column == "probability" && style.Y == "" { // one panel for the bulk and one for the tails
			panel.Y.Log = false
			figure.Panels = append(figure.Panels, panel)
			panel.Y.Log = true
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return style.Dress(figure)
}

func (l *layout) panel(v view, references []reference) chart.Panel {
	panel := chart.Panel{
		X: chart.Axis{Label: l.xLabel(), Log: l.log},
		Y: chart.Axis{Label: l.yLabel(v), Log: v.scale != Linear},
	}
	if l.showsLevels() {
		panel.X.Whole = true
		panel.Curves = l.levels(v)
		return panel
	}

	for _, s := range l.series {
		panel.Curves = append(panel.Curves, l.curves(s, v)...)
	}
	shows := func(y chart.Value) bool { return math.Abs(y.Log10()) < math.Inf(1) }
	showsAny := func(c chart.Curve) bool { return slices.ContainsFunc(c.Y, shows) }
	if panel.Y.Log && !slices.ContainsFunc(panel.Curves, showsAny) {
		panel.Title = "no value can be shown on this axis"
	}

	if v.anchors == nil { // a distance has no references
		for _, r := range references {
			panel.Curves = append(panel.Curves, l.place(r, v))
		}
	}
	return panel
}

// holdsOnlyOthers reports a row that belongs to other panels, as when a file has a block for each value.
func (l *layout) holdsOnlyOthers(r row, column string) bool {
	return l.cell(r, column) == "" && slices.ContainsFunc(l.columns, func(name string) bool {
		return l.role(name) != Parameter && l.cell(r, name) != ""
	})
}

// curves draws one value column of a series. An infinite time becomes a dotted line.
func (l *layout) curves(s *series, v view) []chart.Curve {
	label := l.describe(s, true)
	curve := chart.Curve{Label: label, Series: "series " + label}
	final := chart.Curve{Label: Setting("t", infinity), Series: curve.Series, Style: chart.Dotted}
	for _, r := range s.rows {
		if l.holdsOnlyOthers(r, v.column) {
			continue
		}
		y := l.scaledY(r, v.column, l.shown(r, v))
		if l.isParametric() || l.cell(r, l.axis) != infinity {
			curve.Add(l.scaledX(r, chart.Parse(l.cell(r, l.xColumn))), y)
		} else if v.scale != Plateau {
			final.Y = []chart.Value{y}
		}
	}

	switch {
	case s.setting["t"] == infinity && len(l.distinct["t"]) > 1:
		curve.Style = chart.Dotted
	case l.axis == "index" || HoldsTransitions(l.columns):
		curve.Style = chart.Points
	case len(curve.X) <= fewPoints:
		curve.Style = chart.LinePoints
	}
	return slices.DeleteFunc([]chart.Curve{curve, final}, func(c chart.Curve) bool { return c.Y == nil })
}
