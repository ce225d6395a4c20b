package quantity

import (
	"errors"
	"strconv"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables"
)

// DefaultQ is the q of a request or a table that names none.
const DefaultQ = "4"

// ModelOption is a parameter of the model besides N and q. A table has its column only if it was given.
type ModelOption struct {
	Column
	Flag, Usage string
	Set         func(m *observables.Model, text string) error // an error says what is allowed
	Text        func(observables.Model) string                // what Set reads back; "" if the option was not given
}

// SigmaJ scales the variance of the couplings.
var SigmaJ = ModelOption{
	Column: Column{Name: "sigma_J", Symbol: "$σ_{J}$"},
	Flag:   "sigma-j", Usage: "couplings have variance `X` (q-1)!/N^(q-1) instead of 1/N^(q-1)",
	Set: func(m *observables.Model, text string) (err error) {
		// Zero must stop here: to a Model it means the default variance.
		if m.SigmaJ, err = bigmath.ParseDecimal(text); err != nil || m.SigmaJ.Sign() <= 0 {
			return errors.New("must be a positive decimal number, such as 0.25")
		}
		return nil
	},
	Text: func(m observables.Model) string {
		if m.SigmaJ.Sign() == 0 {
			return ""
		}
		return m.SigmaJ.String()
	},
}

// ModelOptions are in the order of their columns, which follow N and q.
var ModelOptions = []ModelOption{SigmaJ}

// ModelCells returns the columns that name a model in a table, and its cells in them.
func ModelCells(m observables.Model) (columns, cells []string) {
	columns, cells = []string{"N", "q"}, []string{strconv.Itoa(m.N), strconv.Itoa(m.Q)}
	for _, option := range ModelOptions {
		if text := option.Text(m); text != "" {
			columns, cells = append(columns, option.Name), append(cells, text)
		}
	}
	return columns, cells
}

// ModelColumns names every column that ModelCells may return.
func ModelColumns() []string {
	columns := []string{"N", "q"}
	for _, option := range ModelOptions {
		columns = append(columns, option.Name)
	}
	return columns
}
