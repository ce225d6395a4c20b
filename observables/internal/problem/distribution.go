package problem

import (
	"context"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// Distribution is the problem of the probabilities of the sizes 0 to N, for an operator that starts as one string.
func Distribution(m walk.Model, initial int) Problem {
	return distributionProblem{sizeProblem{m, initial}}
}

// distributionProblem has as outputs the probabilities of the sizes that can be reached.
type distributionProblem struct{ sizeProblem }

func (p distributionProblem) Name() string { return "distribution of " + p.sizeProblem.Name() }

func (p distributionProblem) Columns() int { return p.N + 1 }

func (p distributionProblem) outputs() int {
	if p.Stationary().Spreads(p.initial) {
		return p.block().Rows
	}
	return 2
}

func (p distributionProblem) block() walk.Sector {
	return p.Sector(0, p.initial, walk.Sizes{Low: 1, High: p.N - 1})
}

func (p distributionProblem) sizeOf(output int) int {
	if p.Stationary().Spreads(p.initial) {
		return p.block().Size(output)
	}
	return []int{p.initial, p.N - p.initial}[output]
}

func (p distributionProblem) Values(_ bigmath.Prec, probabilities []bigmath.Ball) []bigmath.Ball {
	values := make([]bigmath.Ball, p.Columns())
	for output, probability := range probabilities {
		values[p.sizeOf(output)] = probability
	}
	return values
}

func (p distributionProblem) Exact(ctx context.Context, t clock.Time, digits int) ([]string, error) {
	texts := slices.Repeat([]string{"0"}, p.Columns())
	switch {
	case !t.IsInf() || p.Constant():
		texts[p.initial] = walk.Whole(1).Round(digits)
	case !p.Stationary().Spreads(p.initial):
		half := bigmath.Fraction{Num: big.NewInt(1), Den: big.NewInt(2)}.Round(digits)
		texts[p.initial], texts[p.N-p.initial] = half, half
	default:
		for s, probability := range p.Stationary().Distribution(p.initial) {
			if texts[s] = probability.Round(digits); ctx.Err() != nil {
				break
			}
		}
	}
	return texts, ctx.Err()
}

func (p distributionProblem) ExactWork(t clock.Time, _ float64) Work {
	if !t.IsInf() || p.Constant() {
		return Work{}
	}
	return Work{Bits: float64(p.N), Passes: float64(p.N), Numbers: 8}
}

func (p distributionProblem) ExtraBits(clock.Time) float64 { return 0 }

func (p distributionProblem) Reductions(clock.Time, float64) []*Reduction {
	r := sectorReduction(p.Model, 1, p.outputs(), p.AllSizes(), func(int) walk.Sector { return p.block() })
	r.Rows, r.Terms = func(int) float64 { return float64(p.outputs()) }, r.Terms/2
	r.Dominant, r.WholeVector = false, true
	r.Build = func(int, bigmath.Prec) taylor.System {
		if !p.Stationary().Spreads(p.initial) {
			return taylor.System{Matrix: twoStates(p.Leaving(p.initial)), Start: sparse.Vector{{Value: bigmath.Int(1)}}}
		}
		return taylor.System{Matrix: p.block().Transposed(), Start: p.block().Pick(p.initial, bigmath.Int(1))}
	}
	return []*Reduction{r}
}

// twoStates is the generator that swaps two states at the given rate.
func twoStates(rate *big.Int) *sparse.IntBand {
	return &sparse.IntBand{Size: 2, Offsets: []int{-1, 0, 1}, Row: func(dst []big.Int, i int) {
		dst[2*i].SetInt64(0)
		dst[1].Neg(rate)
		dst[2-2*i].Set(rate)
	}}
}
