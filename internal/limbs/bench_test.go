package limbs

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsyk-exact/bsyk/internal/simd"
)

// chainLike has the shape of a line of the q = 4 chain: ten neighbours on two other lines, and the diagonal.
func chainLike(f Format) (terms []Term) {
	random := rand.New(rand.NewPCG(5, 5))
	var lines [3][]uint64
	for i := range lines {
		lines[i] = randomRun(random, f, 1)
		for j := range f.Stride {
			lines[i][j] = Bias + random.Uint64N(8)
		}
	}
	var tables [22][]uint64
	for i := range tables {
		tables[i] = simd.Aligned[uint64](f.Stride)
		copy(tables[i], slices.Repeat([]uint64{1<<22 + random.Uint64N(1<<22)}, f.Stride))
	}
	for j, step := range []int{0, 1, 2, -2, -1, 0, -1, 3, -3, 1} {
		t := Term{Source: lines[j/3%2][Cell+step:], A: tables[j], B: tables[11+j][3:]}
		if j < 6 {
			t.C, t.D = tables[10-j], tables[21-j][3:]
		}
		terms = append(terms, t)
	}
	return append(terms, Term{Source: lines[2][Cell:], Constant: 1 << 45})
}

// BenchmarkCombine times one row of the pruned chain, in a line that fits the first cache and in one that does not.
func BenchmarkCombine(b *testing.B) {
	for _, set := range simd.All() {
		for _, c := range []struct{ n, limbs int }{{96, 3}, {2400, 3}, {2400, 8}} {
			b.Run(fmt.Sprintf("%v/rows=%d/limbs=%d", set, c.n, c.limbs), func(b *testing.B) {
				f := Format{c.limbs, c.n + 3*Cell}
				m, dst, terms := NewMachine(f, set), f.NewRun(), chainLike(f)
				for b.Loop() {
					m.Combine(dst, c.n, terms)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(c.n), "ns/row")
			})
		}
	}
}
