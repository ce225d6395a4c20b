package problem

import (
	"context"
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// The scaling function, with z = 1/x > 0, is
//
//	g(z) = √z·U(1/2, 1, z) = π^(−1/2) ∫ e^(−u) u^(−1/2) (1 + u/z)^(−1/2) du = √(z/π)·e^(z/2)·K0(z/2),
//
// where u runs from 0 to ∞. The integral shows that 0 < g < 1.

// unknown is the whole line, which is what a cancelled sum returns.
func unknown() bigmath.Ball { return bigmath.Ball{}.Widen(bigmath.MagOf(math.Inf(1))) }

// Scaling encloses g(z) to about prec bits. The argument comes at whatever precision the sum needs.
func Scaling(ctx context.Context, prec bigmath.Prec, argument func(bigmath.Prec) bigmath.Ball) bigmath.Ball {
	// The asymptotic series can reach an error of e^(−z), and the convergent one cancels by a factor of e^z.
	bits := argument(64).Float64() * math.Log2E
	if bits > float64(prec)+8 {
		return scalingAsymptotic(ctx, prec+16, argument(prec+16))
	}
	w := prec + bigmath.Prec(bits) + 32
	return scalingConvergent(ctx, w, argument(w))
}

// scalingAsymptotic sums g(z) ~ Σ (−1)^n ((1/2)_n)²/(n!·z^n).
//
// Every derivative of (1 + y)^(−1/2) is largest in size at y = 0, so for y ≥ 0 its Taylor remainder is at most the
// first term left out. Integrating against the positive weight gives the same for g, wherever the sum stops.
func scalingAsymptotic(ctx context.Context, prec bigmath.Prec, z bigmath.Ball) bigmath.Ball {
	var sum bigmath.Ball
	term, x := bigmath.Int(1), prec.Quo(bigmath.Int(1), z)
	target, smallestAt := bigmath.Pow2(16-int64(prec)), z.Float64()
	for n := int64(0); target.Less(term.Abs()) && float64(n) < smallestAt && ctx.Err() == nil; n++ {
		sum = prec.Add(sum, term)
		term = prec.QuoInt(prec.MulInt(prec.Mul(term, x), -(2*n+1)*(2*n+1)), 4*(n+1))
	}
	return sum.Widen(term.Abs())
}

// scalingConvergent uses K0(2h) = S(h²) − (ln h + γ_E)·I(h²), at h = z/4.
func scalingConvergent(ctx context.Context, prec bigmath.Prec, z bigmath.Ball) bigmath.Ball {
	h := z.Scale(-2)
	plain, harmonic := besselSums(ctx, prec, prec.Mul(h, h))
	euler := eulerConstant(ctx, prec, int64(prec)*7/40+3) // its error is about e^(−4h)
	k0 := prec.Sub(harmonic, prec.Mul(prec.Add(prec.Log(h), euler), plain))
	return prec.Mul(prec.Mul(prec.Sqrt(prec.Quo(z, prec.Pi())), prec.Exp(z.Scale(-1))), k0)
}

// besselSums returns I(y) = Σ y^k/k!² and S(y) = Σ H_k·y^k/k!², for y ≥ 0 and the harmonic numbers H_k.
//
// Once k ≥ 1 and y ≤ (k+1)²/4, each later term of I is at most 1/4 of the one before, and each of S at most 3/8,
// as H_(k+1)/H_k ≤ 3/2. So either tail is less than the last term taken.
func besselSums(ctx context.Context, prec bigmath.Prec, y bigmath.Ball) (plain, harmonic bigmath.Ball) {
	a, b := bigmath.Int(1), bigmath.Ball{}
	plain = a
	for k := int64(1); ctx.Err() == nil; k++ {
		a = prec.QuoInt(prec.Mul(a, y), k*k)
		b = prec.QuoInt(prec.Add(prec.QuoInt(prec.Mul(b, y), k), a), k)
		plain, harmonic = prec.Add(plain, a), prec.Add(harmonic, b)
		falling := y.Abs().Scale(2).Less(bigmath.MagOf(float64((k + 1) * (k + 1))))
		if falling && b.Abs().Less(plain.Abs().Scale(-int64(prec))) {
			return plain.Widen(a.Abs()), harmonic.Widen(b.Abs())
		}
	}
	return unknown(), unknown()
}

// eulerConstant solves the same identity for γ_E at a large whole h (Brent and McMillan). Since g < 1,
// 0 < K0(2h) < √(π/4h)·e^(−2h) < 2^(−2.88h).
func eulerConstant(ctx context.Context, prec bigmath.Prec, h int64) bigmath.Ball {
	plain, harmonic := besselSums(ctx, prec, bigmath.Int(h*h))
	return prec.Sub(prec.Quo(harmonic.Widen(bigmath.Pow2(-288*h/100)), plain), prec.Log(bigmath.Int(h)))
}
