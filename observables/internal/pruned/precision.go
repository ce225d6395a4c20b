package pruned

import (
	"math"

	"github.com/bsyk-exact/bsyk/internal/kernels/doubles"
	"github.com/bsyk-exact/bsyk/internal/kernels/limbs"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/influence"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/short"
)

// This file guesses which tiers are enough for a goal.

// Needs is what that depends on.
type Needs struct {
	Times []Time
	Last  int
	// Neighbours counts the other points that a point takes from, and ShiftBits the bits of the shift.
	Neighbours, ShiftBits int
}

func needsOf(system *System, goal Goal) Needs {
	steps := map[[2]int]bool{}
	for _, t := range system.Terms {
		steps[[2]int{t.AStep, t.BStep}] = true
	}
	return Needs{Times: goal.Times, Last: goal.Last, Neighbours: len(steps), ShiftBits: goal.Shift.BitLen()}
}

// Lacking is how many bits numbers of some words fall short by. So a tier of them may carry 2^−lacking of each sum.
func (n Needs) Lacking(words doubles.Words) float64 {
	const columns, lines = 512, 384 // of a tile
	loss := words.SumLoss(n.Neighbours+1) + 2
	if n.ShiftBits > doubles.WordBits {
		loss += words.SumLoss(2) + 2
	}
	lacking := math.Inf(-1)
	for _, time := range n.Times {
		mean := math.Exp2(time.Mean)
		steps := min(float64(n.Last), mean+3*math.Sqrt(mean))
		drift := (steps*loss + words.DotLoss(columns, lines)) * words.Unit()
		lacking = max(lacking, math.Log2(drift)-time.Tolerance)
	}
	return lacking
}

// Limbs is enough for a finest tier of limbs.
func (n Needs) Limbs() int {
	const lossOfStep = 10 // bits
	bits := 0.0
	for _, time := range n.Times {
		bits = max(bits, math.Log2(float64(n.Last+1))+lossOfStep-time.Tolerance)
	}
	return max(limbs.MinLimbs, int(math.Ceil(min(bits, 1e9)/limbs.Bits)))
}

// Precisions lists the choices that should be enough. The first has one tier, and the others need pilots.
func (n Needs) Precisions() []Precision {
	one := []doubles.Words{1}
	two := []doubles.Words{2}
	both := []doubles.Words{1, 2}
	switch {
	case n.ShiftBits > short.MaxShiftBits:
		return []Precision{{Limbs: n.Limbs()}}
	case n.Lacking(1) <= 0:
		return []Precision{{Words: one}}
	case n.Lacking(2) <= 0:
		return []Precision{{Words: two}, {Words: both}}
	}
	return []Precision{{Limbs: n.Limbs()}, {one, n.Limbs()}, {both, n.Limbs()}}
}

// MayForgo guesses whether pruning by influence serves, where a move changes the sites on one side by so many.
func (n Needs) MayForgo(reach int) bool {
	return n.ShiftBits <= short.MaxShiftBits && reach <= influence.MostReach
}

// servedPrecision is that of the goal, unless the matrix has numbers that words cannot hold.
func servedPrecision(system *System, goal Goal) Precision {
	if len(goal.Words) > 0 && !short.Serves(&system.Matrix, goal.Shift) {
		return Precision{Limbs: needsOf(system, goal).Limbs()}
	}
	return goal.Precision
}

func sweepDepth(system *System, goal Goal, precision Precision) int {
	depth := SweepDepth(system.Lines(), system.Reach(), len(precision.Words) > 0)
	return max(1, min(depth, goal.Last/system.pace()))
}

// SweepDepth is as many steps as pay for building the coefficients, before the points recomputed around each tile
// and tube cost more.
func SweepDepth(lines, reach int, hasWords bool) int {
	const shallow, deep, largeGrid = 8, 16, 800
	depth := deep
	if !hasWords || lines < largeGrid {
		depth = shallow
	}
	return max(2, 2*depth/(1+max(1, reach)))
}
