package tableplot

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/internal/quantity"
	"github.com/bsyk-exact/bsyk/observables"
)

// layout gives each column of a table its role, and each row its series.
type layout struct {
	style              Style
	digits             int
	columns            []string
	rows               []row
	parameters, values []string
	kind               *quantity.Kind                // nil if the table is not that of an evolving observable
	distinct           map[string]map[string]bool    // the cells of each parameter
	partsOfN           map[string]map[sizeAtN]string // the spelling of sizes that move with N, unless they are the axis
	axis               string
	log                bool
	series             []*series
	anchors            map[Scale]anchors // those already looked for
}

// series is the rows that differ only in the axis column.
type series struct {
	setting map[string]string
	rows    []row // by rising x
}

// row has a cell for each column.
type row []string

func newLayout(t table.Table, digits int, style Style) (*layout, error) {
	l := &layout{style: style, digits: digits, columns: t.Columns, kind: kindOf(t.Columns),
		distinct: map[string]map[string]bool{}, partsOfN: map[string]map[sizeAtN]string{}, anchors: map[Scale]anchors{}}
	for _, name := range t.Columns {
		if isValue(name) {
			l.values = append(l.values, name)
		} else {
			l.parameters, l.distinct[name] = append(l.parameters, name), map[string]bool{}
		}
	}
	if style.ScaleByN && l.distinct["N"] == nil {
		return nil, errors.New("--scale-by-n: the table has no column N")
	}
	for cells := range t.Rows {
		l.rows = append(l.rows, cells)
		for _, name := range l.parameters {
			l.distinct[name][l.cell(cells, name)] = true
		}
	}
	cells := maps.Clone(l.distinct)
	for _, name := range columns.sizes {
		if parts := l.findPartsOfN(name); parts != nil {
			l.partsOfN[name], l.distinct[name] = parts, map[string]bool{}
			for _, part := range parts {
				l.distinct[name][part] = true
			}
		}
	}
	l.axis = l.naturalAxis()
	l.partsOfN[l.axis], l.distinct[l.axis] = nil, cells[l.axis]
	l.log = style.X == Log || style.X == "" && (l.axis == "t" && style.LogTimes || spreadGeometrically(l.distinct[l.axis]))
	l.log = l.log && !l.shiftsTime() && !l.showsLevels()
	l.split()
	return l, nil
}

// kindOf finds the observable whose label and first value a table has.
func kindOf(names []string) *quantity.Kind {
	lacks := func(name string) bool { return !slices.Contains(names, name) }
	for _, kind := range quantity.Kinds() {
		if !slices.ContainsFunc(append(quantity.Names(kind.Label.Columns), "N", "t", kind.Values[0].Name), lacks) && lacks("limit") {
			return kind
		}
	}
	return nil
}

func (l *layout) cell(r row, column string) string {
	if i := slices.Index(l.columns, column); i >= 0 {
		return r[i]
	}
	return ""
}

func (l *layout) integer(r row, column string) int {
	number, _ := strconv.Atoi(l.cell(r, column))
	return number
}

// model has neither q nor a mix if a setting is not valid.
func (l *layout) model(r row) observables.Model {
	model := observables.Model{N: l.integer(r, "N"), Q: l.integer(r, "q")}
	for _, option := range quantity.ModelOptions {
		if text := l.cell(r, option.Name); text != "" && option.Set(&model, text) != nil {
			return observables.Model{}
		}
	}
	return model
}

// naturalAxis is the parameter with the most values, but N and q need a clear lead over any but parts of N.
func (l *layout) naturalAxis() string {
	if l.distinct["s"] != nil {
		return "s"
	}
	axis, most := "", -1
	for _, name := range columns.axes {
		count := len(l.distinct[name])
		if l.distinct[name][infinity] {
			count--
		}
		lead := 1
		if (name == "N" || name == "q") && most > 1 && l.partsOfN[axis] == nil {
			lead = 3
		}
		if l.distinct[name] != nil && count > lead*most {
			axis, most = name, count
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
	low, median, high := logs[0], logs[(len(logs)-1)/2], logs[len(logs)-1]
	return high-low >= 1.5 && median-(low+high)/2 < high-math.Log10(2)-median
}

// split sorts the rows into series. The levels of a sector stay in one.
func (l *layout) split() {
	byKey := map[string]*series{}
	others := slices.DeleteFunc(slices.Clone(l.parameters), func(name string) bool { return name == l.axis || name == "index" && l.showsLevels() })
	key := make([]string, len(others))
	for _, r := range l.rows {
		if l.cell(r, "probability") == "0" { // every other size is forbidden, and would break the line
			continue
		}
		for i, name := range others {
			if key[i] = l.cell(r, name); l.partsOfN[name] != nil {
				key[i] = l.partsOfN[name][l.sizeIn(r, name)]
			}
		}
		s := byKey[strings.Join(key, ",")]
		if s == nil {
			s = &series{setting: map[string]string{}}
			for i, name := range others {
				s.setting[name] = key[i]
			}
			byKey[strings.Join(key, ",")], l.series = s, append(l.series, s)
		}
		s.rows = append(s.rows, r)
	}
	places := map[string]float64{}
	for cell := range l.distinct[l.axis] {
		places[cell] = chart.Parse(cell).Log10()
	}
	for _, s := range l.series {
		slices.SortStableFunc(s.rows, func(a, b row) int { return cmp.Compare(places[l.cell(a, l.axis)], places[l.cell(b, l.axis)]) })
	}
}

// describe lists the parameters that tell series apart, or else those that they share.
func (l *layout) describe(s *series, varying bool) string {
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
		if ok && value != "" && varies == varying {
			settings = append(settings, Setting(name, value))
		}
	}
	return strings.Join(settings, ",  ")
}
