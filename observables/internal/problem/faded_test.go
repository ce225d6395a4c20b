package problem

import (
	"math/big"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/eigen"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
)

func TestAMeanAllowsForTheSizesLeftOut(t *testing.T) {
	profile := &eigen.Profile{Shares: []bigmath.Ball{bigmath.Int(3).Scale(-2)}, Rest: bigmath.Pow2(-2)}
	mean := new(slowestMode).mean(64, profile, sparse.Vector{{Value: bigmath.Int(1)}}, false)
	got := near.Prec(64).Ball(mean)
	if !got.Contains(big.NewRat(1, 1)) || !got.Contains(big.NewRat(1, 2)) {
		t.Errorf("three quarters at 1, and a quarter anywhere within ±1, give %v", got)
	}
}

func TestLeastLossIsBelowThatOfEveryRow(t *testing.T) {
	correlation, _ := bigmath.ParseDecimal("0.7")
	for _, text := range []string{"0", "0.01"} {
		noise, _ := bigmath.ParseDecimal(text)
		for _, q := range []int{4, 6, 36} {
			m := walk.Model{N: 40, Q: q}.WithEcho(correlation, noise)
			for low := 1; low < m.N; low++ {
				for _, high := range []int{low, max(low, m.N/2), m.N - 1} {
					checkLeastLoss(t, m, walk.Sizes{Low: low, High: high})
				}
			}
		}
	}
}

func checkLeastLoss(t *testing.T, m walk.Model, sizes walk.Sizes) {
	least := m.LeastLoss(sizes)
	for s := sizes.Low; s <= sizes.High; s++ {
		block := m.Sector(0, s, m.AllSizes())
		matrix := block.Matrix()
		row := make([]big.Int, len(matrix.Offsets))
		matrix.Row(row, block.Pick(s, bigmath.Int(1))[0].Index)
		loss := new(big.Int)
		for d := range row {
			loss.Sub(loss, &row[d])
		}
		isLoose := m.Q == 4 && s == sizes.Low && sizes.High == m.N/2 && loss.Cmp(new(big.Int).Lsh(least, 2)) > 0
		if loss.Cmp(least) < 0 || isLoose {
			t.Fatalf("%s, %v: the size %d loses %v, and the bound is %v", m.Name(), sizes, s, loss, least)
		}
	}
}
