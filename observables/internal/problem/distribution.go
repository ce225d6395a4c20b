package problem

import (
	"context"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// Distribution is the problem of the probabilities of the sizes 0 to N, for an operator that starts as one string.
// Where the echo fades they are normalised by it.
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

func (p distributionProblem) Values(prec near.Prec, probabilities []near.Number) []near.Number {
	var echo near.Number
	if p.Fades() {
		for _, probability := range probabilities {
			echo = prec.Add(echo, probability)
		}
	}

	values := make([]near.Number, p.Columns())
	for output, probability := range probabilities {
		if p.Fades() {
			probability = prec.Quo(probability, echo)
		}
		values[p.sizeOf(output)] = probability
	}
	return values
}

func (p distributionProblem) Exact(ctx context.Context, t clock.Time, rounding near.Rounding) ([]string, error) {
	texts := slices.Repeat([]string{"0"}, p.Columns())
	digits := rounding.Digits
	switch {
	case !t.IsInf() || p.Constant():
		texts[p.initial] = walk.Whole(1).Round(digits)
	case p.slowestMode() != nil:
		return p.slowestMode().distribution(ctx, rounding)
	case !p.Stationary().Spreads(p.initial):
		half := bigmath.Fraction{Num: big.NewInt(1), Den: big.NewInt(2)}.Round(digits)
		texts[p.initial], texts[p.N-p.initial] = half, half
	default:
		for s, probability := range p.Stationary().Distribution(p.initial) {
			texts[s] = probability.Round(digits)
			if ctx.Err() != nil {
				break
			}
		}
	}
	return texts, ctx.Err()
}

func (p distributionProblem) ExactWork(t clock.Time, bits float64) Work {
	if !t.IsInf() || p.Constant() {
		return Work{}
	}
	mode := p.slowestMode()
	if mode != nil {
		return mode.work(bits)
	}
	return Work{Bits: float64(p.N), Passes: 2 * float64(p.N), Numbers: 8}
}

func (p distributionProblem) Plateau(near.Prec) (probabilities []near.Number) {
	if p.Fades() {
		return make([]near.Number, p.outputs())
	}
	if !p.Stationary().Spreads(p.initial) {
		return []near.Number{near.Ratio(1, 2), near.Ratio(1, 2)}
	}
	for _, probability := range p.Stationary().Distribution(p.initial) {
		probability.Num = new(big.Int).Set(probability.Num) // The iterator reuses its numerator.
		probabilities = append(probabilities, near.Exactly(probability))
	}
	return probabilities
}

// ExtraBits asks for one bit at most. The errors of the series are relative anyway, and the late route only needs to
// know whether the outputs decay at all.
func (p distributionProblem) ExtraBits(t clock.Time) (fixed, decay float64) {
	return 0, min(p.Guess().Fading(p.initial, t), 1)
}

func (p distributionProblem) Reductions(clock.Time, float64) []*Reduction {
	whole := p.byWholeVector()
	return []*Reduction{whole, p.byEachSize(*whole)}
}

// byWholeVector evolves the distribution itself.
func (p distributionProblem) byWholeVector() *Reduction {
	r := sectorReduction(p.Model, 1, p.outputs(), p.AllSizes(), func(int) walk.Sector { return p.block() })
	r.Dominant = false
	r.WholeVector = true
	r.Rows = func(int) float64 { return float64(p.outputs()) }
	r.Terms /= 2 // No entry has a sign.
	r.Build = func(int, bigmath.Prec) taylor.System {
		if !p.Stationary().Spreads(p.initial) {
			return taylor.System{Matrix: p.twoStates(), Start: unitVector(0)}
		}
		return taylor.System{Matrix: p.block().Transposed(), Start: p.block().Pick(p.initial, bigmath.Int(1))}
	}
	return r
}

// byEachSize has a probe for each size s. The walk is symmetric, so P(a → s) = P(s → a)·C(N, s)/C(N, a).
// It takes the two mirror parts of the start separately, because the slowest rate of one may be absent from a size.
func (p distributionProblem) byEachSize(r Reduction) *Reduction {
	r.WholeVector = false
	r.Symmetric = true
	r.LostBits = float64(p.N)
	r.Probed = 1
	if !p.Stationary().Spreads(p.initial) {
		r.Build = func(int, bigmath.Prec) taylor.System {
			probes := []sparse.Vector{unitVector(0), unitVector(1)}
			return taylor.System{Matrix: p.twoStates(), Start: unitVector(0), Probes: probes}
		}
		return &r
	}

	whole := p.block()
	if whole.Mirror(1) != 0 {
		r.Systems = 2
		r.Rows = func(int) float64 { return float64(whole.Folded(1).Rows) }
	}
	r.Build = func(odd int, prec bigmath.Prec) taylor.System {
		one := bigmath.Int(1)
		strings := whole.Subsets(prec, p.N, one) // C(N, s) for each size s
		initialRow := whole.Pick(p.initial, one)[0].Index

		// Two mirror parts take half of the start each, except that the middle size has no odd part.
		share := prec.Quo(one, strings[initialRow].Value)
		if 2*p.initial != p.N {
			share = share.Scale(int64(1 - r.Systems))
		} else if odd == 1 {
			share = bigmath.Ball{}
		}

		part := whole.Folded(walk.Sign(odd))
		system := taylor.System{Matrix: part.Matrix(), Start: part.Pick(p.initial, share)}
		for _, entry := range strings {
			system.Probes = append(system.Probes, part.Pick(whole.Size(entry.Index), entry.Value))
		}
		return system
	}
	return &r
}

// twoStates is the generator for a size and its mirror image, which have the same jumps.
func (p distributionProblem) twoStates() *sparse.IntBand {
	same, other := p.Swapping(p.initial)
	return &sparse.IntBand{Size: 2, Offsets: []int{-1, 0, 1}, Row: func(dst []big.Int, i int) {
		dst[2*i].SetInt64(0)
		dst[1].Sub(same, p.Leaving(p.sizeOf(i)))
		dst[2-2*i].Set(other)
	}}
}
