package saved

import (
	"errors"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
)

// respellerOf returns respell, or what takes its place in a table of densities or of their transitions.
func respellerOf(header []string) func(name, cell string) (string, error) {
	table, ok := quantity.DensityTableOf(header)
	if !ok {
		return respell
	}
	values := quantity.Names(table.Values)
	hasTransitions := quantity.ListsTransitions(header)
	return func(name, cell string) (string, error) {
		switch {
		case name == table.Part.Name:
			return respellPart(cell)
		case name == quantity.OrderColumn:
			return respellWhole(cell)
		case slices.Contains(values, name):
			return cell, nil
		case name == "t" && hasTransitions: // This time is a value, so its last zeros are digits.
			_, err := respell(name, cell)
			return cell, err
		}
		return respell(name, cell)
	}
}

func respellPart(cell string) (string, error) {
	part, ok := quantity.ParsePart(cell)
	if !ok || part.Sign() < 0 || part.Cmp(big.NewRat(1, 1)) > 0 {
		return "", errors.New("must be a number from 0 to 1")
	}
	return quantity.SpellPart(part), nil
}
