// Package octave encloses uᵀ·exp(tM)·v for a band matrix with any number of rows, at a cost that grows as the logarithm
// of that number. It knows no physics.
//
// The walks that it suits drift towards the middle row, and their solutions are smooth on the scale of the distance
// from the nearer end. So it keeps the rows near either end exactly, and elsewhere one polynomial for each octave, a
// block of rows over which that distance doubles:
//
//	|||||──┬────┬────────┬────────────────┬────────────────┬────────┬────┬──|||||
//	exact        blocks                        middle        blocks         exact
//
// Time advances by Padé steps. A shifted solve starts in the middle, and each region takes its boundary values from the
// one before. None of that is assumed by the bound, which step.go derives from the defect of whatever was computed.
//
// To read it, start with the storage in region.go, then follow one step from stepper.go through solve.go to step.go.
package octave

import (
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// System asks for uᵀ·exp(t·Matrix)·Start, for each u in Probes. The caller promises all that the fields say.
type System struct {
	// Matrix has the offsets −H to H. With H = 0 every row is stored. Each row has a diagonal ≤ 0 that outweighs the
	// rest, and an entry is zero if its transpose is. Each diagonal is a polynomial in the row, of at most the Degree.
	Matrix *sparse.IntBand
	Degree int
	// Start is within ±1. From the row Rough on it is a polynomial, of at most StartDegree.
	Start              func(row int) *big.Rat
	Rough, StartDegree int
	// Curve, if set, takes the place of Start.
	Curve Curve
	// Mirror, if ±1, says that reversing the rows keeps the Matrix and multiplies the Start by this.
	// It halves the work.
	Mirror int
	Probes []sparse.Vector
	// Importance, if set, never grows with the row. An error of at most 1/Importance in each row never comes to
	// more than 1 in the rows of the probes. Rows that cannot matter are then left out.
	Importance func(row int) bigmath.Mag
}

// Goal guides the effort, and none of it affects the proof. The first three are binary logarithms.
type Goal struct {
	Tolerance float64 // an error in any row of the vector that is small enough
	Rate      float64 // how fast the solution changes
	Norm      float64 // the largest |M[i,i]|
	HalfWidth int     // the H of System.Matrix
	Sharpness int     // the degree of the start, or whatever else makes the solution as hard to approximate

	roundingGain float64 // in bits, by which the solves are more precise than the Tolerance calls for
}

// Effort is what a goal calls for.
type Effort struct {
	Order, Degree int     // of the Padé steps, and of the polynomials
	ExactRows     int     // at either end, at least
	Bits          float64 // of the solves
	JunctionBits  float64 // the part of Bits that the largest entries of the matrix call for
	FirstStep     float64 // a binary logarithm
}

const (
	// 2^stepShareBits steps may each use up their share of the tolerance.
	stepShareBits = 6
	// A step stays within so many bits of the first.
	mostShrinking, mostGrowth = 7, 4
	// Each degree gains log2(3 + √8) bits, for a function on [1, 2] that is singular at 0.
	bitsPerDegree = 2.54
)

// Effort chooses the order, the degree and the precision.
func (g Goal) Effort() Effort {
	const spareBits, mostDegree = 24, 1 << 13
	bits := max(8, stepShareBits-g.Tolerance)
	half := float64(g.HalfWidth)

	// The order and the first step are those of a Padé evolution that neither its norm nor its end restricts.
	steps := taylor.PadeGoal{Tolerance: -bits, Rate: g.Rate, Norm: g.Rate}.Effort(0, 64-g.Rate)
	degree := min(mostDegree, math.Ceil((bits+spareBits)/bitsPerDegree+0.7*float64(g.Sharpness)))
	// A polynomial of degree D behaves on a lattice as on an interval once that has some D² points.
	lattice := min(degree*degree*half, 1<<27)

	// Partial fractions cancel, a junction is weighed by the entries beside it, and residuals by large polynomials.
	junctionBits := max(0, g.Norm+steps.FirstStep)
	lostBits := 1.9*float64(steps.Order) + junctionBits + (2*half+1.5)*math.Log2(degree) + g.roundingGain
	return Effort{
		Order:        steps.Order,
		Degree:       int(degree),
		ExactRows:    int(lattice/8) + 16*g.HalfWidth,
		FirstStep:    steps.FirstStep,
		JunctionBits: junctionBits,
		Bits:         bits + lostBits + spareBits,
	}
}

// Edges returns the first row of each block up to the middle one, which ends as far from the last row as it starts
// from the first. There are none if all rows are kept exactly.
func (e Effort) Edges(rows, rough int) (edges []int) {
	exact := e.ExactRows + rough
	if rows/3 < exact {
		return nil
	}

	// Halve from the middle block outwards, until one more block would be too short to be worth having.
	edges = []int{rows / 3}
	for edges[0] >= exact+e.ExactRows/2 {
		halved := max(exact, edges[0]-edges[0]/2)
		edges = append([]int{halved}, edges...)
	}
	return edges
}
