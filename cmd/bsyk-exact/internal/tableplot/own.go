package tableplot

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
)

// checkNumbers refuses text in a user's own column that is to be drawn. Empty cells and NaN leave gaps.
func (l *layout) checkNumbers(column string) error {
	if l.role(column) != Unknown {
		return nil
	}
	for _, r := range l.rows {
		cell := l.cell(r, column)
		if cell != "" && !strings.EqualFold(cell, "nan") && math.IsNaN(chart.Parse(cell).Float()) {
			return fmt.Errorf("the column %.40q holds %.40q, which is no number; choose the columns with --y",
				column, cell)
		}
	}
	return nil
}

// placeOwnColumns decides what becomes of the user's own columns that get no panel. One that tells apart rows with
// equal parameters, such as a seed, is a parameter too: its rows would otherwise join into a sawtooth.
func (l *layout) placeOwnColumns() {
	for _, name := range l.columns {
		if l.role(name) != Unknown || slices.Contains(l.values, name) || name == l.style.XColumn {
			continue
		}
		keys := l.parameters
		if l.style.XColumn != "" {
			keys = append(slices.Clip(keys), l.style.XColumn)
		}
		repeats := l.countSettings([]string{name}) <= len(l.rows)/2
		if repeats && l.countSettings(append(slices.Clip(keys), name)) > l.countSettings(keys) {
			l.parameters = append(l.parameters, name)
		} else if l.style.YColumns == nil {
			l.notes = append(l.notes, fmt.Sprintf("the column %.40q is not drawn; name it in --y to draw it", name))
		}
	}
}

// countSettings counts the rows that differ in some columns.
func (l *layout) countSettings(names []string) int {
	seen := map[string]bool{}
	cells := make([]string, len(names))
	for _, r := range l.rows {
		for i, name := range names {
			cells[i] = l.cell(r, name)
		}
		seen[strings.Join(cells, "\x00")] = true
	}
	return len(seen)
}
