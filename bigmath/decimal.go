package bigmath

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/internal/decimal"
)

// Decimal is an exact finite decimal number. The zero value is 0, and equal
// numbers are equal under ==.
type Decimal struct {
	text string // the canonical spelling; empty for 0
}

const (
	maxDecimalDigits   = 20000
	maxDecimalExponent = 20000
)

var (
	errDecimalSyntax   = errors.New("not a decimal number like 15, 0.4 or 1e-3")
	errDecimalDigits   = fmt.Errorf("more than %d digits", maxDecimalDigits)
	errDecimalExponent = fmt.Errorf("exponent outside -%d to %d", maxDecimalExponent, maxDecimalExponent)
)

// ParseDecimal reads a number in plain or e-notation, with any spaces around it;
// 010 is ten. It refuses NaN, Inf, hexadecimal, underscores, more than 20,000
// digits after the leading zeros, and an exponent past ±20,000, whether as
// written or with the point moved behind the first digit. The error gives the
// reason without repeating s.
func ParseDecimal(s string) (Decimal, error) {
	parts, err := decimal.Scan(strings.TrimSpace(s), maxDecimalExponent)
	leading := parts.Exponent + int64(len(parts.Figures)) - 1 // the place of the first digit
	switch {
	case err == decimal.ErrSyntax:
		return Decimal{}, errDecimalSyntax
	case len(parts.Figures) > maxDecimalDigits:
		return Decimal{}, errDecimalDigits
	case err != nil || max(leading, -leading) > maxDecimalExponent:
		return Decimal{}, errDecimalExponent
	case parts.Figures == "":
		return Decimal{}, nil
	}
	value := parts.Trimmed().APD()
	if leading >= -6 && leading < 21 {
		return Decimal{value.Text('f')}, nil
	}
	return Decimal{value.Text('e')}, nil
}

// String returns the shortest exact spelling: plain for 1e-6 <= |d| < 1e21, as
// in 0.001 and 100, and otherwise like 1e-60 or 1.5e+30.
func (d Decimal) String() string {
	if d.text == "" {
		return "0"
	}
	return d.text
}

// Rat returns d exactly, as a new number.
func (d Decimal) Rat() *big.Rat {
	x, _ := new(big.Rat).SetString(d.String()) // a canonical spelling always parses
	return x
}

// Sign returns -1, 0 or +1.
func (d Decimal) Sign() int {
	switch {
	case d.text == "":
		return 0
	case d.text[0] == '-':
		return -1
	}
	return 1
}

// Float64 returns the float64 nearest to d, which may be zero or infinite.
func (d Decimal) Float64() float64 {
	x, _ := strconv.ParseFloat(d.String(), 64) // out of range gives ±Inf
	return x
}
