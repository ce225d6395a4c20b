// Package number reads numbers as other programs spell them, and adds and multiplies them exactly, in decimal.
// It keeps its own exponents because a late OTOC or a rare size lies far below 1e-100000, where apd stops.
package number

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	// MaxLength leaves room for a value of 10,000 digits with its sign and exponent.
	MaxLength   = 10_100
	maxExponent = 999_999_999_999
)

var (
	errSyntax   = errors.New("not a number")
	errLength   = fmt.Errorf("a number may have at most %d characters", MaxLength)
	errExponent = errors.New("an exponent may have at most 12 digits")

	wrapped       = regexp.MustCompile(`^(?:np\.float\d+|mpf|Decimal|BigFloat|big)\(?['"]?([^'"()]*)['"]?\)?$`)
	precisionMark = regexp.MustCompile("`{1,2}[0-9.]*")
	bareExponent  = regexp.MustCompile(`^([+-]?\d*\.\d+)([+-]\d{3})$`) // Fortran drops the E of a third digit
	notANumber    = regexp.MustCompile(`^(?:[+-]?nan(?:16|32|64|q|\(\w*\))?|n/?a|null|none|missing|indeterminate|complexinfinity|#n/a|#[a-z/0]+[!?]|\*+|-?1\.#(?:ind|qnan)0*)$`)
	infinity      = regexp.MustCompile(`^[+-]?(?:inf(?:inity|16|32|64)?|∞|\\\[infinity\]|1\.#inf0*)$`)
	exponentMarks = strings.NewReplacer("*^", "e", "*10^", "e", "×10^", "e", "d", "e", "f", "e", "q", "e")
)

// The spellings that Clean gives to what is not finite.
const (
	NaN         = "nan"
	Inf         = "inf"
	NegativeInf = "-inf"
)

// Clean respells a number from NumPy, Fortran, Julia, MATLAB, Mathematica or a spreadsheet, with every digit kept: as a
// plain decimal, 1/3, (1+2j), NaN, Inf or NegativeInf. The result holds nothing that a terminal or a spreadsheet would run.
func Clean(text string) (string, error) {
	if len(text) > MaxLength {
		return "", errLength
	}
	clean, err := cleanReal(text)
	if err == errSyntax {
		return cleanCompound(strings.ToLower(Join(text)))
	}
	return clean, err
}

func cleanReal(text string) (string, error) {
	if _, _, err := scan(text); err != errSyntax {
		return strings.TrimPrefix(text, "+"), err
	}
	text = strings.ToLower(wrapped.ReplaceAllString(text, "$1"))
	switch {
	case notANumber.MatchString(text):
		return NaN, nil
	case infinity.MatchString(text) && text[0] == '-':
		return NegativeInf, nil
	case infinity.MatchString(text):
		return Inf, nil
	}
	text = exponentMarks.Replace(precisionMark.ReplaceAllString(text, ""))
	text = bareExponent.ReplaceAllString(text, "${1}e$2")
	_, _, err := scan(text)
	return strings.TrimPrefix(text, "+"), err
}

// scan splits a plain decimal into figures·10^exponent, without its sign and leading zeros.
func scan(text string) (figures string, exponent int64, err error) {
	mantissa, power := unsigned(text), "0"
	if i := strings.IndexAny(mantissa, "eE"); i >= 0 {
		mantissa, power = mantissa[:i], mantissa[i+1:]
	}
	whole, fraction, _ := strings.Cut(mantissa, ".")
	if figures = whole + fraction; !allDigits(figures) || !allDigits(unsigned(power)) {
		return "", 0, errSyntax
	}
	if exponent, err = strconv.ParseInt(power, 10, 64); err != nil || exponent > maxExponent || exponent < -maxExponent {
		return "", 0, errExponent
	}
	return strings.TrimLeft(figures, "0"), exponent - int64(len(fraction)), nil
}

func unsigned(text string) string {
	if text != "" && (text[0] == '+' || text[0] == '-') {
		return text[1:]
	}
	return text
}

func allDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// Length counts the significant digits of a clean number, trailing zeros included. Of a complex number it counts
// the real part. A fraction has no last digit, and counts as longer than its numerator and denominator can match.
func Length(text string) int {
	if strings.Contains(text, "/") {
		return len(text) + 20
	} else if IsComplex(text) {
		text = complexSum.FindStringSubmatch(strings.ToLower(text))[1]
	}
	figures, _, _ := scan(text)
	return len(figures)
}

// Whole reads a clean number that is an integer from 0 to 10^9, such as 1.000e+02.
func Whole(text string) (int, bool) {
	figures, exponent, err := scan(text)
	if err != nil || figures == "" {
		return 0, err == nil
	}
	short := strings.TrimRight(figures, "0")
	if exponent += int64(len(figures) - len(short)); text[0] == '-' || exponent < 0 || exponent > 9 {
		return 0, false
	}
	value, err := strconv.Atoi(short + strings.Repeat("0", int(exponent)))
	return value, err == nil && value <= 1e9
}

// Decimal is coefficient·10^exponent. It is never changed once made. The zero value is 0.
type Decimal struct {
	coefficient *big.Int
	exponent    int64
}

// Parse reads a clean number, and reports whether it is a finite decimal.
func Parse(text string) (Decimal, bool) {
	figures, exponent, err := scan(text)
	if figures == "" {
		return Decimal{}, err == nil
	}
	coefficient, _ := new(big.Int).SetString(figures, 10)
	if text[0] == '-' {
		coefficient.Neg(coefficient)
	}
	return Decimal{coefficient, exponent}, true
}

// Sign is -1, 0 or +1.
func (d Decimal) Sign() int {
	if d.coefficient == nil {
		return 0
	}
	return d.coefficient.Sign()
}

// Times returns d·e.
func (d Decimal) Times(e Decimal) Decimal {
	if d.Sign() == 0 || e.Sign() == 0 {
		return Decimal{}
	} else if e == One {
		return d
	}
	return Decimal{new(big.Int).Mul(d.coefficient, e.coefficient), d.exponent + e.exponent}
}

// Signed returns d if sign ≥ 0, and otherwise −d.
func (d Decimal) Signed(sign int) Decimal {
	if sign >= 0 || d.Sign() == 0 {
		return d
	}
	return Decimal{new(big.Int).Neg(d.coefficient), d.exponent}
}

// Log10 approximates log10 |d|, for reports and for choosing effort.
func (d Decimal) Log10() float64 {
	if d.Sign() == 0 {
		return math.Inf(-1)
	}
	dropped := max(0, d.coefficient.BitLen()-62)
	leading := new(big.Int).Rsh(d.coefficient, uint(dropped)).Int64()
	return math.Log10(math.Abs(float64(leading))) + float64(dropped)*math.Log10(2) + float64(d.exponent)
}

// ceiling is a k with |d| < 10^k, since 2 < 10^(1/3).
func (d Decimal) ceiling() int64 { return d.exponent + int64(d.coefficient.BitLen()/3+1) }

// Sum adds a few terms. The result has the sign of the exact sum and about 20 of its digits or more, at a cost that
// does not grow with the gaps between exponents. Going down in size, a nonzero partial sum is at least one unit of
// its last place, so terms 20 places below that unit cannot change its sign.
func Sum(terms ...Decimal) Decimal {
	terms = slices.DeleteFunc(slices.Clone(terms), func(d Decimal) bool { return d.Sign() == 0 })
	slices.SortFunc(terms, func(a, b Decimal) int { return cmp.Compare(b.ceiling(), a.ceiling()) })
	var sum Decimal
	for _, term := range terms {
		switch {
		case sum.Sign() == 0:
			sum = term
		case term.ceiling() < sum.exponent-20:
			return sum
		default:
			exponent := min(sum.exponent, term.exponent)
			total := sum.inUnitsOf(exponent)
			sum = Decimal{total.Add(total, term.inUnitsOf(exponent)), exponent}
		}
	}
	return sum
}

func (d Decimal) inUnitsOf(exponent int64) *big.Int {
	scale := big.NewInt(10)
	scale.Exp(scale, big.NewInt(d.exponent-exponent), nil)
	return scale.Mul(scale, d.coefficient)
}
