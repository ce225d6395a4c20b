package octave

import (
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// A stepper may follow exp(t·(M + rate)) instead. That only moves the poles, as z − h·(M + rate) = (z − h·rate) − h·M.
// Once all but the slowest modes have died, its steps can be millions of times longer than the first. The equations of
// a solve are then divided by a power of two, or squeezed, to stay within the machine's range.

// shifting is a stepper's shift. The zero value is none.
type shifting struct {
	isShifted bool
	rate      bigmath.Ball // exact
	// gain bounds the norm of exp(t·(M + rate)) up to the last time, and so what becomes of any error.
	gain    bigmath.Mag
	squeeze int64

	// These two guide the steps.
	isRateFinal bool
	shortenedAt float64 // the age at which a step last had to be shortened

	hasPoles  bool
	polesStep float64 // that the poles are for
}

// mostSqueeze keeps the inverse of the smallest pivot, about 2^squeeze/|z|, within the machine's range.
const mostSqueeze = 24

func (s *stepper) longestStep() float64 {
	if s.isShifted {
		return s.effort.FirstStep + mostSqueeze + 2
	}
	return s.effort.FirstStep + mostGrowth
}

// noise is the binary logarithm of an error in time that drowns in the error in space.
//
// A long shifted step turns far more of the one into the other, and would stop growing if it took that for an error of
// its own. A late one may even pass its budget, unless the error in space is far too small to be the cause.
func (s *stepper) noise(space bigmath.Mag) float64 {
	const usualBits, longBits, lateBits = 6, 20, 40
	const longSpareBits, lateSlackBits = 6, 12
	long := max(space.Log2()+longBits, s.budget-longSpareBits)
	switch {
	case s.isLate():
		return max(long, min(space.Log2()+lateBits, s.budget+lateSlackBits))
	case s.isLong():
		return long
	}
	return space.Log2() + usualBits
}

// growthInNoise is as in pade.Controller. Until the faster modes have died, a step cannot outgrow the time so far. From
// then on it can leap, unless the rate is still being guessed, or a slow mode has spoiled a leap before.
//
// A step that grows too far costs two factorizations, so one that was just shortened waits.
func (s *stepper) growthInNoise() float64 {
	const leapBits, lateBits, longBits, patience = 6, 2, 1, 1.3
	switch {
	case s.isLate() && s.isRateFinal && s.shortenedAt <= s.lateAge():
		return leapBits
	case s.isLate():
		return lateBits
	case s.isLong() && s.age() > patience*s.shortenedAt:
		return longBits
	}
	return 0
}

// isLong reports whether a shifted step has outgrown those that follow a spreading operator.
func (s *stepper) isLong() bool { return s.isShifted && s.step > s.effort.FirstStep+1 }

// isLate guesses whether all but the slowest modes of a shifted evolution have died.
func (s *stepper) isLate() bool { return s.isShifted && s.age() > s.lateAge() }

// lateAge allows them a first step for every two bits.
func (s *stepper) lateAge() float64 { return max(1, -s.budget/2) }

// age is the time so far, in first steps.
func (s *stepper) age() float64 {
	return math.Exp2(bigmath.Prec(64).Rat(s.now).Abs().Log2() - s.effort.FirstStep)
}

// setRate takes effect with the next step.
func (s *stepper) setRate(rate bigmath.Ball) {
	s.isShifted = true
	s.rate = bigmath.Exact(rate.Mid())
	s.hasPoles = false
	for _, r := range s.regions {
		r.generatorForms = nil
	}
}

// loadPoles converts them for the present step.
func (s *stepper) loadPoles() {
	if s.hasPoles && (!s.isShifted || s.polesStep == s.step) {
		return
	}
	s.hasPoles = true
	s.polesStep = s.step
	if s.isShifted {
		s.squeeze = int64(max(0, math.Ceil(s.step-s.effort.FirstStep-2)))
	}

	moved := s.prec.Mul(s.length(), s.rate)
	var poles []bigmath.Complex
	for _, z := range s.scheme.Poles {
		z.Re = s.prec.Sub(z.Re, moved)
		poles = append(poles, bigmath.Complex{Re: z.Re.Scale(-s.squeeze), Im: z.Im.Scale(-s.squeeze)})
	}
	s.poles, s.poleError = s.pack(poles)
	s.poleSize = s.size(s.poles)
}
