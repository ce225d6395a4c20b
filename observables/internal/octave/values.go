package octave

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
)

// This file reads the probes off the vector.

// locate returns the region that gives a row's value, the row to ask it for, and the sign to apply.
func (s *stepper) locate(row int) (*region, int, int64) {
	for _, r := range s.regions {
		if row >= r.low && row < r.high {
			return r, row, 1
		}
	}
	r, row, _ := s.locate(s.Matrix.Size - 1 - row)
	return r, row, int64(s.Mirror)
}

// radius is what a probe's midpoints miss, if they meet a vector that is off by so much. The true vector stays
// within ±1.
func radius(u sparse.Vector, vectorError bigmath.Mag) (radius bigmath.Mag) {
	for _, entry := range u {
		radius = radius.Add(entry.Value.Abs().Mul(vectorError)).Add(entry.Value.Rad())
	}
	return radius
}

// pending is the times that have no values yet.
func (s *stepper) pending() []*big.Rat { return s.times[len(s.values)/len(s.Probes):] }

// record appends the values at the times up to the end of the step that starts now, from its solutions.
func (s *stepper) record(end *big.Rat) {
	if s.pending()[0].Cmp(end) > 0 {
		return
	}

	polynomials := make([][]bigmath.Ball, len(s.Probes))
	radii := make([]bigmath.Mag, len(s.Probes))
	for i, u := range s.Probes {
		if len(u) > 0 {
			polynomials[i], radii[i] = s.polynomial(u)
		}
	}

	for _, fraction := range s.scheme.Fractions(s.pending(), s.now, end) {
		for i, polynomial := range polynomials {
			value := s.scheme.Prec.Horner(polynomial, fraction)
			value = s.prec.Add(value, bigmath.Ball{}) // drops the bits that only the cancellation needed
			s.values = append(s.values, value.Widen(radii[i]))
		}
	}
}

// polynomial returns a probe's value along the step, in powers of θ, and bounds what that misses.
func (s *stepper) polynomial(u sparse.Vector) (powers []bigmath.Ball, missed bigmath.Mag) {
	p := s.scheme.Prec
	alphas := make([]bigmath.Complex, len(s.scheme.Poles))
	missed = radius(u, s.error.Mul(s.gain))
	for _, entry := range u {
		r, row, sign := s.locate(entry.Index)
		weight := p.MulInt(bigmath.Exact(entry.Value.Mid()), sign)
		errors := s.value(s.scratch, r, row)
		// As radii of the solutions, these errors would meet the powers of θ one by one, which cancel far more.
		missed = missed.Add(errors.Mul(weight.Abs()).Mul(s.valueGain))
		for j := range alphas {
			alphas[j] = p.ComplexAdd(alphas[j], p.ComplexScale(s.at(s.scratch, j), weight))
		}
	}
	return s.scheme.Polynomial(alphas), missed
}

// settle records all remaining times, if the vector is close enough to a stationary one: it then stays as close.
//
// Zero is stationary, and so is any constant if the rows add up to zero. A row without entries is left out of that,
// because no other row reads it.
func (s *stepper) settle() bool {
	level := s.level()
	closeEnough := s.budget + stepShareBits - 2 // a quarter of the tolerance
	var distance bigmath.Mag
	for _, r := range s.regions {
		gap := func(n int) bigmath.Mag { return s.prec.Sub(r.x[n], r.stationary(n, level)).Abs() }
		distance = distance.Max(r.height(gap))
		if distance.Log2() > closeEnough {
			return false
		}
	}

	limits := make([]bigmath.Ball, len(s.Probes))
	for i, u := range s.Probes {
		limits[i] = s.stationaryValue(u, level).Widen(radius(u, s.error.Add(distance)))
	}
	for range s.pending() {
		s.values = append(s.values, limits...)
	}
	return true
}

// level guesses the constant that the vector tends to, from its middle.
func (s *stepper) level() bigmath.Ball {
	middle := s.regions[0]
	switch {
	case !s.conservative:
		return bigmath.Ball{}
	case middle.isBlock():
		return middle.x[0]
	}
	return middle.x[len(middle.x)/2]
}

// stationary is unknown n of the stationary vector at a level. In a block, only p_0 = 1 has a share in a constant.
func (r *region) stationary(n int, level bigmath.Ball) bigmath.Ball {
	switch {
	case !r.isBlock() && r.generator != nil && len(r.generator[n-r.offset].entries) == 0:
		return r.x[n]
	case !r.isBlock() || n == 0:
		return level
	}
	return bigmath.Ball{}
}

// stationaryValue applies a probe's midpoints to the stationary vector at a level.
func (s *stepper) stationaryValue(u sparse.Vector, level bigmath.Ball) (sum bigmath.Ball) {
	for _, entry := range u {
		r, row, sign := s.locate(entry.Index)
		value := level
		if !r.isBlock() {
			value = r.stationary(r.column(row), level)
		}
		sum = s.prec.Add(sum, s.prec.Mul(s.prec.MulInt(value, sign), bigmath.Exact(entry.Value.Mid())))
	}
	return sum
}

// conserves reports whether every row adds up to zero. The sum is a polynomial, so a few rows decide that.
func (s *stepper) conserves() bool {
	var sum big.Int
	for i := range min(s.Degree+1, s.Matrix.Size) {
		entries := s.row(i)
		for d := range entries {
			sum.Add(&sum, &entries[d])
		}
		if sum.Sign() != 0 {
			return false
		}
	}
	return true
}
