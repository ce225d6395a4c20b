// Package influence bounds how much each point, at each step, can still add to some moments of a walk on a grid.
//
// It finds functions Z_j on the grid, for the steps j from the last back to 0, with
//
//	Z_j ≥ P·Z_(j+1)   and   Z_j ≥ 2^scale_j·y,
//
// for each of some vectors y with their scales. P has no negative entry, so Z_j ≥ 2^scale_n·P^(n−j)·y for all n ≥ j.
// Whatever δ is taken from a vector at step j thus lowers its moment n with y by at most ⟨Z_j, δ⟩/2^scale_n.
//
// The logarithm of Z is a spline on a coarse mesh, and linear in j over a slab of a few steps. Guesses propose the
// spline at the end of each slab, and the bound of growth.go decides whether it will do. Z is some tens of bits above
// the least such function at any size of the grid, where a bound by norms loses bits in proportion to that size.
package influence

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
)

// Request asks for Z at some steps.
type Request struct {
	Matrix  *lattice.Matrix // whose tables have at most 300 bits
	Shift   *big.Int
	Sources []Source // all with the same last step
	Steps   []int    // ascending, and none past the last

	// Finest, the length of the shortest pieces of the mesh, only guides the effort. The work falls as its square, and
	// the bits lost rise in proportion to it.
	Finest int
}

// Bound has Z at the steps that were asked for.
type Bound struct {
	mesh
	controls map[int][]int32 // rounded up
	// weightsA and weightsB have the exponents of powers of two above the factors of the weights.
	weightsA, weightsB []float64
}

// Find stops early if a spline leaves the range of the proof. The bound then lacks the earlier steps. It lacks all if
// the request is one that the proof does not cover.
func Find(ctx context.Context, request Request) (*Bound, error) {
	matrix := request.Matrix
	reach := reachOf(matrix)
	if reach > MostReach || min(matrix.A, matrix.B) == 0 || len(request.Sources) == 0 {
		return &Bound{}, nil
	}
	request.Finest = max(request.Finest, reach)
	b := &Bound{
		mesh:     mesh{newAxis(matrix.A, request.Finest), newAxis(matrix.B, request.Finest)},
		controls: map[int][]int32{},
		weightsA: exponentsOf(matrix.Weights.A, matrix.A+1),
		weightsB: exponentsOf(matrix.Weights.B, matrix.B+1),
	}
	if slices.Contains(slices.Concat(b.weightsA, b.weightsB), math.Inf(1)) {
		return &Bound{}, nil
	}

	d := newDescent(b.mesh, request)
	for _, step := range slices.Backward(request.Steps) {
		for d.slabs == 0 || d.step() > step {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if !d.advance() {
				return b, nil
			}
		}
		b.controls[step] = d.roundedUpAt(step)
	}
	return b, nil
}

// Size guesses the work of Find for a reach and a last step. It counts the controls that it stores for one step, and
// the nodes of all its slabs.
func Size(g lattice.Grid, reach, finest int, last float64) (controls, nodes float64) {
	controls = (guessPieces(g.A, finest) + 2) * (guessPieces(g.B, finest) + 2)
	return controls, 4 * controls * last / float64(stableSteps(finest, reach))
}

// Field is the weights of the matrix times Z, at one step.
type Field struct {
	*Bound
	nodes table
}

// At returns nil if the bound lacks the step.
func (b *Bound) At(step int) *Field {
	stored, found := b.controls[step]
	if !found {
		return nil
	}
	controls := b.newControls()
	for i, row := range controls {
		for j := range row {
			row[j] = float64(stored[i*len(row)+j])
		}
	}
	f := &Field{b, b.newNodes()}
	b.expand(f.nodes, controls)
	return f
}

// Exponent is that of a power of two above the field at a point. It adds 1 for all the rounding of values, which
// unlike that of growths does not add up.
func (f *Field) Exponent(a, b int) int64 {
	return int64(math.Ceil(f.at(f.nodes, a, b)+f.weightsA[a]+f.weightsB[b])) + 1
}
