package saddle

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// AtStart gives the values at t = 0, where only S_AD is not zero. They never change if one side has no sites.
func AtStart(kind Kind, prec bigmath.Prec) Values {
	if kind == AD {
		return Values{Density: prec.Ln2().Scale(-1)}
	}
	return Values{}
}

// Plateau gives the values at t = ∞.
//
// A purity is a sum over strings, divided by 2^(N·p). Once strings are scrambled, that sum has 1 from the empty string,
// and from the rest 2^(a + c − N) for regions of a and c sites, or 2^(c − N/2) for the Page curve. Where both terms are
// 1, s0 is −ln 2. Elsewhere the second vanishes, and s0 is exactly 0.
func (p *Problem) Plateau(prec bigmath.Prec) Values {
	v := Values{Density: prec.Mul(prec.Rat(p.largestEntropy()), prec.Ln2())}
	switch {
	case !p.scrambles():
		exponent, factor := p.sumOverSizes(prec)
		v.Density = prec.Sub(v.Density, exponent)
		v.Constant = prec.Log(factor).Scale(-1).Neg()
	case p.kind == AD || p.isHalf():
		v.Constant = prec.Ln2().Neg()
	}
	return v
}

// largestEntropy is p, in bits for each of the N sites.
func (p *Problem) largestEntropy() *big.Rat {
	half := big.NewRat(1, 2)
	switch p.kind {
	case AC:
		return p.share
	case AD:
		return half
	}
	return half.Mul(half, p.share)
}

// sumOverSizes serves q = 2, where a string keeps its size k. The sum is then Σ C(aN, k)·C(bN, k)/C(N, k), for regions
// with the shares a and b. By Stirling's formula and Laplace's method it tends to √factor·exp(N·exponent). Its largest
// term is at k = uN, where the logarithm of a term over N has the second derivative −κ:
//
//	exponent = a·ln(a/(a − u)) + b·ln(b/(b − u)) + ln(1 − u)
//	κ        = 1/(a − u) + 1/(b − u) + 1/u − 1/(1 − u)
//	factor   = a·b/(u²·κ)
//
// The Page curve sums C(N/2, k/2)·C(aN, k)/C(N, k) over even k. That has half the exponent of b = a, and the factor
// a/(u·(a − u)·κ).
func (p *Problem) sumOverSizes(prec bigmath.Prec) (exponent, factor bigmath.Ball) {
	one := bigmath.Int(1)
	sides := shares(balls{prec}, p)
	a := sides[1]
	b := a
	if p.kind == AD {
		b = sides[0]
	}
	u := likeliestSize(prec, a, b)

	rest := prec.Sub(one, u)
	exponent = prec.Log(rest)
	curvature := prec.Sub(prec.Quo(one, u), prec.Quo(one, rest))
	for _, share := range []bigmath.Ball{a, b} {
		unused := prec.Sub(share, u)
		exponent = prec.Add(exponent, prec.Mul(share, prec.Log(prec.Quo(share, unused))))
		curvature = prec.Add(curvature, prec.Quo(one, unused))
	}

	if p.kind == Page {
		divisor := prec.Mul(prec.Mul(u, prec.Sub(a, u)), curvature)
		return exponent.Scale(-1), prec.Quo(a, divisor)
	}
	divisor := prec.Mul(prec.Mul(u, u), curvature)
	return exponent, prec.Quo(prec.Mul(a, b), divisor)
}

// likeliestSize is the smaller root u of (a − u)(b − u) = u(1 − u), in a form that does not cancel.
func likeliestSize(prec bigmath.Prec, a, b bigmath.Ball) bigmath.Ball {
	sum := prec.Add(bigmath.Int(1), prec.Add(a, b))
	product := prec.Mul(a, b)
	discriminant := prec.Sub(prec.Mul(sum, sum), prec.MulInt(product, 8))
	return prec.Quo(prec.MulInt(product, 2), prec.Add(sum, prec.Sqrt(discriminant)))
}
