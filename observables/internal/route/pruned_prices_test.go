package route

import (
	"testing"

	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/problem"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
)

func pagePlan(n, q, region int, time string) pruningPlan {
	p := problem.Page(walk.Model{N: n, Q: q}, region)
	offered := Offer{p}.Routes(parseTimes(time), engine.Accuracy{Bits: 60}, chainSeries)[0]
	return offered.(route).evolver.(*seriesEvolver).planPruning(sparse.AVX512)
}

// At q = 10 the bound on influence runs away on a mesh of 32, and past q = 16 there is none.
func TestAPlanCountsOnlyOnABoundThatWorks(t *testing.T) {
	if mesh := pagePlan(26000, 10, 13000, "1e-5").mesh; mesh < 48 {
		t.Errorf("at q = 10 the mesh is %d", mesh)
	}
	if mesh := pagePlan(26000, 18, 13000, "1e-5").mesh; mesh != 0 {
		t.Errorf("at q = 18 the mesh is %d", mesh)
	}
}

// Past its turn it keeps a few thousand points, where a half keeps millions.
func TestALopsidedPageCurveIsPricedAsCheap(t *testing.T) {
	lopsided := pagePlan(60000, 4, 10000, "3").Seconds
	half := pagePlan(60000, 4, 30000, "3").Seconds
	if !(lopsided < half/5) {
		t.Errorf("a sixth costs %g s, and a half %g s", lopsided, half)
	}

	// Hops never empty the region's long strings.
	lopsided = pagePlan(2400, 2, 1060, "10").Seconds
	half = pagePlan(2400, 2, 1200, "10").Seconds
	if !(lopsided > half/2) {
		t.Errorf("at q = 2 a little less than a half costs %g s, and a half %g s", lopsided, half)
	}
}
