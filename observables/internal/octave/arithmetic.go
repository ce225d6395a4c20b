package octave

import (
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/kernels/fixed"
	"github.com/bsyk-exact/bsyk/sparse"
)

// A Padé step solves the same equations once for each pole. So the solver computes on bundles, which hold one complex
// number for each pole, and does all the solves at once.

// bundle has the field that its arithmetic uses, and the other is nil.
type bundle struct {
	rows   *fixed.Bundle  // for tuned
	floats []complexFloat // for plain
}

type complexFloat struct{ re, im big.Float }

// number is a real factor that all poles share, in the same two forms. The zero value is 0.
type number struct {
	digits fixed.Scalar
	float  *big.Float
}

func (a number) isZero() bool { return a.digits.IsZero() && a.float == nil }

// arithmetic is what the twins plain and tuned do. All that they are given must be below 2^rangeBits.
type arithmetic interface {
	kernel() sparse.Kernel
	// newBundles returns zeros.
	newBundles(count int) []bundle

	// convert returns a number near x, and bounds its distance to anything in x.
	convert(x bigmath.Ball) (number, bigmath.Mag)
	// setAt sets one number of a bundle, each part to within a unit.
	setAt(b bundle, pole int, re, im *big.Float)
	// at returns one number of a bundle exactly.
	at(b bundle, pole int) bigmath.Complex

	set(dst, src bundle)

	// There is one running sum. These add to it, and takeSum moves it to a bundle, which leaves zero.
	add(b bundle)
	addProduct(a, b bundle)
	addScaled(a number, b bundle)
	takeSum(dst bundle)
	// skipDigits lets later sums ignore so many of the last digits, which multiplies their productError by the base
	// for each. It needs the running sum to be zero, and leaves at least four digits.
	skipDigits(count int)

	// negatedInverse sets dst to about −1/x, given a bundle of ones. It needs the running sum to be zero.
	// No bound relies on it.
	negatedInverse(dst, x, ones bundle)

	// realSum encloses the sum of the real parts, which must be below 2^rangeBits too, times 2^exponent.
	realSum(b bundle, exponent int64) bigmath.Ball
	// realSumSize bounds the size of that sum itself, at less cost.
	realSumSize(b bundle) bigmath.Mag
	// largestPart bounds every real and imaginary part.
	largestPart(bundles []bundle) bigmath.Mag
}

const (
	rangeBits = 26
	// largest bounds the moduli in any bundle that a bound relies on. Whoever makes such a bundle checks that, and
	// it is then called small.
	largest = 4
)

var unbounded = bigmath.MagOf(math.Inf(1))

func inRange(x bigmath.Ball) bool { return x.Abs().Less(bigmath.Pow2(rangeBits)) }

// format is the shape and the precision of bundles.
type format struct {
	width  int         // the poles in a bundle
	digits int         // in a number, of which one is before the point
	unit   bigmath.Mag // of the last digit
}

// floatBits makes a rounding below 2^27 at most a thousandth of a unit.
func (f format) floatBits() uint { return uint(f.digits*fixed.DigitBits + 10) }

// machine is an arithmetic with the bounds that hold for either twin. While all factors and partial sums are below
// 2^rangeBits, a sum is off in each pole by at most productError for each of its products, of which it needs one. It
// serves one goroutine.
type machine struct {
	arithmetic
	format
	productError bigmath.Mag
	zero, spare  bundle
}

// digitsFor is the length of numbers with so many bits after the point.
func digitsFor(bits float64) int { return max(4, int(math.Ceil(bits/fixed.DigitBits))+1) }

// newMachine takes a multiple of fixed.Lanes poles.
func newMachine(poles int, bits float64, kernel sparse.Kernel) *machine {
	digits := digitsFor(bits)
	unit := bigmath.Pow2(-int64(digits-1) * fixed.DigitBits)
	m := &machine{
		format:       format{width: poles, digits: digits, unit: unit},
		productError: unit.Mul(bigmath.MagOf(float64(2 * digits))),
	}
	if kernel == sparse.BigFloat || digits > fixed.MaxDigits {
		m.arithmetic = newPlain(m.format)
	} else {
		m.arithmetic = newTuned(m.format, kernel)
	}
	m.zero = m.newBundle()
	m.spare = m.newBundle()
	return m
}

func (m *machine) newBundle() bundle { return m.newBundles(1)[0] }

// multiply sets dst to a·b.
func (m *machine) multiply(dst, a, b bundle) {
	m.addProduct(a, b)
	m.takeSum(dst)
}

// number converts any x, and bounds the distance from the result to anything in x.
func (m *machine) number(x bigmath.Ball) (number, bigmath.Mag) {
	size := x.Abs()
	switch {
	case !size.Less(bigmath.Pow2(rangeBits)):
		return number{}, unbounded
	case size.Less(m.unit):
		return number{}, size
	}
	return m.convert(x)
}

// pack makes a bundle, and bounds the distance from each of its numbers to the one given.
func (m *machine) pack(values []bigmath.Complex) (b bundle, distance bigmath.Mag) {
	b = m.newBundle()
	for pole, z := range values {
		if !inRange(z.Re) || !inRange(z.Im) {
			return b, unbounded
		}
		m.setAt(b, pole, z.Re.Mid(), z.Im.Mid())
		distance = distance.Max(m.unit.Scale(1).Add(z.Re.Rad()).Add(z.Im.Rad()))
	}
	return b, distance
}

// size bounds the moduli in some bundles. A modulus is at most √2 < 1.5 times the larger part.
func (m *machine) size(bundles ...bundle) bigmath.Mag {
	return m.largestPart(bundles).Mul(bigmath.MagOf(1.5))
}

func (m *machine) isSmall(bundles ...bundle) bool {
	return m.size(bundles...).Less(bigmath.MagOf(largest))
}
