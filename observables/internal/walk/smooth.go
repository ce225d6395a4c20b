package walk

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/octave"
)

// This file states a sector and its vectors as polynomials in the size, or as curves, so that nothing needs a row
// for each.

// Short is the most sites that a string or a region may have, or lack, for its vectors to count as polynomials.
const Short = 200

// IsShort reports whether a set of this size, or its complement, is Short.
func (m Model) IsShort(size int) bool { return min(size, m.N-size) <= Short }

// IsNarrow reports whether a move changes the size by so little that the octaves can serve it. They also need
// stationary vectors that are constant, or they would step for ever.
func (m Model) IsNarrow() bool { return m.Q == 2 || m.Q <= 16 && m.mixes() }

// Smooth starts a system for a block that is not folded. Every entry is a sum of products of binomials in the size, of
// the degree q. They vanish by themselves where a move is impossible.
func (b Sector) Smooth(degree int, start func(size int) *big.Rat) octave.System {
	return octave.System{
		Matrix:      b.Matrix(),
		Degree:      b.model.Q,
		StartDegree: degree,
		Start:       func(row int) *big.Rat { return start(b.Size(row)) },
	}
}

// Importance bounds how much an error in a row can matter to the sizes up to a, relative to an error there. It is nil
// if no weight is lost.
//
// A string of s sites has at most s times the moves of a single fermion, and a jump adds at most q − 2 sites. So for
// u = exp(δ/(q−2)) ≤ (1 − δ)^(−1/(q−2)), with the fading share δ, the jumps bring no more to u^s than leaving takes.
// That also holds for 1, and so for V = 1 + u^(s−a). An error below V then stays so, and V is at most 2 up to
// the size a.
func (b Sector) Importance(a int) func(row int) bigmath.Mag {
	if !b.model.Fades() || b.model.Q == 2 {
		return nil
	}
	return b.importanceOf(b.model.fadingShare(), a)
}

// importanceOf is at least 2/(1 + u^(s−a)), for u = 2^(1.44·share/(q−2)).
func (b Sector) importanceOf(share *big.Rat, a int) func(row int) bigmath.Mag {
	bitsPerSite := new(big.Rat).Mul(share, big.NewRat(144, 100*b.model.Growth())) // 1.44 is below log2(e)
	return func(row int) bigmath.Mag {
		bits := big.NewInt(int64(max(0, b.Size(row)-a)))
		bits.Mul(bits, bitsPerSite.Num())
		bits.Quo(bits, bitsPerSite.Denom())
		return bigmath.Pow2(1 - bits.Int64())
	}
}

// IsSmooth reports whether the octaves can follow a string of this size. Where weight is lost they keep only the sizes
// that a short string reaches with any of it.
func (m Model) IsSmooth(size int) bool { return m.IsNarrow() && (!m.Fades() || size <= Short) }

// Mirror is the given sign if the block can be folded with it, and otherwise 0.
func (b Sector) Mirror(sign int) int { return b.Folded(sign).mirror }

// SmoothKrawtchouk starts from the Krawtchouk vector. The sizes of a block with many rows have one parity, so for a
// large x it is a polynomial too, of the degree N − 2k − x.
func (b Sector) SmoothKrawtchouk(x int) octave.System {
	n := b.model.N - 2*b.k
	system := b.Smooth(min(x, n-x), func(size int) *big.Rat {
		ratio := krawtchoukRatio(x, size-b.k, n)
		return new(big.Rat).SetFrac(ratio.Num, ratio.Den)
	})
	system.Mirror = b.Mirror(Sign(x))
	return system
}

// smoothCurve starts a system from a vector that is no polynomial of low degree.
func (b Sector) smoothCurve(start octave.Curve) octave.System {
	return octave.System{Matrix: b.Matrix(), Degree: b.model.Q, Curve: start}
}

// SmoothPairShare starts from the share of the strings of whole pairs, C(n/2, r/2)/C(n, r), with r = s − k and
// n = N − 2k. The sector must be even.
func (b Sector) SmoothPairShare() octave.System {
	system := b.smoothCurve(pairShare{b.curveRows()})
	system.Mirror = b.Mirror(1)
	return system
}

// SmoothFractionInside starts from FractionInside, for a region that has and lacks at least k sites. If it lacks m of
// the sector's n, that is C(n − r, m)/C(n, m), with r = s − k.
func (b Sector) SmoothFractionInside(c int) octave.System {
	return b.smoothCurve(avoiding{b.curveRows(), b.model.N - b.k - c})
}

// ExactFractionInside is the same for a short region. It then has the low degree m, or is zero after a few rows.
func (b Sector) ExactFractionInside(c int) octave.System {
	n := b.model.N - 2*b.k
	inside := c - b.k
	lacking := n - inside
	if lacking < inside {
		return b.Smooth(lacking, func(size int) *big.Rat {
			return new(big.Rat).SetFrac(binomial(n-(size-b.k), lacking), binomial(n, lacking))
		})
	}
	system := b.Smooth(0, func(size int) *big.Rat {
		if size > c {
			return new(big.Rat)
		}
		return new(big.Rat).SetFrac(binomial(inside, size-b.k), binomial(n, size-b.k))
	})
	system.Rough = c/b.model.Stride() + 1
	return system
}
