package problem

import (
	"context"
	"fmt"
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

// Mutual is the problem of Entropies, with the mutual informations I_AC, I_AD and I_ABD as well.
func Mutual(m walk.Model, a, c, overlap int) Problem {
	return mutualProblem{Entropies(m, a, c, overlap).(entropyProblem), region{a, overlap}, c}
}

// mutualProblem keeps the regions as they were asked for, since swapping them changes the mutual informations.
//
// Each is a logarithm of an output X plus a multiple of ln 2, so it is tiny only where X is near 1. The empty string
// gives that 1. Late times never subtract it: it is part of the exact plateau, beside which the rest keeps its digits.
type mutualProblem struct {
	entropyProblem
	input  region
	output int
}

func (p mutualProblem) Name() string {
	return fmt.Sprintf("mutual %s of=%d,%d", p.entropyProblem.Name(), p.input.size, p.output)
}

func (p mutualProblem) Columns() int { return 6 }

func (p mutualProblem) Values(prec near.Prec, overlaps []near.Number) []near.Number {
	a, c := p.input.size, p.output
	overlaps = []near.Number{overlaps[0], overlaps[1]}
	for i, input := range p.inputs() {
		if p.Stationary().Apart(input.size, p.c, input.overlap) {
			overlaps[i] = near.Int(1)
		}
	}
	// S_AC = ((p.a + p.c)/2)·ln 2 − ln X, and I_AC = ((a + c)/2)·ln 2 − S_AC.
	guarded := prec + 64
	information := func(x near.Number, halfBits int) near.Number {
		return guarded.Add(guarded.Log(x), near.Of(halfLn2s(bigmath.Prec(guarded), halfBits)))
	}
	ac := information(overlaps[0], a+c-p.a-p.c)
	ad := information(overlaps[1], a-c+p.a-p.c)
	abd := information(overlaps[0], c-a-p.a-p.c).Neg()
	return append(p.entropyProblem.Values(prec, overlaps), ac, ad, abd)
}

func (p mutualProblem) Exact(ctx context.Context, t clock.Time, rounding near.Rounding) ([]string, error) {
	if t.IsInf() && !p.Constant() {
		return atEitherEnd(ctx, p, t, rounding)
	}
	entropies, err := p.entropyProblem.Exact(ctx, t, rounding)
	if err != nil {
		return nil, err
	}
	informations, err := decideAll(ctx, rounding, func(prec bigmath.Prec) []bigmath.Ball {
		elsewhere := halfLn2s(prec, 2*(p.input.size-p.input.overlap))
		return []bigmath.Ball{halfLn2s(prec, 2*p.input.overlap), elsewhere, elsewhere}
	})
	return append(entropies, informations...), err
}

// ExtraBits allows for an X − 1 that starts from 0, and for one that ends near 2^(a + c − N). A string of one site
// stays in a small region with a chance that falls no faster than it moves.
func (p mutualProblem) ExtraBits(t clock.Time) (early, decay float64) {
	smallest := p.crossingBits(t)
	for _, input := range p.inputs() {
		smallest = max(smallest, p.arrivalBits(input, t))
	}
	early = p.earlyBits(t) + smallest
	plateauBits := float64(max(p.N-p.a, p.a) - p.c)
	return early, min(p.Guess().Settled(t), p.Guess().Spread(), plateauBits)
}

// arrivalBits guesses how small X − 1 is for one input, apart from its decay. A string that starts in the input may
// still be passed to any site before it decays, by moves of two sites.
func (p mutualProblem) arrivalBits(input region, t clock.Time) float64 {
	switch {
	case input.size == 0:
		return 0
	case input.overlap > 0:
		return math.Log2(float64(p.N) / float64(input.size))
	case input.size < p.Q-1: // It takes two moves.
		return p.Guess().Landing(input.size) + p.earlyBits(t)
	}
	return p.Guess().Landing(input.size)
}

// Reductions makes no promise that the values are large, since a mutual information can be tiny at any size.
func (p mutualProblem) Reductions(earliest clock.Time, bits float64) []*Reduction {
	all := p.entropyProblem.Reductions(earliest, bits)
	for _, r := range all {
		if r.Halves != nil {
			r.Halves.Smallest = nil
		}
	}
	return all
}
