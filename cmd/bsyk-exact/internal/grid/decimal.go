// Package grid reads the lists and ranges of the command line. All arithmetic is decimal, so every machine
// makes the same grid. A list is counted before it is expanded, and every error is an *observables.InputError.
package grid

import (
	"fmt"
	"strings"

	"github.com/cockroachdb/apd/v3"

	"github.com/bsyk-exact/bsyk/internal/decimal"
	"github.com/bsyk-exact/bsyk/observables"
)

// MaxLength is the most values that one flag may stand for.
const MaxLength = 2_000_000

// maxExponent is the decimal exponent of the largest time, and minus that of the smallest.
const maxExponent = 1000

// parseDecimal reads a finite number, with spaces around it, and strips its trailing zeros.
func parseDecimal(text string) (*apd.Decimal, bool) {
	const maxWrittenExponent = 9999 // with the limit on length, this keeps products within apd's range
	text = strings.TrimSpace(text)
	parts, err := decimal.Scan(text, maxWrittenExponent)
	if err != nil || len(text) > 2*maxExponent {
		return nil, false
	}
	return parts.Trimmed().APD(), true
}

// magnitude is the power of ten of the leading digit.
func magnitude(d *apd.Decimal) int {
	return int(d.Exponent) + int(d.NumDigits()) - 1
}

// arithmetic rounds to some digits, ties to even; 0 digits means exactly, without division.
func arithmetic(digits int) *apd.ErrDecimal {
	context := apd.BaseContext.WithPrecision(uint32(digits))
	context.Rounding = apd.RoundHalfEven
	ed := apd.MakeErrDecimal(context)
	return &ed
}

// items splits the values of a repeated flag at commas.
func items(texts []string) []string {
	all := strings.Split(strings.Join(texts, ","), ",")
	for i, item := range all {
		all[i] = strings.TrimSpace(item)
	}
	return all
}

func refuse(flag, value, reason string) error {
	return &observables.InputError{Parameter: flag, Value: value, Reason: reason}
}

var reasonTooLong = fmt.Sprintf("makes the list longer than %d values, the limit", MaxLength)

const (
	reasonZeroStep   = "the step must not be zero"
	reasonEmptyRange = "the range is empty; the step must lead from start to stop"
)
