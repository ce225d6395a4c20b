// Package tableplot decides how to draw a table of results: a panel for each value column, the natural axis,
// a curve for each setting of the remaining parameters, and the known references.
package tableplot

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
)

const (
	infinity  = "inf"
	half      = "half"
	fewPoints = 12 // a curve with no more shows its points
)

// layout gives each column of a table its role.
type layout struct {
	table      table.Table
	parameters []string
	distinct   map[string]map[string]bool // the cells of each parameter
	axis       string
	log        bool
	digits     int // of the references
}

// series is the rows that differ only in the axis column.
type series struct {
	setting map[string]string
	rows    []row // by rising x
}

type row struct {
	cell   string // of the axis column
	x      chart.Value
	values []chart.Value
}

// Figure draws t, whose values are rounded to the given digits. If logTime is set, an axis of times is logarithmic.
func Figure(ctx context.Context, t table.Table, digits int, logTime bool) chart.Figure {
	l := newLayout(t)
	l.digits = min(digits, visibleDigits)
	l.log = l.axis == "t" && logTime || spreadGeometrically(l.distinct[l.axis])
	values := slices.DeleteFunc(slices.Clone(t.Columns), func(name string) bool { return !isValue(name) })
	all := l.split(values)
	figure := chart.Figure{}
	if len(all) > 0 {
		figure.Title = l.describe(all[0], false)
	}
	references := l.references(ctx, all)
	for i, name := range values {
		panel := chart.Panel{X: chart.Axis{Label: Symbol(l.axis), Log: l.log}, Y: chart.Axis{Label: Symbol(name)}}
		for _, s := range all {
			panel.Curves = append(panel.Curves, l.curves(s, i)...)
		}
		panel.Y.Log = columns.values[name].SpansDecades && decades(panel.Curves) > 3
		panel.Curves = append(panel.Curves, references[name]...)
		figure.Panels = append(figure.Panels, panel)
		if name == "probability" { // one panel for the bulk and one for the tails
			panel.Y.Log = true
			figure.Panels = append(figure.Panels, panel)
		}
	}
	return figure
}

func newLayout(t table.Table) layout {
	l := layout{table: t, distinct: map[string]map[string]bool{}}
	for _, name := range t.Columns {
		if !isValue(name) {
			l.parameters, l.distinct[name] = append(l.parameters, name), map[string]bool{}
		}
	}
	halves := slices.Clone(columns.sizes)
	for cells := range t.Rows {
		for _, name := range l.parameters {
			l.distinct[name][l.cell(cells, name)] = true
		}
		n, _ := strconv.Atoi(l.cell(cells, "N"))
		halves = slices.DeleteFunc(halves, func(name string) bool { return l.cell(cells, name) != strconv.Itoa(n/2) })
	}
	for _, name := range halves {
		if len(l.distinct[name]) > 1 { // it varies only because N does
			l.distinct[name] = map[string]bool{half: true}
		}
	}
	l.axis = l.naturalAxis()
	return l
}

func (l layout) cell(cells []string, column string) string {
	if i := slices.Index(l.table.Columns, column); i >= 0 {
		return cells[i]
	}
	return ""
}

// naturalAxis is the parameter with the most values, but N needs a clear lead.
func (l layout) naturalAxis() string {
	if l.distinct["s"] != nil {
		return "s"
	}
	axis, most := "", -1
	for _, name := range columns.axes {
		count := len(l.distinct[name])
		if l.distinct[name][infinity] {
			count--
		}
		if name == "N" && most > 1 {
			count /= 3
		}
		if l.distinct[name] != nil && count > most {
			axis, most = name, count
		}
	}
	return axis
}

// spreadGeometrically reports whether positive numbers cover a wide range, more evenly in their logarithms.
func spreadGeometrically(cells map[string]bool) bool {
	var logs []float64
	for cell := range cells {
		if cell != infinity {
			logs = append(logs, chart.Parse(cell).Log10())
		}
	}
	slices.Sort(logs)
	if len(logs) < 3 || math.IsInf(logs[0], 0) {
		return false
	}
	low, median, high := logs[0], logs[(len(logs)-1)/2], logs[len(logs)-1]
	return high-low >= 1.5 && median-(low+high)/2 < high-math.Log10(2)-median
}

func (l layout) split(values []string) (all []*series) {
	byKey := map[string]*series{}
	others := slices.DeleteFunc(slices.Clone(l.parameters), func(name string) bool { return name == l.axis })
	key := make([]string, len(others))
	for cells := range l.table.Rows {
		if l.cell(cells, "probability") == "0" { // every other size is forbidden, and would break the line
			continue
		}
		for i, name := range others {
			if key[i] = l.cell(cells, name); l.distinct[name][half] {
				key[i] = half
			}
		}
		s := byKey[strings.Join(key, ",")]
		if s == nil {
			s = &series{setting: map[string]string{}}
			for i, name := range others {
				s.setting[name] = key[i]
			}
			byKey[strings.Join(key, ",")], all = s, append(all, s)
		}
		r := row{cell: l.cell(cells, l.axis), x: chart.Parse(l.cell(cells, l.axis))}
		for _, name := range values {
			r.values = append(r.values, chart.Parse(l.cell(cells, name)))
		}
		s.rows = append(s.rows, r)
	}
	for _, s := range all {
		slices.SortFunc(s.rows, func(a, b row) int { return cmp.Compare(a.x.Log10(), b.x.Log10()) })
	}
	return all
}

// describe lists the parameters that tell series apart, or else those that they share.
func (l layout) describe(s *series, varying bool) string {
	var settings []string
	for _, name := range l.parameters {
		value, ok := s.setting[name]
		varies := len(l.distinct[name]) > 1
		if name == "n" || name == "m" {
			continue
		} else if name == "p" {
			name, value = "("+Symbol("p")+", "+Symbol("n")+", "+Symbol("m")+")", "("+value+", "+s.setting["n"]+", "+s.setting["m"]+")"
			varies = varies || len(l.distinct["n"]) > 1 || len(l.distinct["m"]) > 1
		}
		if ok && varies == varying {
			settings = append(settings, Setting(name, value))
		}
	}
	return strings.Join(settings, ",  ")
}

// curves draws one value column of a series. An infinite time becomes a dotted line.
func (l layout) curves(s *series, column int) []chart.Curve {
	label := l.describe(s, true)
	curve := chart.Curve{Label: label, Series: "series " + label}
	final := chart.Curve{Label: Setting("t", infinity), Series: curve.Series, Style: chart.Dotted}
	for _, r := range s.rows {
		if r.cell == infinity {
			final.Y = r.values[column : column+1]
		} else {
			curve.Add(r.x, r.values[column])
		}
	}
	switch {
	case s.setting["t"] == infinity && len(l.distinct["t"]) > 1:
		curve.Style = chart.Dotted
	case l.axis == "index":
		curve.Style = chart.Points
	case len(curve.X) <= fewPoints:
		curve.Style = chart.LinePoints
	}
	if final.Y == nil {
		return []chart.Curve{curve}
	}
	return []chart.Curve{curve, final}
}

// decades is how widely the positive values of the curves range.
func decades(curves []chart.Curve) float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, c := range curves {
		for _, y := range c.Y {
			if log := y.Log10(); log > math.Inf(-1) {
				low, high = min(low, log), max(high, log)
			}
		}
	}
	return high - low
}
