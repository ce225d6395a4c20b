package saddle

import "math/big"

// # The values of a saddle
//
//	s  = −Σ f·ln⟨out|g|in⟩ + ∫ m·∇H − age·H
//	s0 = ½·ln det(1 − ∂F/∂m) + ½·∫ (H_xx + H_zz − H_ww) − age·Σ ω·(q − 1)/4 − ln(number of equal saddles)
//
// For the Page curve the first logarithm counts half.

// determinant is that of 1 − ∂F/∂m, if the shot is a saddle.
//
// The residual is (1 + Ad g)·(m − F) at the start. At a root the derivative of the first factor drops out. No rate of
// x, z or w depends on its own unknown, so the map from the middle to the start keeps volumes. The Jacobian therefore
// has this determinant times 2·(tr g)².
func (s shot[T]) determinant(a arithmetic[T]) T {
	factor := a.Mul(a.whole(2), a.Mul(s.trace, s.trace))
	return a.Quo(s.jacobian.determinant(a), factor)
}

// integral is that of one of the two rates, over the whole path.
func (s shot[T]) integral(a arithmetic[T], place int) T {
	return a.Sub(s.output[place], s.input[place])
}

// energy is H, which is the same all along the path.
func (s shot[T]) energy(a arithmetic[T], p *Problem) T {
	energy := a.whole(0)
	for _, c := range p.couplings {
		positive := a.Add(power(a, s.middle[0], c.Q), power(a, s.middle[1], c.Q))
		negative := a.Add(power(a, s.middle[2], c.Q), a.whole(1))
		factor := a.Quo(a.Rat(c.Weight), a.whole(2*c.Q))
		energy = a.Add(energy, a.Mul(factor, a.Sub(positive, negative)))
	}
	return energy
}

// density is s.
func (s shot[T]) density(a arithmetic[T], p *Problem) T {
	divisor := 2 // The amplitudes are squared.
	if p.kind == Page {
		divisor = 4
	}
	density := a.Sub(s.integral(a, workIntegral), a.Mul(s.age, s.energy(a, p)))
	for class, share := range shares(a, p) {
		logarithm := a.Quo(a.Log(s.amplitudes[class]), a.whole(divisor))
		density = a.Sub(density, a.Mul(share, logarithm))
	}
	return density
}

// constant is s0, if so many saddles have this action.
func (s shot[T]) constant(a arithmetic[T], p *Problem, saddles int) T {
	fluctuations := a.Quo(s.determinant(a), a.whole(saddles*saddles))
	constant := a.Quo(a.Add(a.Log(fluctuations), s.integral(a, orderIntegral)), a.whole(2))
	for _, c := range p.couplings {
		rate := a.Mul(a.Rat(c.Weight), a.Rat(big.NewRat(int64(c.Q-1), 4)))
		constant = a.Sub(constant, a.Mul(s.age, rate))
	}
	return constant
}
