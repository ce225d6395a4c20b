package octave

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/kernels/fixed"
	"github.com/bsyk-exact/bsyk/internal/kernels/simd"
	"github.com/bsyk-exact/bsyk/sparse"
)

// tuned is the arithmetic in the fixed point of package fixed.
type tuned struct {
	format
	instructions simd.Set
	sum          *fixed.Sum

	// The rest is scratch, which spares the garbage collector.
	guess, miss fixed.Bundle
	columns     []int64
	total       fixed.Real
	scaled      big.Float
	units       big.Int
}

func newTuned(f format, kernel sparse.Kernel) *tuned {
	instructions := simd.Named(string(kernel)).ForIntegers()
	return &tuned{
		format:       f,
		instructions: instructions,
		sum:          fixed.NewSum(fixed.Shape{Width: f.width, Digits: f.digits}, instructions),
		columns:      make([]int64, f.digits),
		total:        make(fixed.Real, f.digits),
	}
}

func (t *tuned) kernel() sparse.Kernel { return sparse.Kernel(t.instructions.String()) }

func (t *tuned) newBundles(count int) []bundle {
	all := make([]fixed.Bundle, count)
	bundles := make([]bundle, count)
	for i := range bundles {
		bundles[i].rows = &all[i]
	}
	return bundles
}

// cut is within a unit of x.
func (t *tuned) cut(x *big.Float) fixed.Real {
	t.scaled.SetMantExp(x, (t.digits-1)*fixed.DigitBits).Int(&t.units)
	digits := make(fixed.Real, t.digits)
	digits.SetInt(&t.units)
	return digits
}

func (t *tuned) convert(x bigmath.Ball) (number, bigmath.Mag) {
	return number{digits: t.cut(x.Mid()).Scalar()}, x.Rad().Add(t.unit)
}

func (t *tuned) setAt(b bundle, pole int, re, im *big.Float) {
	t.sum.SetLane(b.rows, pole, t.cut(re), t.cut(im))
}

func (t *tuned) at(b bundle, pole int) bigmath.Complex {
	re, im := t.sum.Lane(b.rows, pole)
	return bigmath.Complex{Re: bigmath.Exact(re), Im: bigmath.Exact(im)}
}

func (t *tuned) set(dst, src bundle)          { t.sum.Copy(dst.rows, src.rows) }
func (t *tuned) add(b bundle)                 { t.sum.Add(b.rows) }
func (t *tuned) addProduct(a, b bundle)       { t.sum.AddProduct(a.rows, b.rows) }
func (t *tuned) addScaled(a number, b bundle) { t.sum.AddScaled(a.digits, b.rows) }
func (t *tuned) takeSum(dst bundle)           { t.sum.Take(dst.rows) }
func (t *tuned) skipDigits(count int)         { t.sum.Skipped = count }

// negatedInverse refines a guess y by Newton's method, y + (1 + x·y)·y, which doubles its correct bits. Each round
// keeps only the digits that it can get right.
func (t *tuned) negatedInverse(dst, x, ones bundle) {
	const trustedBits = fixed.GuessBits - 8
	skipped := t.sum.Skipped
	defer t.skipDigits(skipped)
	t.sum.GuessNegatedInverse(&t.guess, x.rows)
	for correct := trustedBits; correct < (t.digits-skipped)*fixed.DigitBits; correct *= 2 {
		t.skipDigits(max(skipped, t.digits-digitsFor(float64(2*correct+rangeBits))))
		t.add(ones)
		t.sum.AddProduct(x.rows, &t.guess)
		t.sum.Take(&t.miss)
		t.sum.Add(&t.guess)
		t.sum.AddProduct(&t.miss, &t.guess)
		t.sum.Take(&t.guess)
	}
	t.sum.Copy(dst.rows, &t.guess)
}

// sumRealParts returns digits that last until the next call.
func (t *tuned) sumRealParts(b bundle) fixed.Real {
	clear(t.columns)
	t.sum.AddRealParts(t.columns, b.rows)
	t.total.SetSum(t.columns, 0)
	return t.total
}

func (t *tuned) realSum(b bundle, exponent int64) bigmath.Ball {
	sum := t.sumRealParts(b).FloatVia(&t.units)
	return bigmath.Exact(sum.SetMantExp(sum, int(exponent)))
}

func (t *tuned) realSumSize(b bundle) bigmath.Mag { return t.unitsAt(t.sumRealParts(b).Above()) }

func (t *tuned) largestPart(bundles []bundle) bigmath.Mag {
	var size fixed.Size
	for _, b := range bundles {
		t.sum.Note(&size, b.rows)
	}
	return t.unitsAt(float64(size.Digit), size.Place)
}

// unitsAt bounds so many units of the digit at a place.
func (t *tuned) unitsAt(count float64, place int) bigmath.Mag {
	return t.unit.Mul(bigmath.MagOf(count)).Scale(int64(place) * fixed.DigitBits)
}
