package taylor

import (
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
)

// decay ends the series of a quadratic system early.
//
// The moments of such a system are ±Σ c_j·p_jⁿ, with all c_j ≥ 0 and real eigenvalues |p_j| ≤ ρ = ‖P‖∞. For even n no
// term cancels, so |μ_m| ≤ |μ_n|·ρ^(m−n) for every m ≥ n.
type decay struct {
	series *Series
	ratio  bigmath.Mag // ρ
	// room[i] is the least floor(m) − m·log2 ρ from the i-th kept moment on.
	room []float64
}

// decayInterval is even, and long enough for the test to cost little.
const decayInterval = 16

// newDecay returns nil for a system that cannot stop early.
func (s *Series) newDecay(system System, powers *sparse.Powers) *decay {
	if !system.Quadratic || powers.Norm() == nil || powers.Norm().Sign() == 0 {
		return nil
	}
	d := &decay{series: s, ratio: bigmath.Prec(64).Rat(powers.Norm()).Abs(), room: make([]float64, len(s.floors))}
	least := math.Inf(1)
	for i := len(s.floors) - 1; i >= 0; i-- {
		least = min(least, s.floors[i]-float64(s.first+i)*d.ratio.Log2())
		d.room[i] = least
	}
	return d
}

// rest encloses the kept moments from the current one on, if they are all too small to matter.
func (d *decay) rest(powers *sparse.Powers, probes []sparse.Probe) (moments []bigmath.Ball, negligible bool) {
	n := powers.Steps()
	if d == nil || n%decayInterval != 0 {
		return nil, false
	}
	allowed := d.room[max(0, n-d.series.first)] + float64(n)*d.ratio.Log2()
	bounds := make([]bigmath.Mag, len(probes))
	for i, probe := range probes {
		if bounds[i] = powers.Dot(probe, allowed-3).Abs(); bounds[i].Log2() > allowed {
			return nil, false
		}
	}
	for m := n; m <= d.series.last; m++ {
		for i, bound := range bounds {
			if bounds[i] = bound.Mul(d.ratio); m >= d.series.first {
				moments = append(moments, bigmath.Ball{}.Widen(bound))
			}
		}
	}
	return moments, true
}
