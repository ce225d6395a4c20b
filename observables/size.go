package observables

import (
	"context"
	"fmt"
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// Size follows an operator that starts as a string of Initial fermions. Its values are the mean and the variance of
// the length of the strings in it, each weighted by its averaged squared coefficient.
type Size struct{ Initial int }

func (s Size) problem(m Model) (problem, error) {
	if s.Initial < 0 || s.Initial > m.N {
		return nil, badInt("initial", s.Initial, "must be from 0 to N = %d", m.N)
	}
	return sizeProblem{m, s.Initial}, nil
}

// sizeProblem has as outputs the means of d and d², with d = 1 − 2s/N.
type sizeProblem struct {
	Model
	initial int
}

func (p sizeProblem) model() Model { return p.Model }

func (p sizeProblem) name() string {
	return fmt.Sprintf("size %s initial=%d", p.Model.name(), p.initial)
}

func (p sizeProblem) outputs() int { return 2 }

func (p sizeProblem) columns() int { return 2 }

func (p sizeProblem) constant() bool {
	return !p.spreads(p.initial) && (!p.mirrors(p.initial) || 2*p.initial == p.N)
}

func (p sizeProblem) values(prec bigmath.Prec, means []bigmath.Ball) []bigmath.Ball {
	half, d := bigmath.Int(int64(p.N/2)), means[0]
	if 2*p.initial == p.N {
		d = bigmath.Ball{} // by the symmetry s → N − s; the mean N/2 may be an exact tie
	}
	return []bigmath.Ball{
		prec.Mul(half, prec.Sub(bigmath.Int(1), d)),
		prec.Mul(prec.Mul(half, half), prec.Sub(means[1], prec.Mul(d, d))),
	}
}

// exact uses d = κ_1 and N·d² = 1 + (N−1)·κ_2, whose stationary means are those of two OTOCs.
func (p sizeProblem) exact(_ context.Context, t Time, digits int) ([]string, error) {
	if !t.infinite || p.constant() {
		return []string{wholeInt(p.initial).Round(digits), "0"}, nil
	}
	half, d := wholeInt(p.N/2), p.stationaryParity(p.initial, 1)
	square := wholeInt(1).Add(wholeInt(p.N - 1).Mul(p.stationaryParity(p.initial, 2)))
	square.Den.Mul(square.Den, product(p.N))
	return []string{half.Mul(wholeInt(1).Sub(d)).Round(digits), half.Mul(half).Mul(square.Sub(d.Mul(d))).Round(digits)}, nil
}

func (p sizeProblem) stationaryCost() price { return p.parityCost(p.initial, 2, 8) }

// extraBits allows for the variance, a small difference between two outputs near 1 until the operator has grown.
func (p sizeProblem) extraBits(t Time) float64 {
	return 2*math.Log2(float64(p.N)) + max(0, -p.log2Age(t))
}

func (p sizeProblem) reductions(Time, float64) []*reduction {
	block := func(output int) sector { return p.sector(0, p.initial, sizeRange{0, p.N}).folded(-signOf(output)) }
	bySectors := p.sectorReduction(2, sizeRange{0, p.N}, block)
	bySectors.build = func(output int, prec bigmath.Prec) taylor.System {
		b := block(output)
		system := taylor.System{Matrix: b.matrix(), Probes: make([]sparse.Vector, 2)}
		for row := range b.rows {
			system.Start = append(system.Start, sparse.Entry{Index: row, Value: p.powerOfD(prec, b.size(row), output+1)})
		}
		system.Probes[output] = b.pick(p.initial, bigmath.Int(1))
		return system
	}

	c := chain{p.Model, p.initial, p.initial % 2}
	byChain := c.reduction()
	byChain.parts, byChain.terms = 2, 2*byChain.terms
	byChain.build = func(output int, prec bigmath.Prec) taylor.System {
		system := taylor.System{Matrix: c.matrix(), Probes: make([]sparse.Vector, 2)}
		c.each(p.initial, p.N-p.initial, func(s1, s2 int) {
			system.Start = append(system.Start, sparse.Entry{Index: c.index(s1, s2), Value: p.powerOfD(prec, s1+s2, output+1)})
		})
		system.Probes[output] = sparse.Vector{{Index: c.index(p.initial, 0), Value: bigmath.Int(1)}}
		return system
	}

	both := []*reduction{bySectors, byChain}
	for _, r := range both {
		r.moments, r.log2Rate = meanBounds, p.guessRate(2)
	}
	return both
}

func (p sizeProblem) powerOfD(prec bigmath.Prec, size, power int) bigmath.Ball {
	return prec.Pow(prec.QuoInt(bigmath.Int(int64(p.N-2*size)), int64(p.N)), uint64(power))
}
