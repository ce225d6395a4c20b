package sparse_test

import (
	"fmt"
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
)

// hops is the generator of a walk on three sites in a line, which hops to each neighbour at rate 1.
func hops() *sparse.IntBand {
	rows := [][]int64{{0, -1, 1}, {1, -2, 1}, {1, -1, 0}} // left of the diagonal, on it, and right of it
	return &sparse.IntBand{Size: 3, Offsets: []int{-1, 0, 1}, Row: func(dst []big.Int, i int) {
		for d, entry := range rows[i] {
			dst[d].SetInt64(entry)
		}
	}}
}

func vector(entries ...float64) []big.Float {
	v := make([]big.Float, len(entries))
	for i, entry := range entries {
		v[i].SetPrec(128).SetFloat64(entry)
	}
	return v
}

func ExampleBand_MulVec() {
	product := vector(0, 0, 0)
	sparse.NewBand(hops()).MulVec(product, vector(1, 4, 9))
	fmt.Println(&product[0], &product[1], &product[2])
	// Output: 3 2 -5
}

// Solve (2 − M)·w = (1, 0, 0), whose solution is (11, 3, 1)/30.
func ExampleBand_Factor() {
	factors, ok := sparse.NewBand(hops()).Factor(big.NewFloat(2), new(big.Float), 128)
	if !ok {
		panic("zero pivot")
	}
	re, im := vector(0, 0, 0), vector(0, 0, 0)
	factors.Solve(re, im, vector(1, 0, 0))
	fmt.Printf("%.20f %.20f %.20f\n", &re[0], &re[1], &re[2])
	// Output: 0.36666666666666666667 0.10000000000000000000 0.03333333333333333333
}

// The chance to be back at the first site after n steps of P = 1 + M/3, which is 1/3 + (2/3)ⁿ/2.
func ExamplePowers() {
	first := sparse.Vector{{Index: 0, Value: bigmath.Int(1)}}
	powers := sparse.NewPowers(hops(), big.NewInt(3), first, 128, sparse.Hardware{Kernel: sparse.Portable, Threads: 1})
	probe := powers.Probe(first)
	for range 3 {
		powers.Step()
		digits, proved := powers.Dot(probe, math.Inf(-1)).Round(20)
		fmt.Println(powers.Steps(), digits, proved)
	}
	// Output:
	// 1 6.6666666666666666667e-01 true
	// 2 5.5555555555555555556e-01 true
	// 3 4.8148148148148148148e-01 true
}
