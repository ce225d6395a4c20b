package baseline

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/quantity"
	"github.com/bsyk-exact/bsyk/observables"
	"github.com/bsyk-exact/bsyk/validation/baseline/internal/number"
)

// Point is the parameters of a row.
type Point struct {
	Model      observables.Model
	Observable observables.Observable
	Time       observables.Time
	Size       int                  // s, in a size distribution
	Ensemble   observables.Ensemble // set only in a Haar table, which has no time and no q
}

// Label spells the parameters other than the time, as in "N=100 q=4 lbar=50".
func (p Point) Label() string {
	var words []string
	for _, name := range quantity.ParameterColumns() {
		if cell := p.Parameter(name); cell != "" && name != "t" {
			words = append(words, name+"="+cell)
		}
	}
	return strings.Join(words, " ")
}

// String spells all the parameters.
func (p Point) String() string {
	if p.Ensemble != "" {
		return p.Label()
	}
	return p.Label() + " t=" + p.Time.String()
}

// Parameter spells the parameter with this column name. It is "" if the point has none.
func (p Point) Parameter(name string) string {
	switch isHaar := p.Ensemble != ""; {
	case name == "N":
		return strconv.Itoa(p.Model.N)
	case name == "q" && p.Model.Q != 0 && !isHaar:
		return strconv.Itoa(p.Model.Q)
	case name == "t" && !isHaar:
		return p.Time.String()
	case name == "ensemble":
		return string(p.Ensemble)
	}
	if option, ok := modelOption(name); ok {
		return option.Text(p.Model)
	}
	if kind, label := quantity.Of(p.Observable); kind != nil {
		if i := slices.IndexFunc(kind.Label.Columns, func(c quantity.Column) bool { return c.Name == name }); i >= 0 {
			return strconv.Itoa(label[i])
		} else if name == quantity.SizeColumn && kind.RowForEachSize {
			return strconv.Itoa(p.Size)
		}
	}
	return ""
}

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
