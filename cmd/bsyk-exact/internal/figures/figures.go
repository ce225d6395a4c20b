// Package figures defines the data figures of arXiv:1908.00775 and three of our own, and computes them.
package figures

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/observables"
)

// Digits is what the data of a figure are computed to.
const Digits = 12

// Figure is a definition, not yet computed.
type Figure struct {
	Name    string
	panels  []panel
	columns int // of panels; 0 leaves it to the chart
	// limits, if set, computes more curves for each panel, whose samples cannot be listed in advance.
	limits         func(context.Context) ([][]curve, error)
	cancellationAt []int // if set, the figure is Cancellation at these N, and has no panels
}

type panel struct {
	title  string
	x, y   chart.Axis
	curves []curve
}

// source is where the values of a curve come from: one of these constants, or an observables.Limit.
type source string

const (
	solver     source = "solver"
	haar       source = "haar"
	ansatz     source = "ansatz"
	density    source = "density"
	transition source = "transition"
)

// curve shows one quantity at some samples.
type curve struct {
	label    string
	colour   int // from 1; 0 is black
	style    chart.Style
	source   source
	quantity string
	samples  []sample
	x        func(sample) float64
	y        func(sample, float64) float64 // nil shows the value itself
	// derivative is 1 or 2 to draw that derivative of y by x.
	derivative int
	values     []string  // of the samples, for a source that has computed them already
	heights    []float64 // if set, the y of each sample of a line that shows no value
}

// subject is an observable of a model.
type subject struct {
	model      observables.Model
	observable observables.Observable
}

type sample struct {
	subject
	time observables.Time
}

// Data holds the values of the solver at every sample.
type Data map[sample][]string

// place is where the solver puts each quantity among the values of its observable.
var place = map[string]int{"S_AC": 0, "S_AD": 1, "I3": 2, "F": 0, "rescaled_log": 1}

// Queries lists what the figures need of the solver, each observable of each model once.
func Queries(figures []Figure) (queries []observables.Query) {
	index := map[subject]int{}
	seen := map[sample]bool{}
	for _, f := range figures {
		for _, p := range f.panels {
			for _, c := range p.curves {
				for _, s := range c.samples {
					if c.source != solver || seen[s] {
						continue
					}
					if _, ok := index[s.subject]; !ok {
						index[s.subject] = len(queries)
						queries = append(queries, observables.Query{Model: s.model, Observable: s.observable})
					}
					query := &queries[index[s.subject]]
					seen[s] = true
					query.Times = append(query.Times, s.time)
				}
			}
		}
	}
	return queries
}

// Compute answers the queries of the figures.
func Compute(ctx context.Context, figures []Figure, options observables.Options) (Data, error) {
	data := Data{}
	queries := Queries(figures)
	if len(queries) == 0 {
		return data, nil
	}
	options.Digits = Digits
	result, err := observables.Compute(ctx, queries, options)
	if err != nil {
		return nil, err
	}

	for i, query := range queries {
		for j, t := range query.Times {
			data[sample{subject{query.Model, query.Observable}, t}] = result.Values[i][j]
		}
	}
	return data, nil
}

var columns = []string{"panel", "source", "N", "q", "lbar", "p", "n", "m", "t", "quantity", "value", "x", "y"}

// Build returns the picture and its table, given data from Compute.
func (f Figure) Build(ctx context.Context, data Data) (chart.Figure, table.Table, error) {
	if f.cancellationAt != nil {
		return Cancellation(ctx, f.cancellationAt)
	}
	limits := make([][]curve, len(f.panels))
	if f.limits != nil {
		var err error
		if limits, err = f.limits(ctx); err != nil {
			return chart.Figure{}, table.Table{}, fmt.Errorf("figure %s: %w", f.Name, err)
		}
	}

	picture := chart.Figure{Columns: f.columns}
	var rows [][]string
	for i, p := range f.panels {
		letter := string(rune('a' + i))
		drawn := chart.Panel{Title: p.title, X: p.x, Y: p.y}
		if len(f.panels) > 1 {
			drawn.Title = "(" + letter + ")  " + p.title
		}
		for _, c := range slices.Concat(p.curves, limits[i]) {
			line, values, err := c.trace(ctx, data)
			if err != nil {
				return picture, table.Table{}, fmt.Errorf("figure %s: %w", f.Name, err)
			}
			for k, s := range c.samples {
				point := []string{c.quantity, values[k], coordinate(line.X[k]), coordinate(line.Y[k])}
				rows = append(rows, slices.Concat([]string{letter, string(c.source)}, c.cells(s), point))
			}
			drawn.Curves = append(drawn.Curves, line)
		}
		picture.Panels = append(picture.Panels, drawn)
	}
	return picture, table.Table{Columns: columns, Rows: slices.Values(rows)}, nil
}

// trace returns the curve as it is drawn, and the value behind each point.
func (c curve) trace(ctx context.Context, data Data) (line chart.Curve, values []string, err error) {
	var xs, ys []float64
	for k, s := range c.samples {
		value, err := c.value(ctx, k, data)
		if err != nil {
			return line, nil, err
		}
		y := chart.Parse(value).Float()
		if c.y != nil {
			y = c.y(s, y)
		}
		values = append(values, value)
		xs = append(xs, c.x(s))
		ys = append(ys, y)
	}
	if c.heights != nil {
		ys = c.heights
	}
	if c.derivative > 0 {
		ys = differentiate(xs, ys, c.derivative)
	}

	line = chart.Curve{Label: c.label, Style: c.style, X: chart.Floats(xs...), Y: chart.Floats(ys...)}
	if c.colour > 0 {
		line.Series = strconv.Itoa(c.colour)
	}
	return line, values, nil
}

func coordinate(x chart.Value) string {
	return strings.Replace(strconv.FormatFloat(x.Float()+0, 'g', 8, 64), "-Inf", "-inf", 1)
}

func (s subject) lbar() int {
	region, _ := s.observable.(observables.Bipartition)
	return region.Lbar
}

// value is the quantity at sample k. It is empty for an ansatz, a formula that the curve's y computes by itself.
func (c curve) value(ctx context.Context, k int, data Data) (string, error) {
	s := c.samples[k]
	switch c.source {
	case density, transition:
		return c.values[k], nil
	case solver:
		return data[s][place[c.quantity]], nil
	case ansatz:
		return "", nil
	case haar:
		values, err := observables.Haar(ctx, s.model.N, s.lbar(), observables.Unitary, Digits)
		if err != nil {
			return "", err
		}
		return values[place[c.quantity]], nil
	}

	query := observables.LimitQuery{Limit: observables.Limit(c.source), Model: s.model, Lbar: s.lbar(), Time: s.time}
	return observables.LargeN(ctx, query, Digits)
}

// cells spells N, q, lbar, p, n, m and t, and leaves empty those that the value does not depend on.
func (c curve) cells(s sample) []string {
	n := strconv.Itoa(s.model.N)
	q := strconv.Itoa(s.model.Q)
	t := s.time.String()
	switch c.source {
	case solver, source(observables.LimitScaling):
	case haar:
		q = ""
		t = ""
	case density, transition:
		return []string{"", q, "N/2", "", "", "", t}
	default:
		n = ""
	}

	if o, ok := s.observable.(observables.OTOC); ok {
		return []string{n, q, "", strconv.Itoa(o.P), strconv.Itoa(o.N), strconv.Itoa(o.M), t}
	}
	return []string{n, q, strconv.Itoa(s.lbar()), "", "", "", t}
}
