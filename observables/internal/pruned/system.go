// Package pruned encloses the moments ⟨y, Pⁿx⟩ of a symmetric walk on a grid, with half the steps, a fraction of the
// points, and full precision only on the few of those that need it. It knows no physics. Its plain twin is
// taylor.Series.Moments, which takes every step on every point.
//
// The proof is in moments.go, forgo.go, tiers.go and comb.go. Effort and its pilots only choose the work.
package pruned

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
)

// System asks for the moments of the first vector, x, with each output's y.
type System struct {
	lattice.Matrix
	Vectors []lattice.Product
	Outputs []Output
	// Probe, if set, is the Weights times the y of the one output, for a system of one vector. That y is not evolved,
	// and x takes all the steps. This pays if y has a small norm.
	Probe *lattice.Product
}

// Output names its y: one of the vectors, perhaps with a and b swapped. That swap must leave the Matrix as it is.
type Output struct {
	Vector  int
	Swapped bool
}

// pace is how many moments one step gives.
func (s *System) pace() int {
	if s.Probe != nil {
		return 1
	}
	return 2
}

// Goal says which moments of P = 1 + M/Shift are wanted, and how well. Only the first three fields affect the proof.
type Goal struct {
	Shift       *big.Int // at least the largest |Diagonal|
	First, Last int      // Last is even

	// Times, ascending, are the sums that will be taken of the moments.
	Times []Time
	// Precision has at least one tier. More than one are of use only with pilots.
	Precision
	// GuessNorm overestimates the binary logarithm of a vector's norm after so many steps.
	GuessNorm func(vector int, steps float64) float64
	// Sparse says that the sums will be taken by a Comb, so that most moments of a late time can be left out.
	Sparse bool
	// Pilots, if there are any, are two. The second is half the size of the first.
	Pilots []Pilot
	// Mesh, unless it is 0, asks for pruning by influence, on pieces of at least this length. It needs good guesses
	// at the values, which only pilots give.
	Mesh int
}

// Time is a sum of the moments with Poisson weights. Both its fields are binary logarithms.
type Time struct {
	Mean float64
	// Tolerance is the error allowed in the sum, relative to the larger of it and 1.
	Tolerance float64
}

// Pilot is a smaller copy of a system. If that is κ times as large, it should do in κ·j steps at the point (κa, κb)
// what the pilot does in j steps at (a, b), with logarithms that are about κ times as large.
type Pilot struct {
	System
	Shift *big.Int
}
