package quantity

import (
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// DensityTable is a table of the entropies of a part of the sites at infinite N.
type DensityTable struct {
	Limit  string   // the argument of the command limit, which is also the cell of the column limit
	Flag   string   // gives the part of N
	Part   Column   // holds it as a number from 0 to 1
	Values []Column // in the order that package observables returns them
}

// The tables of densities.
var (
	EntropyDensities = DensityTable{
		Limit: "density", Flag: "lbar", Part: Column{Name: "lbar_over_N", Symbol: `\bar{$ℓ$}/$N$`},
		Values: []Column{
			{Name: "s_AC", Symbol: "$s_{AC}$"},
			{Name: "s_AD", Symbol: "$s_{AD}$"},
			{Name: "i3", Symbol: "$i$_{3}"},
			{Name: "s0_AC", Symbol: "$s$_{0,$AC$}"},
			{Name: "s0_AD", Symbol: "$s$_{0,$AD$}"},
		},
	}
	PageDensities = DensityTable{
		Limit: "page", Flag: "region", Part: Column{Name: "region_over_N", Symbol: "region/$N$"},
		Values: []Column{{Name: "s"}, {Name: "s0", Symbol: "$s$_{0}"}},
	}
	DensityTables = []DensityTable{EntropyDensities, PageDensities}
)

// A table of transitions has the Part of a DensityTable, and then the columns entropy, order and t.
const (
	TransitionsLimit = "transitions"
	OrderColumn      = "order"
)

// DensityTableOf recognises a table of densities, or of their transitions, by its part of N and one more column.
// Only there do these names have their meaning: elsewhere s is a size, and s_AC is a spelling of S_AC.
func DensityTableOf(header []string) (DensityTable, bool) {
	has := func(name string) bool { return slices.Contains(header, name) }
	for _, table := range DensityTables {
		hasValue := has(OrderColumn) || slices.ContainsFunc(Names(table.Values), has)
		if has(table.Part.Name) && hasValue && !has("N") {
			return table, true
		}
	}
	return DensityTable{}, false
}

// ListsTransitions reports whether a header is that of a table of transitions.
func ListsTransitions(header []string) bool {
	_, ok := DensityTableOf(header)
	return ok && slices.Contains(header, OrderColumn)
}

// ParsePart reads a cell of a Part column: a decimal or a fraction.
func ParsePart(cell string) (*big.Rat, bool) {
	const farthest = 1e100 // A fraction with a huge exponent would take long to build.
	number, err := bigmath.ParseFraction(cell)
	size := max(number.Float64(), -number.Float64())
	if err != nil || number.Sign() != 0 && (size > farthest || size < 1/farthest) {
		return nil, false
	}
	return number.Rat(), true
}

// SpellPart writes a part of N as times are written: as a fraction only if it has no finite decimal.
func SpellPart(part *big.Rat) string {
	number, err := bigmath.ParseFraction(part.RatString())
	if err != nil {
		return part.RatString()
	}
	return number.String()
}
