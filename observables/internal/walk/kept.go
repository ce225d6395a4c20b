package walk

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// This file holds the closed form of q = 2.

// KeepsSize reports whether no move changes the size of any string, so that each sector has one row for it.
func (m Model) KeepsSize() bool { return m.Q == 2 }

// KeptParity is the term of sector k in the mean of (−1)^|S∩B|, in a model that KeepsSize: weight·exp(−rate·t). The
// string starts with a sites, of which it shares some with the b sites of B.
func (m Model) KeptParity(k, a, b, shared int) (weight bigmath.Fraction, rate *big.Int) {
	block := m.Sector(k, a, Sizes{a, a})
	weight = block.Weight(a, b, shared).Mul(krawtchoukRatio(b-k, a-k, m.N-2*k))
	weight = weight.Mul(whole(powerOfTwo(k))).Mul(Whole(Sign(k)))

	entry := make([]big.Int, 1)
	block.Matrix().Row(entry, 0)
	return weight, entry[0].Neg(&entry[0])
}
