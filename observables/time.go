package observables

import (
	"math"
	"math/big"
	"strings"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// Time is an exact decimal time, or infinity. The zero value is t = 0, and equal times are equal under ==.
type Time struct {
	value    bigmath.Decimal
	infinite bool
}

// timeExponentLimit bounds the decimal exponent of a time, which sets the precision that a tiny one needs.
const timeExponentLimit = 1000

// ParseTime reads a decimal such as 0.1 or 1e-60, exactly, or inf. Errors are of type *InputError.
func ParseTime(text string) (Time, error) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "inf", "+inf", "infinity":
		return Time{infinite: true}, nil
	}
	value, err := bigmath.ParseDecimal(text)
	t := Time{value: value}
	switch {
	case err != nil:
		return Time{}, &InputError{"t", text, err.Error() + "; a time is a decimal from 0 up, or inf"}
	case value.Sign() < 0:
		return Time{}, &InputError{"t", text, "a time cannot be negative"}
	case value.Sign() > 0 && math.Abs(t.log2()) > timeExponentLimit*math.Log2(10)+1e-9:
		return Time{}, &InputError{"t", text, "a time is 0, inf, or between 1e-1000 and 1e1000"}
	}
	return t, nil
}

// ParseTimes applies ParseTime to each text.
func ParseTimes(texts ...string) ([]Time, error) {
	times := make([]Time, len(texts))
	for i, text := range texts {
		var err error
		if times[i], err = ParseTime(text); err != nil {
			return nil, err
		}
	}
	return times, nil
}

// String is the shortest exact spelling of t, or inf.
func (t Time) String() string {
	if t.infinite {
		return "inf"
	}
	return t.value.String()
}

// IsInf reports whether t is infinite.
func (t Time) IsInf() bool { return t.infinite }

// Float64 is the nearest float64.
func (t Time) Float64() float64 {
	if t.infinite {
		return math.Inf(1)
	}
	return t.value.Float64()
}

func (t Time) isZero() bool { return t == Time{} }

func (t Time) log2() float64 { return log2Decimal(t.value) }

// log2Decimal approximates the binary logarithm, also outside the range of float64.
func log2Decimal(d bigmath.Decimal) float64 {
	if x := d.Float64(); x > 1e-300 && x < 1e300 {
		return math.Log2(x)
	}
	return log2Rat(d.Rat())
}

func log2Rat(x *big.Rat) float64 { return bigmath.Prec(64).Rat(x).Abs().Log2() }
