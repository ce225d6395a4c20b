package baseline

import (
	"fmt"
	"math"
	"strings"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/tables/number"
	"github.com/bsyk-exact/bsyk/internal/tables/schema"
	"github.com/bsyk-exact/bsyk/observables"
)

// negligible is how package observables spells a value that it has only bounded.
const negligible = "~0"

// negligibleFor returns a size that the absolute tolerance cannot tell from zero, if finding the digits of smaller
// values would be most of the work. Otherwise it returns 0, since those digits still say how good the candidate is.
func (l tolerance) negligibleFor(t *Table, options observables.Options) bigmath.Decimal {
	const quickSeconds = 2
	if l.absolute.Sign() == 0 || t.kind == schema.Haar {
		return bigmath.Decimal{}
	}
	queries, _, _ := t.queries(t.switches())
	options.Slowdown = nil // The report must be the same on a slower machine.
	options.Negligible = bigmath.Decimal{}
	full, refusal := observables.Estimate(queries, options)

	exponent := math.Floor(l.absolute.Log10()) - 2*spareDigits
	options.Negligible, _ = bigmath.ParseDecimal(fmt.Sprintf("1e%.0f", exponent))
	bounded, _ := observables.Estimate(queries, options)
	if refusal == nil && full.Seconds < quickSeconds+2*bounded.Seconds && !mayUnderflow(t) {
		return bigmath.Decimal{}
	}
	return options.Negligible
}

// judgeBounded takes a reference that is within 10^−(2·spareDigits) of the absolute tolerance from zero, and leaves
// room for that. Unlike a true zero, it gives the relative tolerance nothing to act on, and confirms no digit.
func (l tolerance) judgeBounded(value, standardError string, factor number.Decimal) Cell {
	share, _ := number.Parse("0." + strings.Repeat("9", 2*spareDigits))
	cell := tolerance{absolute: l.absolute.Times(share), sigmas: l.sigmas}.judge(value, "0", standardError, factor)
	cell.Reference = negligible
	cell.Digits = 0
	return cell
}

// mayUnderflow reports whether a time is so late that a value could be too small to write.
func mayUnderflow(t *Table) bool {
	const scramblingTimes = 1e6
	for _, row := range t.rows {
		model := row.point.Model
		if model.Check() == nil && row.point.Time.Float64() > scramblingTimes*model.ScramblingTime() {
			return true
		}
	}
	return false
}
