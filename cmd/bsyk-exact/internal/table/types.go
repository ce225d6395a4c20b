package table

import (
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/internal/quantity"
)

// Type says how to read the cells of a column. Any cell may be empty.
type Type string

// The types.
const (
	Integer Type = "integer"
	Number  Type = "number" // a decimal, a fraction or an infinity
	Text    Type = "text"
)

var integerColumns, textColumns = func() (integers, texts []string) {
	integers = strings.Fields("N q sector index points rows line " + quantity.SizeColumn)
	texts = strings.Fields("limit ensemble parity entropy parameter ansatz name sha256 command column status")
	for _, label := range quantity.Labels(quantity.Kinds()) {
		integers = append(integers, quantity.Names(label.Columns)...)
	}
	for _, option := range quantity.ModelOptions {
		if option.IsText {
			texts = append(texts, option.Name)
		}
	}
	return integers, texts
}()

// Types knows the columns of every command.
func Types(columns []string) []Type {
	types := make([]Type, len(columns))
	for i, column := range columns {
		switch {
		case slices.Contains(integerColumns, column):
			types[i] = Integer
		case slices.Contains(textColumns, column), column == "reference" && !slices.Contains(columns, "value"): // it names an oracle
			types[i] = Text
		default:
			types[i] = Number
		}
	}
	return types
}
