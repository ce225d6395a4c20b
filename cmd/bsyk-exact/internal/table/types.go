package table

import (
	"slices"

	"github.com/bsyk-exact/bsyk/internal/tables/schema"
)

// Type says how to read the cells of a column. Any cell may be empty.
type Type = schema.Type

// The types.
const (
	Integer = schema.Integer
	Number  = schema.Number
	Text    = schema.Text
)

// Types knows the columns of every command.
func Types(columns []string) []Type {
	types := make([]Type, len(columns))
	for i, column := range columns {
		known, ok := schema.TypeIn(columns, column)
		switch {
		case column == "reference" && !slices.Contains(columns, "value"): // it names an oracle
			types[i] = Text
		case ok:
			types[i] = known
		default:
			types[i] = Number
		}
	}
	return types
}
