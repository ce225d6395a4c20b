package figures

import (
	"math"
	"testing"

	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
)

func TestDifferencesAreExactForLowPowers(t *testing.T) {
	xs := []float64{3, 2.9, 2.5, 2, 1, 0.5, -1}
	var ys []float64
	for _, x := range xs {
		ys = append(ys, x*x*x*x)
	}
	slopes := differentiate(xs, ys, 1)
	bends := differentiate(xs, ys, 2)
	for i, x := range xs {
		if !(math.Abs(slopes[i]-4*x*x*x) < 1e-10 && math.Abs(bends[i]-12*x*x) < 1e-10) {
			t.Errorf("at %g the derivatives of x^4 are %g and %g", x, slopes[i], bends[i])
		}
	}
}

func TestFiniteNClosesInOnBothTransitions(t *testing.T) {
	thorough.Only(t)
	for i, p := range build(t, transitions([]int{100, 400}, 7)) {
		small, large, before, after, mark := p.Curves[0], p.Curves[1], p.Curves[2], p.Curves[3], p.Curves[4]
		critical := []float64{4.645108932141, 2.373211482024}[i/2]
		isBetween := before.X[0].Float() < critical && critical < after.X[0].Float()
		if !isBetween || math.Abs(mark.X[0].Float()-critical) > 1e-10 {
			t.Errorf("panel %d marks t = %g", i, mark.X[0].Float())
		}
		jump := before.Y[0].Float() - after.Y[0].Float()
		if i%2 == 0 && !(math.Abs(jump) < 1e-3) || i%2 == 1 && !(jump > 0.012) {
			t.Errorf("in panel %d the limit jumps by %g", i, jump)
		}
		limit := before.Y[len(before.Y)-1].Float()
		if !(math.Abs(large.Y[0].Float()-limit) < math.Abs(small.Y[0].Float()-limit)/2) {
			t.Errorf("in panel %d N = 400 is not much nearer to the limit than N = 100", i)
		}
	}
}
