package problem

import (
	"context"
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// Scaling is the scaling function of the OTOC of two strings of A and B sites. With z = 1/x > 0, α = A/Growth and
// β = B/Growth, for a whole Growth = q − 2, it is a sign times
//
//	g(z) = z^α·U(α, 1+α−β, z) = (1/Γ(α)) ∫ e^(−u) u^(α−1) (1 + u/z)^(−β) du,
//
// where u runs from 0 to ∞. The integral shows that 0 < g < 1, unless a string is empty: then g = 1.
// By Kummer's transformation g is symmetric in α and β, so the sums below take α ≤ β.
type Scaling struct{ A, B, Growth int64 }

// Sign is that of the OTOC before it decays, once the strings have left any sites that they shared.
func (s Scaling) Sign() int64 {
	correlator, _ := otocSigns(int(s.A), int(s.B))
	return int64(correlator)
}

// IsConstant reports whether g is 1.
func (s Scaling) IsConstant() bool { return s.A == 0 || s.B == 0 }

// At encloses g(z) to about prec bits. It takes ln z, to as many bits after the point as the sum needs.
func (s Scaling) At(ctx context.Context, prec bigmath.Prec, logZ func(bigmath.Prec) bigmath.Ball) bigmath.Ball {
	if s.IsConstant() {
		return bigmath.Int(1)
	}
	s = Scaling{min(s.A, s.B), max(s.A, s.B), s.Growth}

	// The asymptotic series can reach an error of e^(−z), and the convergent one cancels by a factor of e^z.
	// Long strings make both worse, by up to about exp(4√(βz)).
	z := math.Exp(logZ(64).Float64())
	spread := 4 * math.Sqrt(float64(s.B)/float64(s.Growth)*z)
	if (z-spread)*math.Log2E > float64(prec)+8 {
		w := prec + 32
		return s.asymptotic(ctx, w, w.Exp(logZ(w)))
	}
	w := prec + bigmath.Prec((z+spread)*math.Log2E) + 64
	return s.convergent(ctx, w, logZ(w))
}

// asymptotic sums g(z) ~ Σ (−1)^n (α)_n·(β)_n/(n!·z^n).
//
// Every derivative of (1 + y)^(−β) is largest in size at y = 0, so for y ≥ 0 its Taylor remainder is at most the
// first term left out. Integrating against the positive weight gives the same for g, wherever the sum stops.
func (s Scaling) asymptotic(ctx context.Context, prec bigmath.Prec, z bigmath.Ball) bigmath.Ball {
	var sum bigmath.Ball
	term := bigmath.Int(1)
	x := prec.Quo(bigmath.Int(-1), z)
	target := bigmath.Pow2(16 - int64(prec))
	smallestAt := z.Float64() - float64(s.A+s.B)/float64(s.Growth) // The terms grow again from about this index on.
	for n := int64(0); target.Less(term.Abs()) && float64(n) < smallestAt && ctx.Err() == nil; n++ {
		sum = prec.Add(sum, term)
		term = prec.MulInt(prec.Mul(term, x), s.A+n*s.Growth)
		term = fraction{s.B + n*s.Growth, s.Growth * s.Growth * (n + 1)}.times(prec, term)
	}
	return sum.Widen(term.Abs())
}

// convergent adds a series that starts as z^α to one that starts as z^β. With d = β − α not whole, and Kummer's M,
//
//	g = z^α·Γ(d)/Γ(β)·M(α, 1−d, z) + z^β·Γ(−d)/Γ(α)·M(β, 1+d, z).
//
// As d nears a whole number, the terms of the first from the index d on have poles, and so has Γ(−d). Together they
// become the logarithmic series, and the first d terms remain.
func (s Scaling) convergent(ctx context.Context, prec bigmath.Prec, logZ bigmath.Ball) bigmath.Ball {
	if (s.B-s.A)%s.Growth != 0 {
		swapped := Scaling{s.B, s.A, s.Growth}
		return prec.Add(s.powerSeries(ctx, prec, logZ), swapped.powerSeries(ctx, prec, logZ))
	}
	if s.A == s.B {
		return s.logarithmicSeries(ctx, prec, logZ)
	}
	return prec.Add(s.firstPowers(ctx, prec, logZ), s.logarithmicSeries(ctx, prec, logZ))
}

// leadingPower is z^α·Γ(d)/Γ(β).
func (s Scaling) leadingPower(ctx context.Context, prec bigmath.Prec, logZ bigmath.Ball) bigmath.Ball {
	above, _ := gammaAndPsi(ctx, prec, fraction{s.B - s.A, s.Growth})
	below, _ := gammaAndPsi(ctx, prec, fraction{s.B, s.Growth})
	power := prec.Exp(fraction{s.A, s.Growth}.times(prec, logZ))
	return prec.Mul(power, prec.Quo(above, below))
}

// kummer is the series M(α, 1−d, z), for a d of either sign. It is written in powers of 2z.
//
// Its ratio is (α+k)/(1−d+k), over 2(k+1). The first factor is from 0 to 2 once k ≥ α − 2(1−d) = 2β − α − 2.
func (s Scaling) kummer(z bigmath.Ball) weightedSeries {
	return weightedSeries{
		x:       z.Scale(1),
		settled: 2 * s.B / s.Growth,
		ratio: func(k int64) fraction {
			return fraction{s.A + k*s.Growth, 2 * (k + 1) * (s.A - s.B + (k+1)*s.Growth)}
		},
	}
}

// powerSeries is z^α·Γ(d)/Γ(β)·M(α, 1−d, z), for a d of either sign that is not whole.
func (s Scaling) powerSeries(ctx context.Context, prec bigmath.Prec, logZ bigmath.Ball) bigmath.Ball {
	sum, _ := s.kummer(prec.Exp(logZ)).sum(ctx, prec)
	return prec.Mul(s.leadingPower(ctx, prec, logZ), sum)
}

// firstPowers is the first d terms of powerSeries, for a whole d ≥ 1.
func (s Scaling) firstPowers(ctx context.Context, prec bigmath.Prec, logZ bigmath.Ball) bigmath.Ball {
	series := s.kummer(prec.Exp(logZ))
	term := bigmath.Int(1)
	sum := term
	for k := range (s.B-s.A)/s.Growth - 1 {
		term = series.ratio(k).times(prec, prec.Mul(term, series.x))
		sum = prec.Add(sum, term)
	}
	return prec.Mul(s.leadingPower(ctx, prec, logZ), sum)
}

// logarithmicSeries has the terms of M(β, 1+d, z) with weights, for a whole d ≥ 0:
//
//	−(−1)^d·z^β/(d!·Γ(α)) Σ (β)_k·z^k/((1+d)_k·k!) · (ln z + ψ(β+k) − ψ(1+k) − ψ(1+d+k)).
//
// For k ≥ 1 a weight gains at most 1 and loses at most 1/2 + 1/2.
func (s Scaling) logarithmicSeries(ctx context.Context, prec bigmath.Prec, logZ bigmath.Ball) bigmath.Ball {
	d := (s.B - s.A) / s.Growth
	series := Scaling{s.B, s.A, s.Growth}.kummer(prec.Exp(logZ))
	series.changes = func(k int64) []fraction {
		return []fraction{{s.Growth, s.B + k*s.Growth}, {-1, 1 + k}, {-1, 1 + d + k}}
	}

	// The divisor and the first weight start from their values for d = 0.
	divisor, psi := gammaAndPsi(ctx, prec, fraction{s.A, s.Growth})
	_, minusEuler := gammaAndPsi(ctx, prec, fraction{1, 1})
	series.weight = prec.Sub(prec.Add(logZ, psi), minusEuler.Scale(1))
	for j := range d {
		divisor = prec.MulInt(divisor, -(j + 1))
		series.weight = prec.Add(series.weight, fraction{s.Growth, s.A + j*s.Growth}.ball(prec))
		series.weight = prec.Sub(series.weight, fraction{1, j + 1}.ball(prec))
	}

	_, sum := series.sum(ctx, prec)
	power := prec.Exp(fraction{s.B, s.Growth}.times(prec, logZ))
	return prec.Quo(prec.Mul(power, sum), divisor).Neg()
}
