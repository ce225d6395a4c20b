package octave

import (
	"math"
	"testing"

	"github.com/bsyk-exact/bsyk/taylor"
)

// BenchmarkScrambling follows a single fermion among 10^9 until well after it has spread, to some 40 digits.
func BenchmarkScrambling(b *testing.B) {
	g := growth{1_000_000_000, 4, 1}
	goal := g.goal(-150)
	times := g.times(math.Log(float64(g.n)))
	b.ReportAllocs()
	for b.Loop() {
		plan := NewPlan(times, goal.Tolerance, goal.Effort())
		if _, err := plan.Values(b.Context(), g.system(true, 0), taylor.Run{Hardware: fastest}); err != nil {
			b.Fatal(err)
		}
	}
}
