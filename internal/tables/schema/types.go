package schema

import (
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
)

// Type says how to read the cells of a column. Any cell may be empty.
type Type string

// The types.
const (
	Integer Type = "integer"
	Number  Type = "number" // a decimal, a fraction or an infinity
	Text    Type = "text"
)

// types has every column that a command prints and that a saved table may hold.
var types = func() map[string]Type {
	all := map[string]Type{}
	set := func(t Type, names []string) {
		for _, name := range names {
			all[name] = t
		}
	}
	set(Number, slices.Concat(quantity.ParameterColumns(), values))
	set(Number, strings.Fields("rate value fitted_value window_start window_stop rms_residual"))
	set(Number, strings.Fields("b_modes c_modes solver reference"))
	set(Integer, strings.Fields("N q sector index points rows line "+quantity.SizeColumn))
	set(Text, strings.Fields("limit ensemble parity entropy parameter ansatz name sha256 command column status"))
	for _, label := range quantity.Labels(quantity.Kinds()) {
		set(Integer, quantity.Names(label.Columns))
	}
	for _, option := range quantity.ModelOptions {
		if option.IsText {
			all[option.Name] = Text
		}
	}
	return all
}()

// TypeOf returns the type of a column under the very name that a command gives it, and whether there is one.
func TypeOf(name string) (Type, bool) {
	t, ok := types[name]
	return t, ok
}

// TypeIn is TypeOf for a column of a header. It also knows the names that only a table of densities has.
func TypeIn(header []string, name string) (Type, bool) {
	table, ok := quantity.DensityTableOf(header)
	switch {
	case ok && name == quantity.OrderColumn:
		return Integer, true
	case ok && (name == table.Part.Name || slices.Contains(quantity.Names(table.Values), name)):
		return Number, true
	}
	return TypeOf(name)
}
