package octave

import (
	"context"
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// This file guesses the rate at which a system fades. It affects no proof.

// survey is what a rough evolution has seen.
type survey struct {
	rate bigmath.Ball // exact
	// peak is the binary logarithm of the largest norm of the vector times exp(rate·t).
	peak float64
}

// surveyOf follows a system up to the end. Its stepper keeps changing its rate, and its scale, so that the vector stays
// of one size.
func (l *lateRun) surveyOf(ctx context.Context, system System, extraBits float64) (survey, error) {
	const headroom, spareBits, tolerableGrowth = 16, 24, 2
	const prec = bigmath.Prec(128)
	bits := headroom + spareBits + extraBits + (l.rowBits()+l.lifetimeBits())/2
	s := l.newStepper(system.scaled(-headroom), -bits, bigmath.Ball{})
	s.observe = func(*big.Rat) {}

	// The logarithms of the true norms are far too large for a float64 to tell them apart.
	times := []bigmath.Ball{{}}
	logs := []bigmath.Ball{{}}
	var rate bigmath.Ball
	for s.now.Cmp(l.end) < 0 {
		if err := ctx.Err(); err != nil {
			return survey{}, err
		}
		before := s.norm().Log2()
		s.error = bigmath.Mag{}
		s.advance()
		growth := s.norm().Log2() - before
		if math.IsNaN(growth) || math.IsInf(growth, 0) {
			break
		}

		now := prec.Rat(s.now)
		length := prec.Sub(now, times[len(times)-1])
		rate = prec.Sub(s.rate, prec.Quo(bigmath.Exact(big.NewFloat(growth*math.Ln2)), length))
		times = append(times, now)
		logs = append(logs, prec.Sub(logs[len(logs)-1], prec.Mul(rate, length)))
		if math.Abs(growth) > tolerableGrowth {
			s.setRate(rate)
		}
		s.rescale(int64(-headroom - before - growth))
	}

	found := survey{rate: bigmath.Exact(rate.Mid())}
	for i, t := range times {
		found.peak = max(found.peak, prec.Add(logs[i], prec.Mul(found.rate, t)).Float64()*math.Log2E)
	}
	return found, nil
}

// norm bounds that of the vector.
func (s *stepper) norm() (norm bigmath.Mag) {
	for _, r := range s.regions {
		norm = norm.Max(r.height(func(n int) bigmath.Mag { return r.x[n].Abs() }))
	}
	return norm
}

func (s *stepper) rescale(exponent int64) {
	for _, r := range s.regions {
		for n, x := range r.x {
			r.x[n] = x.Scale(exponent)
		}
	}
}
