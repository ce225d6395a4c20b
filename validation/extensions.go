package validation

import (
	"fmt"
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables"
	"github.com/bsyk-exact/bsyk/validation/internal/definition"
)

// This file checks Page curves, mutual informations, echoes and mixes.

// variant is a small model with the couplings q = 4 and, if its σ_J is not 0, q = 2. A negative correlation is no echo.
type variant struct {
	n                                      int
	quadratic, quartic, correlation, noise float64
}

const variantTime = 0.9

func (v variant) model(a *audit) (m observables.Model) {
	text, err := fmt.Sprint("4:", v.quartic), error(nil)
	if m.N = v.n; v.quadratic > 0 {
		text += fmt.Sprint(",2:", v.quadratic)
	}
	m.Mix, err = observables.ParseMix(text)
	if a.require(err); v.correlation >= 0 {
		correlation, _ := bigmath.ParseDecimal(fmt.Sprint(v.correlation))
		noise, _ := bigmath.ParseDecimal(fmt.Sprint(v.noise))
		m.Echo, err = observables.NewEcho(correlation, noise)
	}
	a.require(err)
	return m
}

func (v variant) average() *definition.Average {
	n := float64(v.n)
	m := definition.Model{N: v.n, Q: 4, Variance: 6 * v.quartic / (n * n * n), Others: []definition.Coupling{{Q: 2, Variance: v.quadratic / n}}, Noise: v.noise}
	if v.correlation >= 0 {
		m.Decorrelation = 1 - v.correlation
	}
	return m.At(variantTime)
}

// expect compares an observable with values of order 1, by each route.
func (v variant) expect(a *audit, observable observables.Observable, routes []observables.Options, want ...float64) {
	times, _ := observables.ParseTimes(fmt.Sprint(variantTime))
	for _, options := range routes {
		options.Digits = oracleDigits + 2
		result, err := observables.Compute(a.ctx, []observables.Query{{Model: v.model(a), Observable: observable, Times: times}}, options)
		a.require(err)
		for i, value := range want {
			a.record(digitsOnScale(number(result.Values[0][0][i]), fromFloat(value), bigmath.Pow2(0), oracleDigits))
		}
	}
}

func (v variant) page(a *audit) {
	average := v.average()
	for region := 0; region <= v.n-2; region += 2 {
		v.expect(a, observables.Page{Region: region}, taylorRoutes, -math.Log(average.Region(definition.Span(0, region)).StatePurity()))
	}
}

// mutual takes every entropy from the doubled state, even those that are known.
func (v variant) mutual(a *audit) {
	average, all := v.average(), definition.Span(0, v.n)
	none, whole := average.Region(0), average.Region(all)
	entropy := func(r definition.Region, output definition.Sites) float64 { return -math.Log(r.Purity(output)) }
	for _, size := range []int{1, v.n / 2, v.n - 2} {
		inA, inB := average.Region(definition.Span(0, size)), average.Region(all&^definition.Span(0, size))
		for p := 0; p <= size; p++ {
			for rest := 0; size+rest <= v.n; rest++ {
				c := definition.Overlapping(size, p+rest, p)
				alone, ac, ad := entropy(inA, 0), entropy(inA, c), entropy(inA, all&^c)
				v.expect(a, observables.Mutual{Of: observables.Regions{A: size, C: p + rest, Overlap: p}}, taylorRoutes,
					ac, ad, float64(v.n)/2*math.Ln2-ac-ad,
					alone+entropy(none, c)-ac, alone+entropy(none, all&^c)-ad, alone+entropy(inB, all&^c)-entropy(whole, all&^c))
			}
		}
	}
}

