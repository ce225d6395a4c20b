package tableplot

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
)

// roles says how a plot treats each column.
type roles struct {
	symbols   map[string]string // in the notation of quantity.Column
	values    map[string]quantity.Column
	axes      []string // in order of preference
	modelAxes []string // likewise, after those
	sizes     []string // the parameters that may be a part of N
}

// columns holds the columns of every observable, and those of spectrum, fit and limit.
var columns = func() roles {
	r := roles{symbols: map[string]string{}, values: map[string]quantity.Column{}, axes: []string{"t", "index"}}
	values := []quantity.Column{{Name: "rate", Symbol: "decay rate"}, {Name: FittedValue}}
	var parameters []quantity.Column
	for _, kind := range quantity.Kinds() {
		values = append(values, kind.AllValues()...)
		parameters = append(parameters, kind.Label.Columns...)
		if !kind.Label.Joint {
			r.axes = append(r.axes, quantity.Names(kind.Label.Columns)...)
		}
		if kind.Label.IsSize() {
			r.sizes = append(r.sizes, kind.Label.Columns[0].Name)
		}
	}

	for _, densities := range quantity.DensityTables {
		r.axes = append(r.axes, densities.Part.Name)
		for _, column := range append(slices.Clip(densities.Values), densities.Part) {
			r.symbols[column.Name] = column.Symbol
		}
	}

	r.axes = append(r.axes, "sector")
	r.modelAxes = []string{"N", "q"}
	for _, option := range quantity.ModelOptions {
		if !option.IsText {
			r.modelAxes = append(r.modelAxes, option.Name)
		}
		parameters = append(parameters, option.Column)
	}

	for _, column := range values {
		r.values[column.Name] = column
	}
	for _, column := range slices.Concat(values, parameters) {
		r.symbols[column.Name] = column.Symbol
	}
	return r
}()

// Role is what a plot makes of a column.
type Role int

// The roles.
const (
	Unknown Role = iota
	Value
	Parameter
)

// Block is the column that numbers the curves of a saved file which differ in no other parameter.
const Block = "block"

// RoleOf tells the columns of the tables that can be drawn. Some names have another role in a table of densities.
func RoleOf(header []string, column string) Role {
	densities, isOfDensities := quantity.DensityTableOf(header)
	switch {
	case isOfDensities && column == densities.Part.Name:
		return Parameter
	case isOfDensities && slices.Contains(quantity.Names(densities.Values), column):
		return Value
	case HoldsTransitions(header) && column == "t":
		return Value
	case HoldsTransitions(header) && (column == entropyColumn || column == quantity.OrderColumn):
		return Parameter
	case columns.values[column].Name != "":
		return Value
	case slices.Contains(quantity.ParameterColumns(), column),
		slices.Contains([]string{"limit", "sector", "parity", "index", FitParameter, Block}, column):
		return Parameter
	}
	return Unknown
}

func (l *layout) role(column string) Role { return RoleOf(l.columns, column) }

// entropyColumn names the entropy that has a transition.
const entropyColumn = "entropy"

// HoldsTransitions reports a table whose times are the values.
func HoldsTransitions(header []string) bool {
	_, isOfDensities := quantity.DensityTableOf(header)
	return isOfDensities && slices.Contains(header, quantity.OrderColumn)
}

var (
	subscript = regexp.MustCompile(`_\{(.*?)\}`)
	italics   = regexp.MustCompile(`\$(.*?)\$`)
	bar       = regexp.MustCompile(`\\bar\{(.*?)\}`)
)

// Symbol typesets the name of a column.
func Symbol(column string) string {
	symbol := columns.symbols[column]
	if symbol == "" && len(column) == 1 {
		return chart.Italic(column)
	} else if symbol == "" {
		return chart.Plain(column)
	}
	apply := func(notation *regexp.Regexp, style func(string) string) {
		symbol = notation.ReplaceAllStringFunc(symbol, func(match string) string {
			return style(notation.FindStringSubmatch(match)[1])
		})
	}

	apply(subscript, chart.Sub)
	apply(italics, chart.Italic)
	apply(bar, chart.Bar)
	return symbol
}

var limitTitles = map[string]string{
	quantity.EntropyDensities.Limit: "entropies",
	quantity.PageDensities.Limit:    "Page curve",
	quantity.TransitionsLimit:       "transitions",
}

// Setting typesets the value of a parameter, such as N = 100.
func Setting(column, value string) string {
	switch zeros := len(value) - 1; {
	case column == entropyColumn && RoleOf(nil, value) == Value:
		return Symbol(value)
	case RoleOf(nil, column) == Unknown || column == Block:
		value = chart.Plain(value)
	case column == "limit" && limitTitles[value] != "":
		return limitTitles[value] + " at " + Symbol("N") + " → ∞"
	case column == "ensemble" || column == "parity" || column == "limit":
		return Symbol(value)
	case value == infinity:
		value = "∞"
	case strings.Contains(value, "N"):
		value = strings.Replace(value, "N", Symbol("N"), 1)
	case zeros >= 4 && value == "1"+strings.Repeat("0", zeros):
		value = "10" + chart.Sup(strconv.Itoa(zeros))
	}
	return Symbol(column) + " = " + value
}
