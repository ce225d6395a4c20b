package problem

import (
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/octave"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// The methods of reduction, as users and checkpoints name them.
const (
	Sectors = "sectors"
	Chain   = "chain"
	Octaves = "octaves"
)

// Reduction writes the outputs of a problem as a sum over independent systems, each with one probe for each output.
type Reduction struct {
	Model            walk.Model
	Method           string
	Systems, Outputs int
	Build            func(index int, prec bigmath.Prec) taylor.System
	Sizes            walk.Sizes // of the strings that take part
	// Dropped, if set, prepares a proved bound on the systems that are left out, at a time in moves.
	Dropped func() func(time *big.Rat) bigmath.Mag
	// WithSystems, if set, makes the same reduction with another number of systems, for one whose number is a guess.
	WithSystems func(count int) *Reduction

	// These say which exponentials can serve it.
	Moments     *MomentBounds
	Dominant    bool    // the rows are diagonally dominant, and errors in the maximum norm are small enough
	WholeVector bool    // the one system has no probes: the outputs are the entries of its vector
	Halves      *Halves // if set, a faster way to the same Moments
	Symmetric   bool    // the rows are diagonally dominant, and each matrix is symmetric for some positive weights
	Smooth      *Smooth // if set, the systems are given by this alone
	Hops        *Hops   // if set, a faster way to the same values at each time

	Shape
	block func(system int) walk.Sector // if it is a sum over sectors
}

// Smooth restates dominant systems as polynomials in the size.
type Smooth struct {
	Build  func(index int, prec bigmath.Prec) octave.System
	Fading *Fading // if set, the same systems for late times
	// The rest guides effort.
	Sharpness int
	Sides     func(index int) float64 // the halves of the sizes on which a system has to be evolved
}

// smoothly turns a reduction over sectors into one over octaves.
func (r *Reduction) smoothly(s Smooth) *Reduction {
	r.Method = Octaves
	r.Dominant = false
	r.Smooth = &s
	return r
}

// newReduction starts one that Padé steps can serve. The caller adds Build, and whatever else holds.
func newReduction(m walk.Model, method string, systems, outputs int, sizes walk.Sizes) *Reduction {
	return &Reduction{Model: m, Method: method, Systems: systems, Outputs: outputs, Sizes: sizes, Dominant: true}
}

// FewestSites is the size of the shortest string that a system may hold, or 1. It fades so many times as fast as one.
func (r *Reduction) FewestSites(system int) float64 {
	if r.block == nil {
		return 1
	}
	return float64(max(1, r.block(system).Number()))
}

func sidesOf(b walk.Sector) float64 { return float64(2 - b.Mirror(1)) }

// Shape guesses the size of a reduction. No bound rests on it.
type Shape struct {
	Rows        func(index int) float64
	ActiveShare func(index int) float64 // if set, the share of the time that passes before a system has decayed
	Terms       float64                 // in each row
	Signed      bool                    // the start has both signs, so a chain is stored row by row like a sector
	HalfWidth   float64                 // of the band
	Lines       int                     // of the grid, which a product can take separately
	Probed      float64                 // entries of all probes, for each row
	StartBits   float64                 // of the whole numbers from which each row of the start is found
	LostBits    float64                 // to cancellation
	ProbeBits   float64                 // lost besides to errors that are absolute, because a probe is large
	Rate        float64                 // the binary logarithm of how fast the vectors change, in moves
}

// MomentBounds is what taylor.Series needs to know about the moments that it does not compute.
type MomentBounds struct {
	All bigmath.Mag
	// Ceilings bounds, for each output, the moments after the last ones computed.
	Ceilings func(last []bigmath.Ball) []bigmath.Mag
	// GuessCeiling is about their binary logarithm, at a walk.Guess.Age.
	GuessCeiling func(age float64) float64
}

func fixedBounds(limit bigmath.Mag) *MomentBounds {
	return &MomentBounds{
		All:          limit,
		Ceilings:     func(last []bigmath.Ball) []bigmath.Mag { return slices.Repeat([]bigmath.Mag{limit}, len(last)) },
		GuessCeiling: func(float64) float64 { return limit.Log2() },
	}
}

// chainReduction starts a reduction with a single system in the shape of this chain.
func chainReduction(m walk.Model, c walk.Chain, outputs int) *Reduction {
	r := newReduction(m, Chain, 1, outputs, m.AllSizes())
	r.Shape = Shape{
		Rows:      func(int) float64 { return c.Rows() },
		Terms:     c.GuessTerms(),
		HalfWidth: c.HalfWidth(),
		Lines:     c.Lines(),
	}
	return r
}

// sectorReduction starts a reduction whose systems are the given blocks.
func sectorReduction(m walk.Model, systems, outputs int, sizes walk.Sizes, block func(int) walk.Sector) *Reduction {
	half := block(0).HalfWidth()
	r := newReduction(m, Sectors, systems, outputs, sizes)
	r.block = block
	r.Shape = Shape{
		Rows: func(index int) float64 { return float64(block(index).Rows) },
		// Signs double the rows, and outside the tridiagonal case they add terms too.
		Terms:     2 * float64(2*max(0, half)+1),
		HalfWidth: float64(half),
		Lines:     1,
	}
	return r
}

func unitVector(index int) sparse.Vector {
	return sparse.Vector{{Index: index, Value: bigmath.Int(1)}}
}
