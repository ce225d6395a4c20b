package near

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// Rounding says how values are written.
type Rounding struct {
	Digits int
	// Negligible lets a value that is proved to be smaller than this be written as Negligible.
	Negligible bigmath.Mag
}

// Negligible is the text of a value that is only known to be small.
const Negligible = "~0"

// SmallestBits is how far below 1 a value may lie, so that a big.Float can hold it: 2^−this is near 1e-600000000.
const SmallestBits = 1_993_000_000

// ErrTooSmall reports a value that is not zero, but too small to write.
var ErrTooSmall = errors.New("a value is below 1e-600000000, too small to write")

// LargestBits is how far above 1 a value may lie: 2^this is a little over 1e600000000.
const LargestBits = 1_994_000_000

// ErrTooLarge reports a value that is proved to be past that.
var ErrTooLarge = errors.New("a value is above 1e600000000, too large to write")

// Round spells x as bigmath.Ball.Round does, or as -inf. It returns no text if x is too wide to decide that.
func (r Rounding) Round(x Number) (string, error) {
	if x.minusInfinity {
		return "-inf", nil
	}
	ball := Prec(bigmath.DigitsToBits(r.Digits) + 64 + int(x.offset.Mid().MinPrec())).Ball(x)
	switch {
	case ball.Abs().Less(r.Negligible) && !x.IsZero():
		return Negligible, nil
	case x.base.Num == nil && x.offset.Sign() != 0 && ball.Abs().Less(bigmath.Pow2(-SmallestBits)):
		return "", ErrTooSmall
	}
	text, ok := ball.Round(r.Digits)
	if ok || x.base.Num == nil {
		return text, nil
	}
	return r.roundBesideFraction(x), nil
}

// roundBesideFraction decides a base that is a tie, or nearly one, by the sign of the offset.
//
// Let the base be n/d. A tie near it is a whole multiple of some power of ten above |n/d|·10^−(digits+2). If it is not
// the base itself, it is at least the smaller of that power and 1, over d, away. That is more than the gap
// |n/d|/(|n|·d·10^(digits+2)). So all numbers within the gap, on one side of the base, round alike.
func (r Rounding) roundBesideFraction(x Number) string {
	if x.isExact() {
		return x.base.Round(r.Digits)
	}
	base := new(big.Rat).SetFrac(x.base.Num, x.base.Den)
	gapBits := 2*base.Denom().BitLen() + bigmath.DigitsToBits(r.Digits+2)
	if !shifted(x.offset, x.exponent()).Abs().Less(bigmath.Pow2(-int64(gapBits))) {
		text, _ := Prec(base.Num().BitLen() + gapBits + 64 + int(x.offset.Mid().MinPrec())).Ball(x).Round(r.Digits)
		return text
	}

	beside := func(side int) string {
		step := bigmath.Fraction{Num: big.NewInt(int64(side)), Den: new(big.Int).Lsh(big.NewInt(1), uint(gapBits))}
		return x.base.Add(step).Round(r.Digits)
	}
	side := x.offset.Sign()
	if side != 0 {
		return beside(side)
	}

	// The offset may have either sign, which does no harm unless the base is a tie.
	text := beside(1)
	if text != beside(-1) {
		return ""
	}
	return text
}

// Decide rounds several values that are enclosed together, at a precision that rises until all are decided.
func (r Rounding) Decide(ctx context.Context, enclose func(Prec) []Number) ([]string, error) {
	for prec := bigmath.Prec(bigmath.DigitsToBits(r.Digits) + 32); ; prec *= 2 {
		values := enclose(Prec(min(prec, bigmath.MaxPrec)))
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		texts := make([]string, len(values))
		decided := true
		for i, value := range values {
			var err error
			if texts[i], err = r.Round(value); err != nil {
				return nil, err
			}
			decided = decided && texts[i] != ""
		}
		if decided {
			return texts, nil
		}
		if prec >= bigmath.MaxPrec {
			return nil, fmt.Errorf("%w to %d digits at %d bits", bigmath.ErrUndecided, r.Digits, bigmath.MaxPrec)
		}
	}
}
