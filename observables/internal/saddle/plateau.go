package saddle

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// AtStart gives the values at t = 0, where only S_AD is not zero. So they stay if one side has no sites.
func AtStart(kind Kind, prec bigmath.Prec) Values {
	if kind == AD {
		return Values{Density: prec.Ln2().Scale(-1)}
	}
	return Values{}
}

// Plateau gives the values at t = ∞.
//
// Once strings are scrambled, the sum behind a purity has 1 from the empty string, and from the rest 2^(a + c − N) for
// regions of a and c sites, or 2^(c − N/2) for the Page curve. Where both terms are 1, s0 is −ln 2.
func (p *Problem) Plateau(prec bigmath.Prec) Values {
	share := prec.Rat(p.share)
	// Each purity is that sum over 2^(N·bits).
	bits := map[Kind]bigmath.Ball{AC: share, AD: bigmath.Int(1).Scale(-1), Page: share.Scale(-1)}[p.kind]
	v := Values{Density: prec.Mul(bits, prec.Ln2())}
	switch {
	case !p.scrambles():
		exponent, factor := p.sumOverSizes(prec)
		v = Values{prec.Sub(v.Density, exponent), prec.Log(factor).Scale(-1).Neg()}
	case p.kind == AD || p.isHalf():
		v.Constant = prec.Ln2().Neg()
	}
	return v
}

// sumOverSizes serves q = 2, where a string keeps its size k, and the sum is Σ C(aN, k)·C(bN, k)/C(N, k) for regions
// with the shares a and b. By Stirling's formula and Laplace's method it tends to √factor·exp(N·exponent). The largest
// term is at k = uN with (a − u)(b − u) = u(1 − u), where the logarithm of a term over N has the curvature −κ.
//
// The Page curve sums C(N/2, k/2)·C(aN, k)/C(N, k) over even k, which has half the exponent of b = a.
func (p *Problem) sumOverSizes(prec bigmath.Prec) (exponent, factor bigmath.Ball) {
	one := bigmath.Int(1)
	a := prec.Rat(p.share)
	b := a
	if p.kind == AD {
		b = prec.Rat(new(big.Rat).Sub(big.NewRat(1, 1), p.share))
	}
	sum := prec.Add(one, prec.Add(a, b))
	product := prec.Mul(a, b)
	u := prec.Quo(product.Scale(1), prec.Add(sum, prec.Sqrt(prec.Sub(prec.Mul(sum, sum), product.Scale(3)))))
	restOfA, restOfB, restOfAll := prec.Sub(a, u), prec.Sub(b, u), prec.Sub(one, u)

	exponent = prec.Add(prec.Mul(a, prec.Log(prec.Quo(a, restOfA))), prec.Mul(b, prec.Log(prec.Quo(b, restOfB))))
	exponent = prec.Add(exponent, prec.Log(restOfAll))
	curvature := prec.Add(prec.Quo(one, restOfA), prec.Quo(one, restOfB))
	curvature = prec.Add(curvature, prec.Sub(prec.Quo(one, u), prec.Quo(one, restOfAll)))
	if p.kind == Page {
		return exponent.Scale(-1), prec.Quo(a, prec.Mul(prec.Mul(u, restOfA), curvature))
	}
	return exponent, prec.Quo(product, prec.Mul(prec.Mul(u, u), curvature))
}
