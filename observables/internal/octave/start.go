package octave

import (
	"fmt"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// start encloses the unknowns of the system's start. Where that cannot matter they are balls around zero, which leaves
// the region idle.
func (s *stepper) start(r *region) []bigmath.Ball {
	x := s.wholeStart(r)
	if s.leavesOut(r.low) {
		for n := range x {
			x[n] = bigmath.Ball{}.Widen(x[n].Abs())
		}
	}
	return x
}

func (s *stepper) wholeStart(r *region) []bigmath.Ball {
	if s.Curve != nil {
		return s.curveStart(r)
	}
	x := make([]bigmath.Ball, len(r.x))
	if !r.isBlock() {
		for row := r.low; row < r.high; row++ {
			x[r.column(row)] = s.prec.Rat(s.Start(row))
		}
		return x
	}
	samples := make([]*big.Rat, s.StartDegree+1)
	for i := range samples {
		samples[i] = new(big.Rat).Set(s.Start(r.low + i))
	}
	coefficients := r.basis.multiply(0, [][]bigmath.Ball{r.basis.interpolate(samples)}, []band{single(0)})
	for n := range x {
		x[n] = coefficients.at(n)
	}
	return x
}

// startName tells the start from others, with the help of one row. It is part of the checkpoint format.
func (s *stepper) startName(sample int) string {
	if s.Curve != nil {
		return s.Curve.String()
	}
	return fmt.Sprint(s.Start(0), s.Start(sample))
}
