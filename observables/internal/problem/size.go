package problem

import (
	"context"
	"fmt"
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// Size is the problem of the mean and the variance of the size of an operator that starts as one string.
func Size(m walk.Model, initial int) Problem { return sizeProblem{m, initial} }

// sizeProblem has as outputs the means of d and d², with d = 1 − 2s/N.
type sizeProblem struct {
	walk.Model
	initial int
}

func (p sizeProblem) Name() string {
	return fmt.Sprintf("size %s initial=%d", p.Model.Name(), p.initial)
}

func (p sizeProblem) Columns() int { return 2 }

func (p sizeProblem) Constant() bool {
	return !p.Stationary().Spreads(p.initial) && (!p.Stationary().Mirrors(p.initial) || 2*p.initial == p.N)
}

func (p sizeProblem) Values(prec bigmath.Prec, means []bigmath.Ball) []bigmath.Ball {
	half, d := bigmath.Int(int64(p.N/2)), means[0]
	if 2*p.initial == p.N {
		d = bigmath.Ball{} // by the symmetry s → N − s; the mean N/2 may be an exact tie
	}
	return []bigmath.Ball{
		prec.Mul(half, prec.Sub(bigmath.Int(1), d)),
		prec.Mul(prec.Mul(half, half), prec.Sub(means[1], prec.Mul(d, d))),
	}
}

// Exact uses d = κ_1 and N·d² = 1 + (N−1)·κ_2, whose stationary means are those of two OTOCs.
func (p sizeProblem) Exact(_ context.Context, t clock.Time, digits int) ([]string, error) {
	if !t.IsInf() || p.Constant() {
		return []string{walk.Whole(p.initial).Round(digits), "0"}, nil
	}
	half, d := walk.Whole(p.N/2), p.Stationary().Parity(p.initial, 1)
	square := walk.Whole(1).Add(walk.Whole(p.N - 1).Mul(p.Stationary().Parity(p.initial, 2)))
	square.Den.Mul(square.Den, big.NewInt(int64(p.N)))
	return []string{half.Mul(walk.Whole(1).Sub(d)).Round(digits), half.Mul(half).Mul(square.Sub(d.Mul(d))).Round(digits)}, nil
}

func (p sizeProblem) ExactWork(t clock.Time, _ float64) Work {
	if !t.IsInf() || p.Constant() {
		return Work{}
	}
	return parityWork(p.Model, p.initial, 2, 8)
}

// ExtraBits allows for the variance, a small difference between two outputs near 1 until the operator has grown.
func (p sizeProblem) ExtraBits(t clock.Time) float64 {
	return 2*math.Log2(float64(p.N)) + max(0, -p.Guess().Age(t))
}

func (p sizeProblem) Reductions(clock.Time, float64) []*Reduction {
	block := func(output int) walk.Sector { return p.Sector(0, p.initial, p.AllSizes()).Folded(-walk.Sign(output)) }
	bySectors := sectorReduction(p.Model, 2, 2, p.AllSizes(), block)
	bySectors.Build = func(output int, prec bigmath.Prec) taylor.System {
		b := block(output)
		system := taylor.System{Matrix: b.Matrix(), Probes: make([]sparse.Vector, 2)}
		for row := range b.Rows {
			system.Start = append(system.Start, sparse.Entry{Index: row, Value: p.powerOfD(prec, b.Size(row), output+1)})
		}
		system.Probes[output] = b.Pick(p.initial, bigmath.Int(1))
		return system
	}

	c := p.Chain(p.initial, p.initial%2)
	byChain := chainReduction(p.Model, c, 2)
	byChain.Systems, byChain.Terms = 2, 2*byChain.Terms
	byChain.Build = func(output int, prec bigmath.Prec) taylor.System {
		system := taylor.System{Matrix: c.Matrix(), Probes: make([]sparse.Vector, 2)}
		c.Each(p.initial, p.N-p.initial, func(s1, s2 int) {
			system.Start = append(system.Start, sparse.Entry{Index: c.Index(s1, s2), Value: p.powerOfD(prec, s1+s2, output+1)})
		})
		system.Probes[output] = sparse.Vector{{Index: c.Index(p.initial, 0), Value: bigmath.Int(1)}}
		return system
	}

	both := []*Reduction{bySectors, byChain}
	for _, r := range both {
		r.Moments, r.Rate = meanBounds, p.Guess().Rate(2)
	}
	return both
}

func (p sizeProblem) powerOfD(prec bigmath.Prec, size, power int) bigmath.Ball {
	return prec.Pow(prec.QuoInt(bigmath.Int(int64(p.N-2*size)), int64(p.N)), uint64(power))
}
