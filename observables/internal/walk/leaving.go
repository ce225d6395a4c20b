package walk

import (
	"context"
	"math/big"
	"slices"
)

// This file describes the rates of leaving and of fading over a whole stretch of sizes.

// LeavingEach is Leaving for each of the sizes. If the context ends, the rest are 0.
func (m Model) LeavingEach(ctx context.Context, sizes Sizes) []*big.Int {
	c := newMoveCounter(m, 0)
	counts := make([]*big.Int, sizes.High-sizes.Low+1)
	for i := range counts {
		counts[i] = new(big.Int)
		if ctx.Err() == nil {
			counts[i].Set(c.leaving(sizes.Low + i))
		}
	}
	return counts
}

// LeavingDifferences returns the Δ_k for which Leaving(Low + j) = Σ_k Δ_k·C(j, k) on these sizes. That is Newton's
// series, which ends because Leaving is a polynomial of degree q in the size.
func (m Model) LeavingDifferences(ctx context.Context, sizes Sizes) []*big.Int {
	differences := m.LeavingEach(ctx, Sizes{sizes.Low, min(sizes.High, sizes.Low+m.Q)})
	for order := 1; order < len(differences) && ctx.Err() == nil; order++ {
		for i := len(differences) - 1; i >= order; i-- {
			differences[i].Sub(differences[i], differences[i-1])
		}
	}
	return differences
}

// LeastLoss bounds from below the rate at which a string with one of these sizes loses weight, rather than pass it on.
//
// A string and its complement have the same moves, so let u be the smaller of their sizes. The moves that hit just one
// of its sites number u·C(N−u, q−1). That rises and then falls, so it is least at an end of the range of u.
func (m Model) LeastLoss(sizes Sizes) *big.Int {
	r := m.rates()
	loss := new(big.Int).Mul(r.site, product(sizes.Low))
	for _, move := range r.moves {
		hittingOne := func(u int) *big.Int { return new(big.Int).Mul(product(u), binomial(m.N-u, move.q-1)) }
		ends := []*big.Int{hittingOne(min(sizes.Low, m.N-sizes.High)), hittingOne(m.N / 2)}
		lost := new(big.Int).Sub(move.leave, move.jump)
		loss.Add(loss, lost.Mul(lost, slices.MinFunc(ends, (*big.Int).Cmp)))
	}
	return loss
}

// FadesEvenly reports whether all the strings of a block lose weight at one rate.
func (b Sector) FadesEvenly() bool {
	if b.model.IsNoisy() {
		return b.Rows == 1
	}
	first := b.model.Leaving(b.first)
	for row := 1; row < b.Rows; row++ {
		if b.model.Leaving(b.Size(row)).Cmp(first) != 0 {
			return false
		}
	}
	return true
}
