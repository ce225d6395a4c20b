package problem

import (
	"context"
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// unknown is the whole line, which is what a cancelled sum returns.
func unknown() bigmath.Ball { return bigmath.Ball{}.Widen(bigmath.MagOf(math.Inf(1))) }

type fraction struct{ num, den int64 }

func (f fraction) times(prec bigmath.Prec, x bigmath.Ball) bigmath.Ball {
	return prec.QuoInt(prec.MulInt(x, f.num), f.den)
}

func (f fraction) ball(prec bigmath.Prec) bigmath.Ball { return prec.QuoInt(bigmath.Int(f.num), f.den) }

// weightedSeries has the terms t_k, from t_0 = 1, and their weights c_k.
type weightedSeries struct {
	// From k to k + 1, t is multiplied by x ≥ 0 and by the ratio. For k ≥ settled the ratio is from 0 to 1/(k+1).
	x       bigmath.Ball
	ratio   func(k int64) fraction
	settled int64
	// The weight is c_0. From k to k + 1 it gains the changes, if there are any. For k ≥ 1 their sum is within ±1.
	weight  bigmath.Ball
	changes func(k int64) []fraction
}

// sum returns Σ t_k and Σ t_k·c_k.
//
// Once k is at least 1, settled and 2x, each later t at least halves, so the tails are at most |t_k| and
// |t_k|·(|c_k| + 2).
func (s weightedSeries) sum(ctx context.Context, prec bigmath.Prec) (plain, weighted bigmath.Ball) {
	term := bigmath.Int(1)
	product := s.weight // t_k·c_k
	plain = term
	weighted = product
	for k := int64(1); ctx.Err() == nil; k++ {
		ratio := s.ratio(k - 1)
		term = ratio.times(prec, prec.Mul(term, s.x))
		product = ratio.times(prec, prec.Mul(product, s.x))
		if s.changes != nil {
			for _, change := range s.changes(k - 1) {
				product = prec.Add(product, change.times(prec, term))
			}
		}
		plain = prec.Add(plain, term)
		weighted = prec.Add(weighted, product)

		halving := k >= s.settled && s.x.Abs().Scale(1).Less(bigmath.MagOf(float64(k)))
		if halving && term.Abs().Less(plain.Abs().Scale(-int64(prec))) {
			return plain.Widen(term.Abs()), weighted.Widen(product.Abs().Add(term.Abs().Scale(1)))
		}
	}
	return unknown(), unknown()
}

// gammaAndPsi encloses Γ(x) and ψ(x) = Γ′(x)/Γ(x), for an x that is no pole and has a positive denominator.
// It starts from the ν in (0, 1] that differs from x by a whole number, and uses Γ(ν + 1) = ν·Γ(ν).
func gammaAndPsi(ctx context.Context, prec bigmath.Prec, x fraction) (gamma, psi bigmath.Ball) {
	end := int64(prec)*7/10 + 16 // The integrals for Γ are then off by about e^(−end).
	nu := fraction{x.num % x.den, x.den}
	if nu.num <= 0 {
		nu.num += nu.den
	}
	gamma, slope := gammaAndSlope(ctx, prec, nu, end)
	psi = prec.Quo(slope, gamma)

	for nu.num < x.num {
		gamma = nu.times(prec, gamma)
		psi = prec.Add(psi, fraction{nu.den, nu.num}.ball(prec))
		nu.num += nu.den
	}
	for nu.num > x.num {
		nu.num -= nu.den
		inverse := fraction{nu.den, nu.num}
		gamma = inverse.times(prec, gamma)
		psi = prec.Sub(psi, inverse.ball(prec))
	}
	return gamma, psi
}

// gammaAndSlope encloses Γ(ν) and Γ′(ν), for 0 < ν ≤ 1.
//
// Up to u = X, the integral of e^(−u)·u^(ν−1) is X^ν·e^(−X)·Σ X^k/(ν)_(k+1). Past any X ≥ 1, both that integrand and
// its derivative in ν are below u·e^(−u), which adds up to (X+1)·e^(−X).
func gammaAndSlope(ctx context.Context, prec bigmath.Prec, nu fraction, end int64) (gamma, slope bigmath.Ball) {
	logEnd := prec.Log(bigmath.Int(end))
	inverse := fraction{nu.den, nu.num}
	series := weightedSeries{
		x:       bigmath.Int(end),
		ratio:   func(k int64) fraction { return fraction{nu.den, nu.num + nu.den*(k+1)} },
		weight:  prec.Sub(logEnd, inverse.ball(prec)),
		changes: func(k int64) []fraction { return []fraction{{-nu.den, nu.num + nu.den*(k+1)}} },
	}
	gamma, slope = series.sum(ctx, prec)

	power := prec.Exp(nu.times(prec, logEnd)) // X^ν
	decay := prec.Exp(bigmath.Int(-end))
	factor := inverse.times(prec, prec.Mul(power, decay))
	beyond := prec.MulInt(decay, end+1).Abs()
	return prec.Mul(factor, gamma).Widen(beyond), prec.Mul(factor, slope).Widen(beyond)
}
