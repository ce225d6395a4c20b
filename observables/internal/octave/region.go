package octave

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// region is the rows from low up to high, with a vector x of unknowns that gives their values. For a block those are
// the coefficients of a polynomial, in the family 0 of hahn. Exact rows are their own unknowns, along with H ghosts:
// copies of the rows just past them, on the side of the inner region.
//
// A system of 96 rows with H = 1, the edges 8, 16 and 32, and polynomials of degree 3 is stored like this:
//
//	rows      0…7       8…15      16…31     32…63     64…79     80…87     88…95
//	        ┌─────────┬─────────┬─────────┬─────────┬─────────┬─────────┬─────────┐
//	        │ exact   │ block   │ block   │ middle  │ block   │ block   │ exact   │
//	        └─────────┴─────────┴─────────┴─────────┴─────────┴─────────┴─────────┘
//	regions   [3]   →   [2]   →   [1]   →   [0]   ←   [4]   ←   [5]   ←   [6]
//
// Each arrow points to the inner region. With a Mirror, those right of the middle are not stored. Below, v is the value
// at a row and c is a coefficient. The unknowns in brackets have no equation: the inner region decides them.
//
//	regions[3].x     v0   v1  v2  …  v7  (v8)     offset 0, 8 equations
//	regions[1].x    (c0)  c1  c2  c3              offset 1, 3 equations, as in every other block
//	regions[0].x     c0   c1  c2  c3              offset 0, 4 equations
//	regions[6].x   (v87)  v88 v89 …  v95          offset 1, 8 equations
type region struct {
	low, high int
	inner     *region // the neighbour that gives the boundary values; nil in the middle
	basis     *hahn   // nil for exact rows
	x         []bigmath.Ball

	// A solve of (z − hM)·w = x makes z·mass·w − h·generator·w − mass·x vanish in the first so many equations.
	// Equation n is solved for the unknown n + offset. A block has more: the highest coefficients of the residual.
	equations, offset int
	mass, generator   []band
	// heights bounds the function that each unknown multiplies. A residual of at most 1 in the equations that are
	// solved is a function of at most spread. Both include the rows' importance.
	heights []bigmath.Mag
	spread  bigmath.Mag

	solver
}

func (r *region) isBlock() bool { return r.basis != nil }

// layOut returns the regions, each after its inner one.
func (s *stepper) layOut() []*region {
	regions := s.divide()
	for _, r := range regions {
		if r.isBlock() {
			r.heights = r.basis.heights(0)
			for n, height := range r.heights {
				r.heights[n] = height.Mul(s.importance(r.low))
			}
			continue
		}
		r.heights = make([]bigmath.Mag, len(r.x))
		for row := r.low; row < r.high; row++ {
			r.heights[r.column(row)] = s.importance(row)
		}
	}
	return regions
}

// divide cuts the rows at the edges: the middle, then outwards to the first row, then outwards to the last.
func (s *stepper) divide() []*region {
	rows := s.Matrix.Size
	if len(s.edges) == 0 {
		return []*region{s.newExact(0, rows, nil)}
	}

	last := len(s.edges) - 1
	middle := s.newBlock(s.edges[last], rows-s.edges[last], nil)
	regions := []*region{middle}
	inner := middle
	for i := last; i > 0; i-- {
		inner = s.newBlock(s.edges[i-1], s.edges[i], inner)
		regions = append(regions, inner)
	}
	regions = append(regions, s.newExact(0, s.edges[0], inner))
	if s.Mirror != 0 {
		return regions
	}

	inner = middle
	for i := last; i > 0; i-- {
		inner = s.newBlock(rows-s.edges[i], rows-s.edges[i-1], inner)
		regions = append(regions, inner)
	}
	return append(regions, s.newExact(rows-s.edges[0], rows, inner))
}

func (s *stepper) newBlock(low, high int, inner *region) *region {
	columns := max(s.effort.Degree, s.StartDegree) + 1
	r := &region{low: low, high: high, inner: inner, equations: columns}
	r.basis = newHahn(s.prec, high-low, 2*s.half, columns+s.Degree)
	r.x = make([]bigmath.Ball, columns)
	if inner != nil && !s.leavesOut(inner.low) { // the boundary value takes the place of one equation
		r.equations--
		r.offset = 1
	}
	return r
}

func (s *stepper) newExact(low, high int, inner *region) *region {
	r := &region{low: low, high: high, inner: inner, equations: high - low}
	ghosts := 0
	if inner != nil {
		ghosts = s.half
	}
	if low > 0 { // at the far end, the ghosts come before the rows
		r.offset = ghosts
	}
	r.x = make([]bigmath.Ball, r.equations+ghosts)
	return r
}

// ghost is the k-th row past the region, on the side of its inner one. A negative k counts back into the region.
func (r *region) ghost(k int) int {
	if r.inner.low == r.high {
		return r.high + k
	}
	return r.low - 1 - k
}

// column is the unknown of an exact row.
func (r *region) column(row int) int { return row - r.low + r.offset }

// valueAt gives the value at a row, or at one just outside, from the unknowns.
func (r *region) valueAt(row int) band {
	if !r.isBlock() {
		return single(r.column(row))
	}
	return r.basis.values(row-r.low, len(r.x))
}

// own is the range of the unknowns that are not ghosts. Only a solve fills in the ghosts, which stay zero in x.
func (r *region) own() (first, end int) {
	if r.isBlock() {
		return 0, len(r.x)
	}
	return r.offset, r.offset + r.equations
}

// height bounds the function with these unknowns, on the region's rows.
func (r *region) height(unknown func(column int) bigmath.Mag) (height bigmath.Mag) {
	first, end := r.own()
	for n := first; n < end; n++ {
		term := unknown(n).Mul(r.heights[n])
		if r.isBlock() {
			height = height.Add(term)
		} else {
			height = height.Max(term) // each unknown has a row to itself
		}
	}
	return height
}

// row returns the entries of a row of the matrix, which last until the next call.
func (s *stepper) row(i int) []big.Int {
	s.asking.Lock()
	defer s.asking.Unlock()
	s.Matrix.Row(s.entries, i)
	return s.entries
}
