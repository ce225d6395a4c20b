package route

import (
	"math"

	"github.com/bsyk-exact/bsyk/internal/kernels/fixed"
	"github.com/bsyk-exact/bsyk/internal/kernels/limbs"
	"github.com/bsyk-exact/bsyk/internal/kernels/simd"
	"github.com/bsyk-exact/bsyk/sparse"
)

// This file holds the time of each operation that the routes count, on an AMD Zen 5. These choose routes, so they are
// the same on every machine. Package calibration turns the prices into times that a user can be told.

const (
	limbBits  = limbs.Bits      // of the numbers in products
	digitBits = fixed.DigitBits // of those in solves

	secondsPerBitPassed  = 1e-10
	secondsPerWordSquare = 4e-9 // of a product of integers, whose time grows as their words to the power log2(3)
	secondsPerBall       = 1.2e-7
	secondsPerRounding   = 3e-5
	secondsPerFreshByte  = 8e-10 // for the system to map and clear it
	secondsPerCount      = 4e-8  // one product of binomials in a row of a sector
)

// These serve the Taylor series on whole vectors.
const (
	secondsPerSystem     = 5e-5
	secondsPerStep       = 5e-7
	secondsPerProbeEntry = 1.5e-9 // to find that an entry is too small to matter
	secondsPerSkip       = 1e-8   // and that a moment is
	secondsPerLimbPair   = 5e-10
	secondsPerTableEntry = 8e-7 // of a chain
	secondsPerStoredLimb = 1e-7 // of a row of a sector
	secondsPerSignedTerm = 4e-7 // to store it, where a chain is stored row by row
)

// These serve the pruned chain.
const (
	secondsPerLine          = 9e-8 // for each sweep
	secondsPerBuiltPoint    = 1.3e-8
	secondsPerCoefficient   = 5e-10 // for each term and sweep, in words, where no routine for q = 4 builds them
	secondsPerPilotLine     = 5.3e-5
	secondsPerPilotLineStep = 2.5e-7
	secondsPerNode          = 3.5e-8 // of the bound on influence
	secondsPerNeighbour     = 1e-9   // of such a node
	secondsPerBoundSite     = 3e-6
)

// These serve the spectrum.
const (
	secondsPerQuery     = 1e-5
	secondsPerBandTerm  = 1e-7
	secondsPerOperation = 2e-7
)

// tierPrices holds nanoseconds for one step of one point.
type tierPrices struct {
	// words is for each neighbour, in numbers of one word and of two. It includes the work between sweeps.
	words [2]float64
	// In limbs a term takes term + limb·limbs, and a pair of inner products limbPair·limbs². Both are slower by a
	// factor once the limbs leave the registers. The routine for q = 4 takes a part of the time.
	term, limb, limbPair, slower, quartic float64
}

var prunedPrices = map[sparse.Kernel]tierPrices{
	sparse.AVX512:   {words: [2]float64{0.19, 0.37}, term: 0.35, limb: 0.17, limbPair: 0.2, slower: 2, quartic: 0.6},
	sparse.AVX2:     {words: [2]float64{0.25, 0.5}, term: 0.3, limb: 0.7, limbPair: 1.7, slower: 1.2, quartic: 0.45},
	sparse.Portable: {words: [2]float64{1.3, 3.5}, term: 0.2, limb: 1.5, limbPair: 4, slower: 1.8, quartic: 0.7},
	// Unmeasured: the words are those of AVX2, scaled by the instructions in a step. The limbs are portable.
	sparse.NEON: {words: [2]float64{0.34, 0.88}, term: 0.2, limb: 1.5, limbPair: 4, slower: 1.8, quartic: 0.7},
}

// kernelPrices holds nanoseconds. One term of a matrix product takes term + limb·limbs, and one complex product in a
// solve takes solve + digitPair·digits².
var kernelPrices = map[sparse.Kernel]struct{ term, limb, solve, digitPair float64 }{
	sparse.AVX512:   {0.12, 0.1, 3, 0.06},
	sparse.AVX2:     {0.3, 0.42, 5, 0.115},
	sparse.NEON:     {4, 1.5, 35, 0.9}, // It runs the portable routines here.
	sparse.Portable: {4, 1.5, 35, 0.9},
	sparse.BigFloat: {term: 60, limb: 2},
}

// instructionSets lists the tuned kernels, whether or not this machine runs them.
var instructionSets = map[sparse.Kernel]simd.Set{
	sparse.AVX512:   simd.AVX512,
	sparse.AVX2:     simd.AVX2,
	sparse.NEON:     simd.NEON,
	sparse.Portable: simd.Portable,
}

// termSeconds is the time for one term of a matrix product, on numbers of so many limbs.
func termSeconds(kernel sparse.Kernel, length float64) float64 {
	const slowdownInMemory = 1.7
	if kernel == sparse.AVX512 && length > float64(limbs.RegisterLimbs(simd.AVX512)) {
		length *= slowdownInMemory
	}
	return (kernelPrices[kernel].term + kernelPrices[kernel].limb*length) * 1e-9
}

func complexProductSeconds(kernel sparse.Kernel, digits float64) float64 {
	if kernel == sparse.BigFloat {
		return 5 * ballSeconds(digitBits*digits)
	}
	return (kernelPrices[kernel].solve + kernelPrices[kernel].digitPair*digits*digits) * 1e-9
}

// rowSeconds is the time to build one row of a sector.
func (g *goal) rowSeconds() float64 {
	const bitsThatDoubleIt = 200
	return g.guess.RowCounts() * secondsPerCount * (1 + g.guess.MostMoves(g.Sizes)/bitsThatDoubleIt)
}

// startSeconds is the time to find one row of a start.
func (g *goal) startSeconds() float64 { return 2.5 * secondsPerBitPassed * g.StartBits }

// multiplicationSeconds is the time for one product of two integers of this length.
func multiplicationSeconds(bits float64) float64 {
	return secondsPerWordSquare * math.Pow(bits/64+1, math.Log2(3))
}

// ballSeconds is the time for one product of enclosures.
func ballSeconds(bits float64) float64 { return secondsPerBall + multiplicationSeconds(bits)/2 }

func ballBytes(limbs float64) float64 { return 150 + 7*limbs }

// roundingSeconds is the time to turn outputs into one printed value, which may take a logarithm.
func roundingSeconds(bits float64) float64 {
	return secondsPerRounding + 4*math.Sqrt(bits)*ballSeconds(bits)
}
