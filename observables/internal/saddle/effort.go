package saddle

import (
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// This file guesses the bits and the steps that a proof takes. No bound rests on it.

// smallBits guesses how far below 1 the smallest value is at an age. All start in proportion to the share and to a
// power of the age, and I3 also to 2^−q. One constant dies away unless the halves are equal.
func (p *Problem) smallBits(age *big.Rat) int {
	small := -math.Log2(toFloat(p.share))
	early := halvingsBelowOne(age)
	switch q := p.couplings[0].Q; {
	case early > 0 && q == 2:
		small += 3 * early // The constant of the Page curve starts as a cube.
	case early > 0:
		small += 2*early + float64(q)
	}
	if p.kind != AD && !p.isHalf() && p.scrambles() {
		small += toFloat(age) * math.Log2E
	}
	return int(small)
}

// halvingsBelowOne is −log₂ of an age, which may be too small for a float64.
func halvingsBelowOne(age *big.Rat) float64 { return -bigmath.Prec(64).Rat(age).Abs().Log2() }

// lostBits guesses by how much the errors of the steps grow on their way into a value.
func (p *Problem) lostBits(age float64) int {
	const fixed, perAge, perHalvedShare, mostPerAge = 10, 1.8, 14, 24
	lost := fixed + perAge*math.Sqrt(p.pace())*age
	// The smaller a region, the longer the path of S_AD stays beside m = (1, 1, −1), where the bounds grow fastest.
	if p.kind == AD && p.scrambles() {
		halvings := max(0, -math.Log2(2*toFloat(p.share)))
		lost += min(perHalvedShare*halvings, mostPerAge*p.pace()*age)
	}
	return int(lost)
}

// workingBits adds what a proof loses to the bits that its values are to have. The bound on a step grows as a power
// of its order, and so of the bits.
func (p *Problem) workingBits(age float64, bits, softBits int) int {
	const (
		lossesToSoftness  = 2 // in the root, and in the logarithm of the determinant
		fewBits           = 64
		lostForDoubleBits = 7
	)
	doublings := max(0, math.Log2(float64(bits)/fewBits))
	return bits + p.lostBits(age) + lossesToSoftness*softBits + int(lostForDoubleBits*doublings)
}

// provedSteps is how many Taylor steps take a proved path from its middle to one end. They are longer than those of the
// search, except where the bounds already grow fast.
func (p *Problem) provedSteps(age float64) int {
	const agePerStep, smallShare = 0.45, 0.2
	if p.kind == AD && toFloat(p.share) < smallShare {
		return p.steps(age)
	}
	return 1 + int(age/2*p.pace()/agePerStep)
}
