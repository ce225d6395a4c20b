package tableplot

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
)

// chooseAxis decides what changes along a curve, what the x axis shows, and whether it is logarithmic.
func (l *layout) chooseAxis() error {
	chosen := l.style.XColumn
	l.axis = l.naturalAxis()
	// A value on the x axis moves with the natural axis, if the table has one.
	if l.distinct[chosen] != nil || chosen != "" && len(l.distinct[l.axis]) < 2 {
		l.axis = chosen
	}
	if l.axis == "" {
		return errors.New("no column is named t or N, so there is no axis; name one with --x")
	}

	l.xColumn = cmp.Or(chosen, l.axis)
	if l.cellsOf(l.xColumn)[""] {
		l.notes = append(l.notes, fmt.Sprintf("the rows whose %.40q is empty are not drawn", l.xColumn))
	}
	l.partsOfN[l.axis] = nil
	l.distinct[l.axis] = l.cellsOf(l.axis)
	switch {
	case l.shiftsTime() || l.showsLevels():
	case l.style.X != "":
		l.log = l.style.X == Log
	default:
		l.log = l.xColumn == "t" && l.style.LogTimes || spreadGeometrically(l.cellsOf(l.xColumn))
	}
	return nil
}

// isParametric reports whether the x axis shows a value or a user's own column, where references have no place.
func (l *layout) isParametric() bool { return l.role(l.xColumn) != Parameter }

// naturalAxis is the parameter with the most values, but those of the model need a clear lead over any but parts of N.
func (l *layout) naturalAxis() string {
	if l.distinct["s"] != nil {
		return "s"
	}
	axis := ""
	most := -1
	for _, name := range slices.Concat(columns.axes, columns.modelAxes) {
		count := len(l.distinct[name])
		if l.distinct[name][infinity] {
			count--
		}
		lead := 1
		if slices.Contains(columns.modelAxes, name) && most > 1 && l.partsOfN[axis] == nil {
			lead = 3
		}
		// A row with an empty cell would have no place on the axis.
		if l.distinct[name] != nil && !l.distinct[name][""] && count > lead*most {
			axis = name
			most = count
		}
	}

	if axis == "index" && len(l.distinct["sector"]) > 1 {
		return "sector"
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
	low := logs[0]
	median := logs[(len(logs)-1)/2]
	high := logs[len(logs)-1]
	// The median must lie nearer to the geometric middle of the range than to the arithmetic one, about half the top.
	const leastDecades = 1.5
	geometric := (low + high) / 2
	arithmetic := high - math.Log10(2)
	return high-low >= leastDecades && median-geometric < arithmetic-median
}
