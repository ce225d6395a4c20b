package validation

import (
	"fmt"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables"
)

// saddleCase is a part of N at a time that is away from its transitions.
type saddleCase struct {
	mix     string
	eighths int
	isPage  bool
	t       string
}

// saddleChecks hold the chain against the saddle points of infinite N. They share no formula.
func saddleChecks(deep bool) []check {
	n := 200
	required := 4.0
	if deep {
		n = 400
		required = 4.8
	}
	const quartic = "4:1/6"
	groups := []struct {
		what  string
		cases []saddleCase
	}{
		{"entropies of equal halves before both transitions and after", []saddleCase{
			{quartic, 4, false, "1"}, {quartic, 4, false, "8"},
		}},
		{"entropies of unequal halves, at q = 2 and 6 and in a mix", []saddleCase{
			{"2:1/6", 3, false, "2"}, {"6:1/6", 2, false, "0.25"}, {"2:1/4+4:1/6", 2, false, "1"},
		}},
		{"Page curves", []saddleCase{{quartic, 2, true, "1"}, {quartic, 4, true, "4"}}},
	}

	var checks []check
	for _, group := range groups {
		what := fmt.Sprintf("%s, by the chain at N = %d, %d and %d", group.what, n, 2*n, 4*n)
		checks = append(checks, digitCheck(what, "the saddle points of infinite N", required, func(a *audit) {
			for _, c := range group.cases {
				a.meetSaddle(c, n)
			}
		}))
	}
	return checks
}

// meetSaddle combines the rests S − N·s − s0 at N, 2N and 4N so that their terms in 1/N and 1/N² cancel. What is left
// must vanish, and its decimal places are recorded.
func (a *audit) meetSaddle(c saddleCase, n int) {
	const digits = 14
	const p = identityPrec
	mix, err := observables.ParseMix(c.mix)
	a.require(err)
	times, err := observables.ParseTimes(c.t)
	a.require(err)
	densities, constants := a.saddleTerms(c, mix, times[0], digits)

	limits := make([]bigmath.Ball, len(densities))
	for doublings, thirds := range []int64{1, -6, 8} {
		size := n << doublings
		sites := size / 8 * c.eighths
		query := observables.Query{Model: observables.Model{N: size, Mix: mix}, Times: times}
		query.Observable = observables.Bipartition{Lbar: sites}
		if c.isPage {
			query.Observable = observables.Page{Region: sites}
		}
		values, _, err := a.compute(query, observables.Options{Digits: digits, Method: observables.Chain})
		a.require(err)
		for i, density := range densities {
			excess := p.Sub(number(values[0][i]), p.MulInt(number(density), int64(size)))
			limits[i] = p.Add(limits[i], p.QuoInt(p.MulInt(excess, thirds), 3))
		}
	}
	for i, limit := range limits {
		a.record(digitsOnScale(limit, number(constants[i]), bigmath.Pow2(0), digits))
	}
}

// saddleTerms has s and s0 for each entropy.
func (a *audit) saddleTerms(c saddleCase, mix observables.Mix, t observables.Time, digits int) (s, s0 []string) {
	build := observables.EntropyDensities
	if c.isPage {
		build = observables.PageDensities
	}
	densities, err := build(observables.Model{Mix: mix}, big.NewRat(int64(c.eighths), 8))
	a.require(err)
	values, err := densities.At(a.ctx, t, digits)
	a.require(err)
	if c.isPage {
		return values[:1], values[1:]
	}
	return values[:2], values[3:]
}
