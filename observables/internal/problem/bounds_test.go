package problem

import (
	"math/big"
	"math/bits"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

// stringMoments returns μ_0 … μ_last of both outputs exactly, by walking on all 2^N strings with the given shift.
func stringMoments(p entropyProblem, shift *big.Int, last int) [][2]*big.Rat {
	all, inC := uint(1)<<p.N-1, uint(1)<<p.c-1
	inA := (uint(1)<<p.a - 1) << (p.c - p.overlap)
	x := make([]big.Int, all+1)
	for s := range inC + 1 {
		x[s].SetInt64(1)
	}
	var moments [][2]*big.Rat
	for scale := big.NewInt(1); len(moments) <= last; scale.Mul(scale, shift) {
		var sums [2]big.Int
		next := make([]big.Int, len(x))
		for s := range all + 1 {
			for i, region := range []uint{inA, all &^ inA} {
				if s&^region == 0 {
					sums[i].Add(&sums[i], &x[s])
				}
			}
			next[s].Mul(&x[s], shift)
			for move := range all + 1 {
				if bits.OnesCount(move) == p.Q && bits.OnesCount(move&s)%2 == 1 {
					next[s].Add(&next[s], &x[s^move]).Sub(&next[s], &x[s])
				}
			}
		}
		x, moments = next, append(moments, [2]*big.Rat{new(big.Rat).SetFrac(&sums[0], scale), new(big.Rat).SetFrac(&sums[1], scale)})
	}
	return moments
}

func TestMomentBoundsHoldOnAllStrings(t *testing.T) {
	const n, last = 8, 9
	for q := 2; q <= n; q += 2 {
		for _, r := range [][3]int{{1, 1, 1}, {2, 2, 2}, {3, 3, 3}, {4, 4, 4}, {5, 3, 1}, {7, 1, 0}} {
			p := entropyProblem{walk.Model{N: n, Q: q}, r[0], r[1], r[2]}
			moments, bounds := stringMoments(p, p.MostMoves(p.Reachable(walk.Sizes{High: p.c})), last), p.momentBounds(true)
			for end := 0; end < last; end += 2 {
				ceilings := bounds.Ceilings([]bigmath.Ball{bigmath.Prec(64).Rat(moments[end][0]), bigmath.Prec(64).Rat(moments[end][1])})
				for step := end; step <= last; step++ {
					for i, moment := range moments[step] {
						if !(bigmath.Ball{}).Widen(ceilings[i]).Contains(moment) || !(bigmath.Ball{}).Widen(bounds.All).Contains(moment) {
							t.Fatalf("%s: moment %d of output %d passes its bound from step %d", p.Name(), step, i, end)
						}
					}
				}
			}
		}
	}
}

func TestNormBitsCoverTheNormsOfTheIndicators(t *testing.T) {
	for size := range 6 {
		p := entropyProblem{walk.Model{N: 12, Q: 4}, size, 3, 0}
		if square := int64(size + p.c); 2*p.normBits(p.inputs()[0]) < square { // an indicator has 2^sites ones
			t.Errorf("regions of %d and %d sites have norms with the product 2^%g", size, p.c, float64(square)/2)
		}
	}
}

func TestPageNormsCoverTheirVectors(t *testing.T) {
	const prec = bigmath.Prec(64)
	for _, c := range [][2]int{{4, 2}, {40, 2}, {40, 20}, {400, 200}} {
		p := pageProblem{walk.Model{N: c[0], Q: 4}, c[1]}
		chain := p.Chain(p.c, 0)
		pairs, weights := chain.Pairs(prec), chain.Grid(prec).Weights
		square := bigmath.Pow2(int64(p.c))
		for _, side := range [][2][]bigmath.Ball{{pairs.A, weights.A}, {pairs.B, weights.B}} {
			var sum bigmath.Mag
			for i, count := range side[0] {
				sum = sum.Add(prec.Quo(prec.Mul(count, count), side[1][i]).Abs())
			}
			square = square.Mul(sum)
		}
		if bigmath.Pow2(2 * p.cut().normBits).Less(square) {
			t.Errorf("%s: the norms have the product 2^%g", p.Name(), square.Log2()/2)
		}
	}
}
