package tableplot

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
)

// view is how a panel shows a value column.
type view struct {
	column, label string
	scale         Scale
	anchors       map[string]row // for a distance, the rows that it is measured from
}

// shown is what the view draws for a row.
func (l *layout) shown(r row, v view) chart.Value {
	cell := l.cell(r, v.column)
	switch {
	case v.anchors != nil:
		anchor := v.anchors[l.anchorKey(r)]
		if anchor != nil {
			return distance(cell, l.cell(anchor, v.column), l.digits)
		}
		return chart.Float(math.NaN())
	case v.scale == Log:
		return chart.Parse(cell).Abs()
	}
	return chart.Parse(cell)
}

// chooseView follows the style. Left to itself it is linear, unless that would hide what the digits hold.
func (l *layout) chooseView(ctx context.Context, column string) (view, error) {
	switch scale := l.style.Y; scale {
	case Linear, Log:
		return l.plainView(column, scale), nil
	case Plateau, Start:
		v, err := l.distanceView(ctx, column, scale)
		if err != nil {
			err = fmt.Errorf("--y-axis %s: %w", scale, err)
		}
		return v, err
	}

	const manyDecades, beyondFloat = 3, 300
	relabelled := l.style.YLabels != nil // the label of a user would not tell of a magnitude or a distance
	low, high := l.magnitudes(column)
	if high < -beyondFloat && high > math.Inf(-1) || high > beyondFloat ||
		high-low > manyDecades && (columns.values[column].SpansDecades || high < -manyDecades) {
		v := l.plainView(column, Log)
		if !relabelled || v.label == Symbol(column) {
			return v, nil
		}
	}

	for _, scale := range []Scale{Plateau, Start} {
		if relabelled || l.axis != "t" || !l.looksFlat(column, scale) {
			continue
		}
		v, err := l.distanceView(ctx, column, scale)
		if err == nil && l.unfolds(v) {
			return v, nil
		}
	}
	return l.plainView(column, Linear), nil
}

func (l *layout) plainView(column string, scale Scale) view {
	v := view{column: column, label: Symbol(column), scale: scale}
	isNegative := func(r row) bool {
		return math.IsNaN(chart.Parse(l.cell(r, column)).Log10()) && l.cell(r, column) != ""
	}
	hasNegative := func(s *series) bool { return slices.ContainsFunc(s.rows, isNegative) }
	if scale == Log && slices.ContainsFunc(l.series, hasNegative) {
		v.label = "|" + v.label + "|"
	}
	return v
}

func (l *layout) distanceView(ctx context.Context, column string, scale Scale) (view, error) {
	found := l.findAnchors(ctx, scale)
	v := view{column: column, scale: scale, anchors: found.rows}
	at := strings.Replace(anchorTimes[scale], infinity, "∞", 1)
	v.label = "|" + Symbol(column) + " − " + Symbol(column) + "(" + at + ")|"
	if strings.Contains(Symbol(column), " ") { // words would be too long twice over
		v.label = "|" + Symbol(column) + " − its " + string(scale) + "|"
	}
	allZero := found.err == nil
	for _, anchor := range found.rows {
		if l.role(column) != Value && l.cell(anchor, column) == "" {
			return v, fmt.Errorf("the column %.40q needs values of its own at t = %s", column, anchorTimes[scale])
		}
		allZero = allZero && math.IsInf(chart.Parse(l.cell(anchor, column)).Log10(), -1)
	}

	if allZero {
		v.label = l.plainView(column, Log).label
	}
	return v, found.err
}

// magnitudes returns the least and the greatest log10|value| of a column, leaving out 0 and infinity.
func (l *layout) magnitudes(column string) (low, high float64) {
	low = math.Inf(1)
	high = math.Inf(-1)
	for _, s := range l.series {
		for _, r := range s.rows {
			log := chart.Parse(l.cell(r, column)).Abs().Log10()
			if math.Abs(log) < math.Inf(1) {
				low = min(low, log)
				high = max(high, log)
			}
		}
	}
	return low, high
}

// A curve is flat to the eye if flatShare of its points are within flatHeight of one value, relative to its size.
const flatShare, flatHeight = 0.85, 1e-3

// finite leaves out t = inf from a series against time, and the rows with no value in a column.
func (l *layout) finite(s *series, column string) []row {
	return slices.DeleteFunc(slices.Clone(s.rows), func(r row) bool {
		return l.cell(r, "t") == infinity || math.IsNaN(chart.Parse(l.cell(r, column)).Float())
	})
}

// isFlat reports whether most rows have a small gap.
func (l *layout) isFlat(rows []row, column string, gap func(row) float64) bool {
	size := 0.0
	flat := 0
	for _, r := range rows {
		size = max(size, chart.Parse(l.cell(r, column)).Abs().Float())
	}
	for _, r := range rows {
		if !(gap(r) > flatHeight*size) {
			flat++
		}
	}
	return float64(flat) >= flatShare*float64(len(rows))
}

// looksFlat reports whether every curve stays near its last value, or for Start its first. It costs no computation.
func (l *layout) looksFlat(column string, scale Scale) bool {
	const leastPoints = 3
	return !slices.ContainsFunc(l.series, func(s *series) bool {
		rows := l.finite(s, column)
		if len(rows) < leastPoints {
			return true
		}
		end := rows[len(rows)-1]
		if scale == Start {
			end = rows[0]
		}
		value := func(r row) float64 { return chart.Parse(l.cell(r, column)).Float() }
		return !l.isFlat(rows, column, func(r row) float64 { return math.Abs(value(r) - value(end)) })
	})
}

// unfolds reports whether every curve lies at its anchor, and the digits resolve the distance at several points.
func (l *layout) unfolds(v view) bool {
	resolved := 0
	for _, s := range l.series {
		rows := l.finite(s, v.column)
		if !l.isFlat(rows, v.column, func(r row) float64 { return l.shown(r, v).Float() }) {
			return false
		}
		for _, r := range rows {
			if l.shown(r, v).Log10() > math.Inf(-1) {
				resolved++
			}
		}
	}
	return resolved > len(l.series)
}
