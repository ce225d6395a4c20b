package walk

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
	"github.com/bsyk-exact/bsyk/sparse"
)

// This file counts the strings that are made of whole pairs, beside a region of c ≤ N/2 sites that is made of them too.

// Pairs counts the strings of whole pairs in each state.
func (c Chain) Pairs(prec bigmath.Prec) lattice.Product {
	side := func(sites int) []bigmath.Ball {
		counts := make([]bigmath.Ball, sites+1)
		for i, count := range binomialBalls(prec, sites/2) {
			counts[2*i] = count
		}
		return counts
	}
	return lattice.Product{A: side(c.region), B: side(c.model.N - c.region)}
}

// PairWeight sums Z_k(k, c, |S∩C|) over the strings S of whole pairs with k sites, for an even k. With j sites
// outside C, Z_k is Z_k(k, c, k)·Π_(i<j) −(c−k+1+i)/(N−c−i), and there are C(c/2, (k−j)/2)·C((N−c)/2, j/2) of them.
func (b Sector) PairWeight(prec bigmath.Prec, c int) (sum bigmath.Ball) {
	n, k := b.model.N, b.k
	term := prec.Mul(prec.Fraction(b.Weight(k, c, k)), prec.BigInt(binomial(c/2, k/2)))
	for j := 0; j <= k; j += 2 {
		sum = prec.Add(sum, term)
		// One pair moves outside.
		term = prec.QuoInt(prec.MulInt(term, int64(k-j)), int64(j+2))
		term = prec.QuoInt(prec.MulInt(term, int64(c-k+j+1)), int64(max(1, n-c-j-1)))
	}
	return sum
}

// Pairs sums Z_k(s, c, |S∩C|) over the strings S of whole pairs with each size s, for an even k.
//
// Z_k is a mean of products of k differences, each between a site in C and one outside. The differences and the pairs
// form paths and cycles. Counted with x for each pair in S, one with m differences gives 0 if m is odd, and otherwise a
// multiple of x^(m/2), times 1 + x for a path. That leaves x^(k/2)·(1+x)^(N/2−k), so the sum is C(N/2−k, (s−k)/2)
// times its value at s = k, the PairWeight.
func (b Sector) Pairs(prec bigmath.Prec, c int) (u sparse.Vector) {
	n, k := b.model.N, b.k
	lead := b.PairWeight(prec, c)
	for s := k; s <= b.Size(b.Rows-1); s += 2 {
		if s >= b.first && (s-b.first)%b.model.Stride() == 0 {
			u = append(u, sparse.Entry{Index: b.row(s), Value: lead})
		}
		lead = prec.QuoInt(prec.MulInt(lead, int64(n-k-s)), int64(s-k+2))
	}
	return u
}

// PairOverlap is Σ P_∞(S → S′) over the strings S of whole pairs and the strings S′ in the region, for q < N.
func (m Stationary) PairOverlap(p near.Prec, c int) near.Number {
	if !m.Spreads(2) { // Σ_j C(N/2, j)·C(c, 2j)/C(N, 2j); a size and its mirror image have as many of them
		ratio := func(j int) (num, den *big.Int) { return product(c-2*j, c-2*j-1), product(2, j+1, m.N-2*j-1) }
		return near.Exactly(ratioSeries(c/2, ratio))
	}
	sum := near.Int(1) // the empty string
	for residue := 2; residue <= m.Stride(); residue += 2 {
		ends := 0 // the empty and the full string are in no class
		for _, size := range []int{0, m.N} {
			if (size-residue)%m.Stride() == 0 {
				ends++
			}
		}
		pairs := p.Sub(near.PowerOfTwo(c-m.N/2+1-m.Stride()/2), p.Mul(near.Int(ends), near.PowerOfTwo(c-m.N)))
		both := p.Mul(pairs, m.residueShare(p, c, 0, residue))
		sum = p.Add(sum, p.Quo(both, m.residueShare(p, m.N, 0, residue)))
	}
	return sum
}
