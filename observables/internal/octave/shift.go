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
// its own. A late one has no other, so it may even pass its budget.
func (s *stepper) noise(space bigmath.Mag) float64 {
	const usualBits, longBits, lateSlackBits = 6, 20, 12
	switch {
	case s.isLate():
		return max(space.Log2()+longBits, s.budget+lateSlackBits)
	case s.isLong():
		return space.Log2() + longBits
	}
	return space.Log2() + usualBits
}

// growthInNoise is as in pade.Controller. Until the faster modes have died, a step cannot outgrow the time so far.
func (s *stepper) growthInNoise() float64 {
	switch {
	case s.isLate():
		return 2
	case s.isLong():
		return 1
	}
	return 0
}

// isLong reports whether a shifted step has outgrown those that follow a spreading operator.
func (s *stepper) isLong() bool { return s.isShifted && s.step > s.effort.FirstStep+1 }

// isLate guesses whether all but the slowest modes of a shifted evolution have died, which takes about a first step for
// every two bits.
func (s *stepper) isLate() bool {
	firstSteps := bigmath.Prec(64).Rat(s.now).Abs().Log2() - s.effort.FirstStep
	return s.isShifted && firstSteps > math.Log2(max(1, -s.budget/2))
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
