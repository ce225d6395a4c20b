package walk

import (
	"math/big"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// An error of 1/Importance in every row, all of one sign, is the worst.
func TestAnErrorOfLittleImportanceStaysSmall(t *testing.T) {
	decimal := func(text string) bigmath.Decimal { d, _ := bigmath.ParseDecimal(text); return d }
	for _, echo := range [][2]string{{"0.5", "0"}, {"1", "0.2"}, {"0.9", "0.01"}} {
		m := Model{N: 400, Q: 4}.WithEcho(decimal(echo[0]), decimal(echo[1]))
		b := m.Sector(0, 1, m.AllSizes())
		system, importance := taylor.System{Matrix: b.Matrix(), Probes: []sparse.Vector{b.Pick(1, bigmath.Int(1))}}, b.Importance(1)
		for row := range b.Rows {
			system.Start = append(system.Start, sparse.Entry{Index: row, Value: bigmath.Prec(64).Quo(bigmath.Int(1), importance(row).Ball())})
		}
		var times []*big.Rat
		for _, time := range []int64{1, 3, 6} {
			times = append(times, new(big.Rat).Mul(m.MoveRate(), big.NewRat(time, 1)))
		}
		goal := taylor.PadeGoal{Tolerance: -20, Rate: m.Guess().Rate(1), Norm: m.Guess().MostMoves(m.AllSizes())}
		values, err := taylor.NewPade(times, goal).Values(t.Context(), system, taylor.Run{Hardware: sparse.Hardware{Kernel: sparse.Portable, Threads: 1}})
		for _, value := range values {
			if !value.Abs().Less(bigmath.Pow2(0)) {
				t.Errorf("with the echo %v an error grows to %v", echo, value)
			}
		}
		if err != nil || importance(b.Rows-1).Log2() > -30 {
			t.Errorf("with the echo %v the last row has the importance 2^%g: %v", echo, importance(b.Rows-1).Log2(), err)
		}
	}
}