func (v variant) echoes(a *audit) {
	average := v.average()
	for size := 1; size <= v.n; size++ {
		operator := average.Operator(definition.Span(0, size))
		echo := operator.Echo()
		for p := 0; p <= min(size, 2); p++ {
			for m := 0; size+m <= v.n; m += 2 - size%2 {
				f := operator.OTOC(definition.Overlapping(size, p+m, p))
				v.expect(a, observables.OTOC{P: p, N: size - p, M: m}, taylorRoutes, f, echo, f/echo)
			}
		}
		sizes, mean, square := operator.Sizes(), 0.0, 0.0
		for s := range sizes {
			sizes[s] /= echo
			mean, square = mean+float64(s)*sizes[s], square+float64(s*s)*sizes[s]
		}
		v.expect(a, observables.SizeDistribution{Initial: size}, []observables.Options{bySectors}, sizes...)
		v.expect(a, observables.Size{Initial: size}, []observables.Options{bySectors, byPade}, mean, square-mean*mean, echo)
	}
}

func extensionChecks(deep bool) []check {
	n := 6
	if deep {
		n = 8
	}
	over := func(what, against string, compare func(variant, *audit), variants ...variant) check {
		return digitCheck(fmt.Sprintf("%s, N = %d", what, n), against, oracleDigitsRequired, func(a *audit) {
			for _, v := range variants {
				compare(v, a)
			}
		})
	}
	plain, mixed := variant{n, 0, 0.5, -1, 0}, variant{n, 0.3, 0.5, -1, 0}
	return []check{
		over("Page curves at q = 4 and in a mix", "a product state in Majorana matrices", variant.page, plain, mixed),
		over("mutual informations at q = 4 and in a mix", "the doubled state in Majorana matrices", variant.mutual, plain, mixed),
		over("imperfect echoes at q = 4 and in a mix", "two noisy copies in Majorana matrices", variant.echoes,
			variant{n, 0, 0.5, 0.8, 0}, variant{n, 0, 0.5, 1, 0.1}, variant{n, 0.3, 0.5, 0.5, 0.2}, variant{n, 0.3, 0.5, 0, 0.2}),
		digitCheck("the Page curve at t = 200 and inf, N = 100", "Page's value within one parity", 30, (*audit).pageValue),
		digitCheck("a noisy echo and mean size, N = 1e+09", "their limits", 6, (*audit).noisyLimit),
	}
}

// pageValue uses the purity (m + n)/(mn + 1) of a random state, in the half of the space that has one parity. Each side
// then has two blocks of half the size, which gives (m + n)/(2mn + 1) for blocks of m and n states.
func (a *audit) pageValue() {
	const n, p = 100, identityPrec
	for _, region := range []int{2, 20, 50} {
		inside, outside := bigmath.Int(1).Scale(int64(region/2-1)), bigmath.Int(1).Scale(int64((n-region)/2-1))
		purity := p.Quo(p.Add(inside, outside), p.Add(p.Mul(inside, outside).Scale(1), bigmath.Int(1)))
		for _, t := range []string{"200", "inf"} {
			a.agree(a.value(n, 4, observables.Page{Region: region}, t, 0), p.Log(purity).Neg())
		}
	}
}

// noisyLimit uses γ = 4σ_J, ρ = γr/(γ + 2κ) and E = exp(2(γ + 2κ)t), for which echo^−2 = ρ + (1−ρ)·E.
func (a *audit) noisyLimit() {
	const t = 3
	v := variant{1e9, 0, 0.25, 0.95, 0.02}
	times, _ := observables.ParseTimes(fmt.Sprint(t))
	result, err := observables.Compute(a.ctx, []observables.Query{{Model: v.model(a), Observable: observables.Size{Initial: 1}, Times: times}}, observables.Options{Digits: 10})
	a.require(err)
	rate := 4*v.quartic + 2*v.noise
	rho, e := 4*v.quartic*v.correlation/rate, math.Exp(2*rate*t)
	a.agree(number(result.Values[0][0][0]), fromFloat(e/(rho+(1-rho)*e)))
	a.agree(number(result.Values[0][0][2]), fromFloat(1/math.Sqrt(rho+(1-rho)*e)))
}
