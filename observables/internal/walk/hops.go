package walk

import (
	"math/big"
	"slices"
)

// A move of two sites hops: it keeps the size of a string. Sector k has k pairs of sites. Of the s·(N − s) hops of a
// string, (s − k)·(N − s − k) touch no pair and count +1, k swap a pair and count −1, and the rest split a pair and
// count 0. So hops add the same −k·(N − k + 1) to every entry of the diagonal. They commute with all other moves, and
// only multiply the sector by a decay.

// WithoutHops returns a mix without its coupling of q = 2, if it has one whose hops keep their weight. That model has
// the same blocks.
func (m Model) WithoutHops() (rest Model, ok bool) {
	couplings := m.couplings()
	if len(couplings) == 1 || couplings[0].Q != 2 || m.decorrelated {
		return m, false
	}
	rest = Model{N: m.N, noise: m.noise}
	return rest.WithCouplings(slices.Clone(couplings[1:])), true
}

// HopDecay is the rate at which those hops make the sector decay, in units of time and not of moves.
func (b Sector) HopDecay() *big.Rat {
	m := b.model
	rate := m.couplings()[0].moveRate(m.N)
	return rate.Mul(rate, new(big.Rat).SetInt(product(b.k, m.N-b.k+1)))
}
