package baseline

import (
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables"
	"github.com/bsyk-exact/bsyk/validation/baseline/internal/number"
)

// fractions holds the parameters of a row that were written as fractions, which a Point can only round. The others are nil.
type fractions struct{ time, sigmaJ *big.Rat }

// shownDigits is how many digits of a fraction a Point has.
const shownDigits = 20

// roundFraction returns a fraction as a decimal and exactly. It returns other text as it is, and nil.
func roundFraction(text string) (string, *big.Rat) {
	if clean, err := number.Clean(text); err == nil {
		if fraction := number.Fraction(clean); fraction != nil {
			return number.Round(fraction, shownDigits), fraction
		}
	}
	return text, nil
}

// refined returns the table with its fractions rounded far beyond the digits of a reference.
func (t *Table) refined(digits int) *Table {
	if !slices.ContainsFunc(t.rows, func(r row) bool { return r.fractions != fractions{} }) {
		return t
	}
	refined := *t
	refined.rows = slices.Clone(t.rows)
	for i := range refined.rows {
		row := &refined.rows[i]
		if x := row.fractions.time; x != nil {
			if time, err := observables.ParseTime(number.Round(x, digits+shownDigits)); err == nil { // else at the very limit
				row.point.Time = time
			}
		}
		if x := row.fractions.sigmaJ; x != nil {
			row.point.Model.SigmaJ, _ = bigmath.ParseDecimal(number.Round(x, digits+shownDigits))
		}
	}
	return &refined
}
