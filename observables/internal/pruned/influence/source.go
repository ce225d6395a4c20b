package influence

import (
	"math"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
)

// Source asks that Z_n be at least 2^Scales[n] times a vector, at every step n up to the last.
type Source struct {
	Vector lattice.Product
	Scales []float64 // none below −lattice.MaxExponent, so that their sums are rounded by less than 1/8
}

// obstacle is a source as a spline: at the end of a slab, each control is a sum of three entries.
type obstacle struct{ alongA, alongB, bySlab []float64 }

// exponentsOf gives each of so many numbers the exponent of a power of two that is not below it. That is +∞ for one
// that is huge or has no bound, since a low scale would cancel any finite stand-in.
func exponentsOf(values []bigmath.Ball, count int) []float64 {
	exponents := slices.Repeat([]float64{logOfZero}, count)
	for i, value := range values[:min(len(values), count)] {
		size := value.Abs()
		switch {
		case size.Less(bigmath.Pow2(logOfZero)):
		case size.Less(bigmath.Pow2(-logOfZero)):
			exponents[i] = float64(size.Ball().Mid().MantExp(nil))
		default:
			exponents[i] = math.Inf(1)
		}
	}
	return exponents
}

// controlsAbove finds a spline that is nowhere below some values. Where they fall by more than the steepest slope, it
// keeps to that.
func (x axis) controlsAbove(values []bigmath.Ball, steepest float64) []float64 {
	logs := exponentsOf(values, len(x.blends))
	gentle := slices.Clone(logs)
	for i := 1; i < len(gentle); i++ {
		gentle[i] = max(gentle[i], gentle[i-1]-steepest)
	}
	for i := len(gentle) - 2; i >= 0; i-- {
		gentle[i] = max(gentle[i], gentle[i+1]-steepest)
	}
	controls := make([]float64, x.controls())
	for c := range controls {
		controls[c] = gentle[int(x.places[x.nodeOf(c)])]
	}

	// The spline on a piece is a mean of three controls, so it rises by as much as they all do.
	nodes := make([]float64, x.nodes())
	x.expand(nodes, controls)
	lifted := slices.Clone(controls)
	for point, b := range x.blends {
		lack := logs[point] - b.of(nodes)
		for c := b.first / 2; c < b.first/2+3; c++ {
			lifted[c] = max(lifted[c], controls[c]+lack)
		}
	}
	return lifted
}

// endsAbove finds a height at each end of each slab, such that the straight lines between them are nowhere below the
// scales. The slabs run back from the last step, and the final one may pass step 0.
func endsAbove(scales []float64, slabSteps int) []float64 {
	last := len(scales) - 1
	scaleAt := func(stepsBack int) float64 { return scales[max(0, last-stepsBack)] }
	ends := make([]float64, (last+slabSteps-1)/slabSteps+1)
	for slab := range ends {
		ends[slab] = scaleAt(slab * slabSteps)
	}

	lifted := slices.Clone(ends)
	for slab := range len(ends) - 1 {
		slope := (ends[slab+1] - ends[slab]) / float64(slabSteps)
		for k := range slabSteps {
			lack := scaleAt(slab*slabSteps+k) - (ends[slab] + slope*float64(k))
			lifted[slab] = max(lifted[slab], ends[slab]+lack)
			lifted[slab+1] = max(lifted[slab+1], ends[slab+1]+lack)
		}
	}
	return lifted
}

// lift raises the controls at the end of so many slabs to the obstacle. What is not a number must stay so, or the next
// obstacle would take the place of this one.
func (o obstacle) lift(controls table, slabs int) {
	for i, row := range controls {
		height := o.bySlab[slabs] + o.alongA[i]
		for j, alongB := range o.alongB[:len(row)] {
			row[j] = max(row[j], height+alongB)
		}
	}
}
