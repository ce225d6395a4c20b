package observables

import (
	"cmp"
	"context"
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/problem"
)

// Limit names a closed form for N → ∞. In each, γ is the rate at which a single fermion moves: 4/(q−1)!,
// or 4·SigmaJ.
type Limit string

// The limits.
const (
	// LimitXX is F_xx = 2·exp(−γt) − 1, at fixed t.
	LimitXX Limit = "xx"
	// LimitXY is F_xy = −1, at fixed t.
	LimitXY Limit = "xy"
	// LimitEntropy is S_AC = lbar·ln(2/(1 + exp(−γt))), at fixed t and lbar.
	LimitEntropy Limit = "entropy"
	// LimitScaling is F_xy = −x^(−ν)·U(ν, 1, 1/x) with ν = 1/(q−2), at fixed x = 2(q−2)²·exp((q−2)·γt)/N.
	// U is Tricomi's function. It needs q ≥ 4.
	LimitScaling Limit = "scaling"
)

// LimitQuery asks for one limit at one time. An infinite time is taken after N → ∞.
type LimitQuery struct {
	Limit Limit
	Model Model // only LimitScaling reads N, or takes a Q past 4
	Lbar  int   // only LimitEntropy reads it
	Time  Time
}

// maxScalingAge bounds γt, so that the scaling function, about exp(−γt), has an exponent that big.Float can hold.
const maxScalingAge = 1e8

// LargeN returns a limit, correctly rounded. An invalid query gives an *InputError.
func LargeN(ctx context.Context, query LimitQuery, digits int) (string, error) {
	if err := cmp.Or(query.check(), checkDigits(digits)); err != nil {
		return "", err
	}
	return bigmath.Decide(ctx, digits, func(prec bigmath.Prec) bigmath.Ball { return query.enclose(ctx, prec) })
}

func (q LimitQuery) check() error {
	model := q.Model
	switch q.Limit {
	case LimitXX, LimitXY, LimitEntropy:
		model.N = MaxN
	case LimitScaling:
	default:
		return &InputError{"limit", string(q.Limit), "must be xx, xy, entropy or scaling"}
	}
	switch {
	case model.Mix != Mix{}:
		return &InputError{"mix", model.Mix.text, "has no limits here"}
	case model.Echo.given:
		return model.checkNoEcho()
	case q.Limit != LimitScaling && model.Q != 2 && model.Q != 4:
		return badInt("q", model.Q, "must be 2 or 4 for this limit")
	case q.Limit == LimitScaling && model.Q < 4:
		return badInt("q", model.Q, "must be at least 4 for the scaling function")
	case q.Limit == LimitEntropy && (q.Lbar < 0 || q.Lbar > MaxN):
		return badInt("lbar", q.Lbar, "must be from 0 to %d", MaxN)
	}
	if err := model.Check(); err != nil {
		return err
	}
	if q.Limit == LimitScaling && !q.Time.IsInf() && q.age().Cmp(big.NewRat(maxScalingAge, 1)) > 0 {
		const reason = "the scaling function needs 4t/(q-1)!, or 4t times sigma-j, to be at most 1e8; inf gives 0"
		return &InputError{"t", q.Time.String(), reason}
	}
	return nil
}

// age is γt, for a finite time.
func (q LimitQuery) age() *big.Rat {
	rate := q.Model.walk().SiteRate()
	return rate.Mul(rate, q.Time.exact.Rat())
}

// survival is exp(−γt), exact at t = 0 and t = ∞.
func (q LimitQuery) survival(prec bigmath.Prec) bigmath.Ball {
	switch {
	case q.Time.IsInf():
		return bigmath.Ball{}
	case q.Time.exact.IsZero():
		return bigmath.Int(1)
	}
	return prec.Exp((prec + 32).Rat(q.age()).Neg())
}

// enclose is exact wherever the value is 0. The other rational values are ±1, which are not ties.
func (q LimitQuery) enclose(ctx context.Context, prec bigmath.Prec) bigmath.Ball {
	switch q.Limit {
	case LimitXY:
		return bigmath.Int(-1)
	case LimitXX:
		return prec.Sub(q.survival(prec).Scale(1), bigmath.Int(1))
	case LimitEntropy:
		return q.entropy(prec)
	}
	return q.scaling(ctx, prec)
}

func (q LimitQuery) entropy(prec bigmath.Prec) bigmath.Ball {
	if q.Lbar == 0 || q.Time.exact.IsZero() {
		return bigmath.Ball{}
	}
	if !q.Time.IsInf() { // At an early time, 1 − exp(−γt) cancels down to γt.
		log2Age := bigmath.Prec(64).Rat(q.age()).Abs().Log2()
		prec += bigmath.Prec(math.Max(0, -log2Age))
	}
	purity := prec.Add(bigmath.Int(1), q.survival(prec)).Scale(-1) // of one site
	return prec.MulInt(prec.Log(purity), -int64(q.Lbar))
}

func (q LimitQuery) scaling(ctx context.Context, prec bigmath.Prec) bigmath.Ball {
	if q.Time.IsInf() {
		return bigmath.Ball{}
	}
	growth := q.Model.walk().Growth()
	logZ := func(w bigmath.Prec) bigmath.Ball { // z = 1/x
		w += 64 // The terms are below 2^64.
		start := w.QuoInt(bigmath.Int(int64(q.Model.N)), 2*growth*growth)
		return w.Sub(w.Log(start), w.MulInt(w.Rat(q.age()), growth))
	}
	return problem.Scaling(ctx, prec, growth, logZ).Neg()
}

// Lifetime is 1/γ, the mean time until a single fermion moves. The densities change on this scale.
func (d *Densities) Lifetime() float64 {
	lifetime, _ := new(big.Rat).Inv(d.rate).Float64()
	return lifetime
}
