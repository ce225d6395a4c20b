package tableplot

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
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
	axis               string                        // the parameter that changes along a curve
	xColumn            string                        // the axis, unless the user has chosen a value
	notes              []string                      // what is left out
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
	l := &layout{
		style: style, digits: digits, columns: t.Columns, kind: kindOf(t.Columns),
		distinct: map[string]map[string]bool{},
		partsOfN: map[string]map[sizeAtN]string{},
		anchors:  map[Scale]anchors{},
	}
	for cells := range t.Rows {
		l.rows = append(l.rows, cells)
	}
	if err := l.assignRoles(); err != nil {
		return nil, err
	}

	for _, name := range l.parameters {
		l.distinct[name] = l.cellsOf(name)
	}
	if style.ScaleByN && l.distinct["N"] == nil {
		return nil, errors.New("--scale-by-n: the table has no column N")
	}
	for _, name := range columns.sizes {
		l.spellAsPartsOfN(name)
	}
	if err := l.chooseAxis(); err != nil {
		return nil, err
	}

	l.split()
	l.sortSeries()
	return l, nil
}

// assignRoles finds the values that are drawn, and the parameters.
func (l *layout) assignRoles() (err error) {
	l.values, err = l.style.drawnColumns(l.columns)
	if err != nil {
		return err
	}
	for _, name := range l.columns {
		if l.role(name) == Parameter {
			l.parameters = append(l.parameters, name)
		}
	}

	l.placeOwnColumns()
	for _, name := range append([]string{l.style.XColumn}, l.values...) {
		if err := l.checkNumbers(name); err != nil {
			return err
		}
	}
	return nil
}

func (l *layout) cellsOf(column string) map[string]bool {
	cells := map[string]bool{}
	for _, r := range l.rows {
		cells[l.cell(r, column)] = true
	}
	return cells
}

// spellAsPartsOfN counts the sizes in a column by their spelling, if they move with N.
func (l *layout) spellAsPartsOfN(column string) {
	parts := l.findPartsOfN(column)
	if parts == nil {
		return
	}
	l.partsOfN[column] = parts
	l.distinct[column] = map[string]bool{}
	for _, part := range parts {
		l.distinct[column][part] = true
	}
}

// kindOf finds the observable whose label and first value a table has.
func kindOf(names []string) *quantity.Kind {
	lacks := func(name string) bool { return !slices.Contains(names, name) }
	for _, kind := range quantity.Kinds() {
		needed := append(quantity.Names(kind.Label.Columns), "N", "t", kind.Values[0].Name)
		if !slices.ContainsFunc(needed, lacks) && lacks("limit") {
			return kind
		}
	}
	return nil
}

func (l *layout) cell(r row, column string) string {
	i := slices.Index(l.columns, column)
	if i >= 0 {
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
		text := l.cell(r, option.Name)
		if text != "" && option.Set(&model, text) != nil {
			return observables.Model{}
		}
	}
	return model
}

// split sorts the rows into series. The levels of a sector stay in one.
func (l *layout) split() {
	byKey := map[string]*series{}
	others := slices.DeleteFunc(slices.Clone(l.parameters), func(name string) bool {
		return name == l.axis || name == "index" && l.showsLevels()
	})
	key := make([]string, len(others))
	for _, r := range l.rows {
		if l.cell(r, "probability") == "0" { // every other size is forbidden, and would break the line
			continue
		}
		for i, name := range others {
			key[i] = l.cell(r, name)
			if l.partsOfN[name] != nil {
				key[i] = l.partsOfN[name][l.sizeIn(r, name)]
			}
		}
		s := byKey[strings.Join(key, ",")]
		if s == nil {
			s = &series{setting: map[string]string{}}
			for i, name := range others {
				s.setting[name] = key[i]
			}
			byKey[strings.Join(key, ",")] = s
			l.series = append(l.series, s)
		}
		s.rows = append(s.rows, r)
	}
}

// sortSeries puts the rows of each series in the order of the axis.
func (l *layout) sortSeries() {
	places := map[string]chart.Value{}
	for cell := range l.distinct[l.axis] {
		places[cell] = chart.Parse(cell)
	}
	for _, s := range l.series {
		slices.SortStableFunc(s.rows, func(a, b row) int {
			x := places[l.cell(a, l.axis)]
			y := places[l.cell(b, l.axis)]
			// The logarithms order what lies beyond float64.
			return cmp.Or(cmp.Compare(x.Float(), y.Float()), cmp.Compare(x.Log10(), y.Log10()))
		})
	}
}

// describe lists the parameters that tell series apart, or else those that they share.
func (l *layout) describe(s *series, varying bool) string {
	var settings []string
	pnm := []string{s.setting["p"], s.setting["n"], s.setting["m"]}
	for _, name := range l.parameters {
		value, ok := s.setting[name]
		varies := len(l.distinct[name]) > 1
		switch {
		case slices.Contains(pnm, ""): // one of the three is the axis, or is absent
		case name == "n" || name == "m":
			continue
		case name == "p":
			varies = varies || len(l.distinct["n"]) > 1 || len(l.distinct["m"]) > 1
			if varies == varying {
				symbols := Symbol("p") + ", " + Symbol("n") + ", " + Symbol("m")
				settings = append(settings, "("+symbols+") = ("+strings.Join(pnm, ", ")+")")
			}
			continue
		}
		if ok && value != "" && varies == varying {
			settings = append(settings, Setting(name, value))
		}
	}

	if settings == nil && varying {
		return l.describeAbsence()
	}
	return strings.Join(settings, ",  ")
}

// describeAbsence names the series that lacks the parameters which tell the others apart. It is "" if there are none.
func (l *layout) describeAbsence() string {
	for _, name := range l.parameters {
		if name == l.axis || len(l.distinct[name]) < 2 || !l.distinct[name][""] {
			continue
		}
		if name == quantity.SigmaJ.Name || name == "q" {
			return "default " + Symbol(name)
		}
		return "no " + Symbol(name)
	}
	return ""
}
