package taylor_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// coin flips between two states at rate 1. The chance to find it as it started is (1 + exp(−2t))/2.
func coin() taylor.System {
	rows := [][]int64{{0, -1, 1}, {1, -1, 0}} // left of the diagonal, on it, and right of it
	flips := &sparse.IntBand{Size: 2, Offsets: []int{-1, 0, 1}, Row: func(dst []big.Int, i int) {
		for d, entry := range rows[i] {
			dst[d].SetInt64(entry)
		}
	}}
	heads := sparse.Vector{{Index: 0, Value: bigmath.Int(1)}}
	return taylor.System{Matrix: flips, Start: heads, Probes: []sparse.Vector{heads}}
}

var (
	times     = []*big.Rat{big.NewRat(1, 2), big.NewRat(3, 1)}
	oneThread = taylor.Run{Hardware: sparse.Hardware{Kernel: sparse.Portable, Threads: 1}}
)

// One pass over the powers of the matrix serves both times.
func ExampleSeries() {
	one := bigmath.Pow2(0) // the moments are probabilities, so 1 bounds them all
	goal := taylor.Goal{Bits: 128, Tolerance: -120, Bound: one, Ceiling: func(float64) float64 { return 0 }}
	series, err := taylor.NewSeries(big.NewInt(1), times, goal)
	if err != nil {
		log.Fatal(err)
	}
	moments, err := series.Moments(context.Background(), coin(), goal.Bits, oneThread)
	if err != nil {
		log.Fatal(err)
	}
	mixture := series.Evaluate(moments, []bigmath.Mag{one})
	for i := range times {
		fmt.Println(mixture.At(i)[0].Round(30))
	}
	// Output:
	// 6.83939720585721160797761885081e-01 true
	// 5.01239376088333179211522583715e-01 true
}

// Round reports whether the enclosure decides every digit. Here it is too wide for 60.
func ExamplePade() {
	goal := taylor.PadeGoal{Tolerance: -120, Rate: 1, Norm: 0} // all binary logarithms
	values, err := taylor.NewPade(times, goal).Values(context.Background(), coin(), oneThread)
	if err != nil {
		log.Fatal(err)
	}
	for _, value := range values {
		fmt.Println(value.Round(30))
	}
	_, decided := values[1].Round(60)
	fmt.Println(decided)
	// Output:
	// 6.83939720585721160797761885081e-01 true
	// 5.01239376088333179211522583715e-01 true
	// false
}
