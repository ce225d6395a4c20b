package pade

import "github.com/bsyk-exact/bsyk/bigmath"

// Legendre returns, for each n, the coefficient c_n of P_n(2θ − 1) in every 2φ_j. As |P_n| ≤ 1, the coefficients of a
// sum Σφ_j·r_j bound it after its terms have cancelled.
//
// Let d_n be those of the derivative, which vanish from n = m − 1 on, and π_n those of π. The equation of φ_j and the
// integral of a Legendre polynomial give them all, from the top down:
//
//	d_n = z_j·c_n + 2φ_j(0)·π_n,   c_n = d_(n−1)/(4n − 2) − d_(n+1)/(4n + 6).
func (s *Scheme) Legendre() [][]bigmath.Complex {
	p := s.Prec
	defect := legendreOf(p, s.defectPolynomial())
	coefficients := make([][]bigmath.Complex, len(defect))
	for j, z := range s.Poles {
		inverse := p.ComplexQuo(bigmath.Complex{Re: bigmath.Int(1)}, z)
		var slope, slopeAbove bigmath.Complex // d_n and d_(n+1)
		for n := int64(len(defect) - 1); n >= 0; n-- {
			c := p.ComplexMul(inverse, p.ComplexSub(slope, p.ComplexScale(s.Check[j], defect[n])))
			coefficients[n] = append(coefficients[n], c)

			below := func(part, above bigmath.Ball) bigmath.Ball {
				return p.MulInt(p.Add(part, p.QuoInt(above, 4*n+6)), 4*n-2)
			}
			slopeBelow := bigmath.Complex{Re: below(c.Re, slopeAbove.Re), Im: below(c.Im, slopeAbove.Im)}
			slopeAbove, slope = slope, slopeBelow
		}
	}
	return coefficients
}

// legendreOf converts the powers of θ, by
//
//	θ^k = Σ_n (2n+1)·k!²/((k−n)!·(k+n+1)!)·P_n(2θ − 1).
func legendreOf(p bigmath.Prec, powers []bigmath.Ball) []bigmath.Ball {
	coefficients := make([]bigmath.Ball, len(powers))
	for k := range int64(len(powers)) {
		share := p.QuoInt(powers[k], k+1)
		for n := range k + 1 {
			coefficients[n] = p.Add(coefficients[n], share)
			share = p.QuoInt(p.MulInt(share, (k-n)*(2*n+3)), (k+n+2)*(2*n+1))
		}
	}
	return coefficients
}
