package octave

import (
	"slices"
	"sync"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// This file solves (z − hM)·w = x in a region, for all poles at once. No bound relies on how well it does.

// solver is a region's equations for one length of step, and their latest solution.
type solver struct {
	step                      float64      // that they are for, if generatorForms is set
	massForms, generatorForms []form       // the second is −h·generator
	valueForms                map[int]form // by row
	valueLock                 sync.Mutex   // guards valueForms, which the outer regions use too

	spareDigits  int      // the last ones, which the factors and their solutions do without
	lower, upper int      // the diagonals on either side of the pivots
	factors      []bundle // the eliminated band, by rows

	// A block meets its boundary value by adding a multiple of free, the solution for x = 0 whose coefficient 0 is 1.
	free        []bundle
	freeInverse bundle // −1 over the boundary value of free

	w      []bundle
	idle   bool          // w is zero, and not stored
	solved chan struct{} // is closed once w is that of the present step
}

// factor is the entry of the eliminated band in row n and column k.
func (v *solver) factor(n, k int) bundle { return v.factors[n*(v.lower+v.upper+1)+v.lower+k-n] }

// prepare builds a region's equations, once, and factors them for the present step.
func (s *stepper) prepare(r *region) {
	if r.massForms == nil {
		s.setUp(r)
	}
	s.makeRoom(len(r.mass) + s.half)
	if r.step == s.step && r.generatorForms != nil {
		return
	}

	r.step = s.step
	r.generatorForms = make([]form, 0, len(r.generator))
	factor := s.length().Neg().Scale(-s.squeeze)
	for _, b := range r.generator {
		r.generatorForms = append(r.generatorForms, s.newForm(factor, b))
	}

	for n := range r.equations {
		r.widenBand(n, r.massForms[n])
		r.widenBand(n, r.generatorForms[n])
	}
	count := r.equations * (r.lower + r.upper + 1)
	if len(r.factors) != count {
		r.factors = s.newBundles(count)
	}

	r.spareDigits = s.spareDigits(r)
	s.eliminate(r)
	if r.isBlock() && r.offset > 0 {
		s.solveFreely(r)
	}
}

// spareDigits is how many of the machine's digits serve only a region's junctions. The entries across a junction are
// as large as any in the matrix, whereas within a block they mostly cancel.
func (s *stepper) spareDigits(r *region) int {
	const usualBits = 10 // of a form's size, for which the effort allows anyway
	var size bigmath.Mag
	for _, f := range r.generatorForms {
		size = size.Max(f.size)
	}
	needed := s.effort.Bits - s.effort.JunctionBits + max(0, size.Log2()-usualBits) + float64(s.squeeze)
	if !r.isBlock() || needed >= s.effort.Bits {
		return 0
	}
	return s.digits - digitsFor(needed)
}

// setUp makes all that does not depend on the step. It waits for a region's first solve, as an idle one needs none.
func (s *stepper) setUp(r *region) {
	if r.mass == nil {
		if r.isBlock() {
			s.buildBlock(r)
		} else {
			s.buildExact(r)
		}
	}
	for _, mass := range r.mass {
		r.massForms = append(r.massForms, s.newForm(bigmath.Int(1), mass))
	}
	r.w = s.newBundles(len(r.x))
}

// widenBand makes room in the band for a form of equation n.
func (r *region) widenBand(n int, f form) {
	for i, entry := range f.entries {
		if !entry.isZero() {
			diagonal := f.first + i - n - r.offset
			r.lower = max(r.lower, -diagonal)
			r.upper = max(r.upper, diagonal)
		}
	}
}

// eliminate works upwards from the last equation, which is the stable direction for coefficients that decay. It leaves
// the multipliers above the diagonal, and on it −1 over the pivot.
func (s *stepper) eliminate(r *region) {
	s.skipDigits(r.spareDigits)
	defer s.skipDigits(0)
	for n := r.equations - 1; n >= 0; n-- {
		last := min(r.equations-1, n+r.upper)
		for k := last; k >= max(0, n-r.lower); k-- {
			s.addScaled(r.massForms[n].at(k+r.offset), s.poles)
			s.addScaled(r.generatorForms[n].at(k+r.offset), s.ones)
			for j := max(n, k) + 1; j <= min(last, k+r.lower); j++ {
				s.addProduct(r.factor(n, j), r.factor(j, k))
			}

			switch {
			case k > n:
				s.takeSum(s.scratch)
				s.multiply(r.factor(n, k), s.scratch, r.factor(k, k))
			case k == n:
				s.takeSum(s.scratch)
				s.negatedInverse(r.factor(n, n), s.scratch, s.ones)
			default:
				s.takeSum(r.factor(n, k))
			}
		}
	}
}

// substitute sets the unknowns that have an equation, given in s.sweep the residuals that they would leave as zeros.
func (s *stepper) substitute(r *region, w []bundle) {
	s.skipDigits(r.spareDigits)
	defer s.skipDigits(0)
	for n := r.equations - 1; n >= 0; n-- {
		s.add(s.sweep[n])
		for j := n + 1; j <= min(r.equations-1, n+r.upper); j++ {
			s.addProduct(r.factor(n, j), s.sweep[j])
		}
		s.takeSum(s.sweep[n])
	}
	for n := range r.equations {
		s.add(s.sweep[n])
		for k := max(0, n-r.lower); k < n; k++ {
			s.addProduct(r.factor(n, k), w[k+r.offset])
		}
		s.takeSum(s.scratch)
		s.multiply(w[n+r.offset], r.factor(n, n), s.scratch)
	}
}

// leftSide sets dst to addend + (z·mass − h·generator)·w, in one equation.
func (s *stepper) leftSide(dst, addend bundle, r *region, n int, w []bundle) {
	s.apply(s.scratch, r.massForms[n], w)
	s.add(addend)
	s.addProduct(s.poles, s.scratch)
	s.addForm(r.generatorForms[n], w)
	s.takeSum(dst)
}

// solveFreely sets a block's free and freeInverse.
func (s *stepper) solveFreely(r *region) {
	if r.free == nil {
		r.free = s.newBundles(len(r.x))
		r.freeInverse = s.newBundle()
	}
	for _, b := range r.free {
		s.set(b, s.zero)
	}
	s.set(r.free[0], s.ones)
	for n := range r.equations {
		s.leftSide(s.sweep[n], s.zero, r, n, r.free)
	}
	s.substitute(r, r.free)
	s.apply(s.scratch, s.valueForm(r, r.ghost(0)), r.free)
	s.negatedInverse(r.freeInverse, s.scratch, s.ones)
}

// valueForm gives the value at a row from the unknowns. Every step asks for the same few rows, so it keeps them.
func (s *stepper) valueForm(r *region, row int) form {
	r.valueLock.Lock()
	defer r.valueLock.Unlock()
	if r.valueForms == nil {
		r.valueForms = map[int]form{}
	}
	if _, known := r.valueForms[row]; !known {
		r.valueForms[row] = s.newForm(bigmath.Int(1), r.valueAt(row))
	}
	return r.valueForms[row]
}

// value sets dst to a region's solution at a row, and bounds its error.
func (s *stepper) value(dst bundle, r *region, row int) bigmath.Mag {
	if r.idle {
		s.set(dst, s.zero)
		return bigmath.Mag{}
	}
	f := s.valueForm(r, row)
	s.apply(dst, f, r.w)
	return f.error
}

// difference sets dst to the solution of a region less that of its inner one, at a row, and bounds its error.
func (s *stepper) difference(dst bundle, r *region, row int) bigmath.Mag {
	ownError := s.value(dst, r, row)
	innerError := s.value(s.scratch, r.inner, row)
	s.add(dst)
	s.addScaled(s.minusOne, s.scratch)
	s.takeSum(dst)
	return ownError.Add(innerError).Add(s.productError)
}

// beginStep readies a region for a solve, after its inner one.
func (r *region) beginStep() {
	isNonZero := func(x bigmath.Ball) bool { return !isZero(x) }
	r.idle = (r.inner == nil || r.inner.idle) && !slices.ContainsFunc(r.x, isNonZero)
	r.solved = make(chan struct{})
}

// solve waits for the inner region, unless it is idle. It returns a bound on how far each unknown of x moved on its way
// into the machine.
func (s *stepper) solve(r *region) (moved bigmath.Mag) {
	defer close(r.solved)
	if r.idle {
		return moved
	}

	s.prepare(r)
	moved = s.loadRightSide(r)
	switch {
	case r.inner == nil:
		s.substitute(r, r.w)
	case r.isBlock():
		s.substitute(r, r.w)
		<-r.inner.solved
		if r.free != nil {
			s.meetBoundary(r)
		}
	default:
		<-r.inner.solved
		s.loadGhosts(r)
		s.substitute(r, r.w)
	}

	for n := range r.w {
		if s.breaksMirror(r, n) {
			s.set(r.w[n], s.zero)
		}
	}
	return moved
}

// loadRightSide starts from w = 0, whose residuals are −mass·x. It returns what solve does.
func (s *stepper) loadRightSide(r *region) (moved bigmath.Mag) {
	for n, x := range r.x {
		converted, distance := s.number(x.Scale(-s.squeeze))
		s.addScaled(converted, s.minusOnes)
		s.takeSum(s.broadcast[n])
		moved = moved.Max(distance.Add(s.productError))
		s.set(r.w[n], s.zero)
	}
	for n, mass := range r.massForms {
		s.apply(s.right[n], mass, s.broadcast)
		s.set(s.sweep[n], s.right[n])
	}
	return moved
}

// loadGhosts copies the inner region's solution to the ghosts of exact rows, and adds what the last H equations read
// of them to their residuals.
func (s *stepper) loadGhosts(r *region) {
	for k := range s.half {
		row := r.ghost(k)
		s.value(r.w[r.column(row)], r.inner, row)
	}
	for k := range s.half {
		n := r.ghost(-1-k) - r.low
		s.add(s.sweep[n])
		s.addForm(r.generatorForms[n], r.w)
		s.takeSum(s.sweep[n])
	}
}

// meetBoundary adds the multiple of free that makes a block agree with its inner region on the first row past it.
func (s *stepper) meetBoundary(r *region) {
	miss, multiple := s.sweep[0], s.sweep[1]
	s.difference(miss, r, r.ghost(0))
	s.multiply(multiple, miss, r.freeInverse)
	for n, free := range r.free {
		s.add(r.w[n])
		s.addProduct(multiple, free)
		s.takeSum(r.w[n])
	}
}

// breaksMirror reports whether an unknown must be zero for the middle block to keep the system's mirror. Reversing
// the block's rows multiplies p_n by (−1)^n.
func (s *stepper) breaksMirror(r *region, n int) bool {
	parity := 1 - 2*(n%2)
	return r.inner == nil && r.isBlock() && s.Mirror == -parity
}
