package problem

import (
	"math/big"
	"math/bits"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

func TestFormFactorEnclosesTheSumOverAllStrings(t *testing.T) {
	const n, fine = 8, bigmath.Prec(300)
	for q := 2; q <= n; q += 2 {
		for _, halfTime := range []*big.Rat{big.NewRat(1, 1000), big.NewRat(1, 9), big.NewRat(3, 1)} {
			var truth bigmath.Ball
			for s := range uint(1 << n) {
				var moves int64
				for move := range uint(1 << n) {
					if bits.OnesCount(move) == q && bits.OnesCount(move&s)%2 == 1 {
						moves++
					}
				}
				truth = fine.Add(truth, fine.Exp(fine.MulInt(fine.Rat(halfTime), -moves)))
			}
			for _, depth := range []int64{0, 3, 20, 90} {
				got := formFactor{walk.Model{N: n, Q: q}}.sum(t.Context(), 100, halfTime, depth)
				if !got.Overlaps(truth) || got.Rad().Log2() > truth.Abs().Log2()+4-float64(depth) {
					t.Errorf("q = %d, t/2 = %v, %d bits deep: %v against %v", q, halfTime, depth, got, truth)
				}
			}
		}
	}
}
