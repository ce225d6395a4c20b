package observables

import (
	"cmp"
	"context"
	"fmt"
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
	// U is Tricomi's function. It needs q ≥ 4. For any two strings, of a and b sites, it is
	// F = ±x^(−aν)·U(aν, 1 + (a−b)ν, 1/x), with the sign that F has at t = 0 if they share no site.
	LimitScaling Limit = "scaling"
)

// LimitQuery asks for one limit at one time. An infinite time is taken after N → ∞.
type LimitQuery struct {
	Limit Limit
	Model Model // only LimitScaling reads N, or takes a Q past 4
	Lbar  int   // only LimitEntropy reads it
	Time  Time
	// OTOC gives LimitScaling its two strings, of at most 200 sites each. Nil means xy. Only its P, N and M may be set.
	OTOC *OTOC
}

// maxScalingAge bounds aγt for the shorter string, so that the scaling function, about exp(−aγt), has an exponent that
// big.Float can hold.
const maxScalingAge = 1e8

// maxScalingSites bounds a string. The sums have been tested so far, and their work grows with it.
const maxScalingSites = 200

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
	case q.Limit != LimitScaling && q.OTOC != nil:
		return q.refuseStrings("only the scaling function takes two strings")
	case q.Limit == LimitEntropy && (q.Lbar < 0 || q.Lbar > MaxN):
		return badInt("lbar", q.Lbar, "must be from 0 to %d", MaxN)
	}
	if err := model.Check(); err != nil {
		return err
	}
	if q.Limit == LimitScaling {
		return q.checkScaling()
	}
	return nil
}

func (q LimitQuery) checkScaling() error {
	o := q.strings()
	switch {
	case o.Anticommutator || o.RescaledLog:
		return q.refuseStrings("the scaling function has no anticommutator or rescaled logarithm")
	case min(o.P, o.N, o.M) < 0 || max(o.P, o.N, o.M) > maxScalingSites || o.P+max(o.N, o.M) > maxScalingSites:
		return q.refuseStrings(fmt.Sprintf("p+n and p+m must be from 0 to %d for this limit", maxScalingSites))
	case o.P+o.N+o.M > q.Model.N:
		return q.refuseStrings(fmt.Sprintf("p+n+m must be at most N = %d", q.Model.N))
	}

	shorter := int64(o.P + min(o.N, o.M))
	if shorter == 0 || q.Time.IsInf() || q.age().Cmp(big.NewRat(maxScalingAge, shorter)) <= 0 {
		return nil
	}
	most := "1e8"
	if shorter > 1 {
		most = fmt.Sprintf("1e8/%d for these strings", shorter)
	}
	reason := "the scaling function needs 4t/(q-1)!, or 4t times sigma-j, to be at most " + most + "; inf gives 0"
	return &InputError{"t", q.Time.String(), reason}
}

func (q LimitQuery) strings() OTOC {
	if q.OTOC == nil {
		return OTOC{N: 1, M: 1}
	}
	return *q.OTOC
}

func (q LimitQuery) refuseStrings(reason string) error {
	o := q.strings()
	return &InputError{"pnm", fmt.Sprintf("%d,%d,%d", o.P, o.N, o.M), reason}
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
	o := q.strings()
	growth := q.Model.walk().Growth()
	function := problem.Scaling{A: int64(o.P + o.N), B: int64(o.P + o.M), Growth: growth}
	if q.Time.IsInf() && !function.IsConstant() {
		return bigmath.Ball{}
	}
	logZ := func(w bigmath.Prec) bigmath.Ball { // z = 1/x
		w += 64 // The terms are below 2^64.
		start := w.QuoInt(bigmath.Int(int64(q.Model.N)), 2*growth*growth)
		return w.Sub(w.Log(start), w.MulInt(w.Rat(q.age()), growth))
	}
	return prec.MulInt(function.At(ctx, prec, logZ), function.Sign())
}

// Lifetime is 1/γ, the mean time until a single fermion moves. The densities change on this scale.
func (d *Densities) Lifetime() float64 {
	lifetime, _ := new(big.Rat).Inv(d.rate).Float64()
	return lifetime
}
