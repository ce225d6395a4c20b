package octave

import "github.com/bsyk-exact/bsyk/bigmath"

// # The bound
//
// The regions' unknowns define one vector on all rows, by reflection where the system has a mirror. So the bound of
// pade.Scheme applies as it stands. With w_j the solutions and ρ_j = (z_j − hM)·w_j − x their residuals, a step is off
// by at most
//
//	‖τ‖·DefectGain + ∫‖Σφ_j(θ)·ρ_j‖ dθ.
//
// The φ_j are huge and cancel, so only rounding errors can be bounded pole by pole, with SolveGain. The residual of a
// region is a sum of these parts:
//
//   - What is left in the equations that were solved. That is rounding.
//   - In a block, a few polynomials of the highest degrees, each with one factor for each pole.
//   - Beside a junction, the entries that reach across it, times the difference there between the region's own
//     polynomial and its neighbour's values.
//
// For each factor or difference r_j, Σφ_j·r_j is a polynomial in θ, and its Legendre coefficients bound it.

// outcome is a step that has been computed, but not yet taken.
type outcome struct {
	next        [][]bigmath.Ball // by region
	time, space bigmath.Mag      // the two terms of the bound
}

// compute solves for the next step in every region, and bounds its error.
func (s *stepper) compute() (o outcome) {
	s.loadPoles()
	for _, r := range s.regions {
		r.beginStep()
	}
	shares := make([]share, len(s.regions))
	s.eachRegion(func(worker *stepper, i int) { shares[i] = worker.computeIn(s.regions[i]) })

	var defect bigmath.Mag
	for _, part := range shares {
		o.next = append(o.next, part.next)
		o.space = o.space.Add(part.space)
		defect = defect.Max(part.defect)
	}
	o.time = defect.Mul(s.scheme.DefectGain)
	return o
}

// share is one region's part of an outcome.
type share struct {
	next          []bigmath.Ball
	defect, space bigmath.Mag // the first bounds τ
}

func (s *stepper) computeIn(r *region) (o share) {
	moved := s.solve(r)
	o.next = make([]bigmath.Ball, len(r.x))
	if r.idle {
		return o
	}

	o.space = s.residual(r, moved)
	if r.inner != nil {
		o.space = o.space.Add(s.junction(r))
	}
	if !s.isSmall(r.w...) || !s.isSmall(s.broadcast[:len(r.x)]...) {
		o.space = unbounded
	}

	first, end := r.own()
	for n := first; n < end; n++ {
		o.next[n] = s.combine(s.next, r.w[n])
	}
	tau := func(n int) bigmath.Mag { return s.prec.Sub(r.x[n], s.combine(s.check, r.w[n])).Abs() }
	o.defect = r.height(tau)
	return o
}

// residual bounds the integral for a region's equations, which are squeezed. The x in them is off by moved in each
// unknown.
func (s *stepper) residual(r *region, moved bigmath.Mag) (integral bigmath.Mag) {
	var rounding bigmath.Mag
	for n, mass := range r.massForms {
		s.leftSide(s.sweep[n], s.right[n], r, n, r.w)
		// The mass meets x and w. With w it is then multiplied by a pole, which is itself rounded.
		errors := mass.error.Mul(s.poleSize.Add(bigmath.Pow2(0))).Add(r.generatorForms[n].error)
		errors = errors.Add(mass.size.Mul(moved)).Add(mass.size.Mul(s.poleError)).Add(s.productError)
		if !mass.size.Mul(s.poleSize).Less(bigmath.Pow2(formBits)) {
			errors = unbounded
		}
		if n < r.equations {
			rounding = rounding.Max(errors)
		} else {
			integral = integral.Add(s.integral(s.sweep[n], errors, r.heights[n].Scale(s.squeeze)))
		}
	}
	solved := rounding.Add(s.size(s.sweep[:r.equations]...)).Mul(r.spread.Scale(s.squeeze))
	return integral.Add(solved.Mul(s.scheme.SolveGain))
}

// junction bounds the integral for the rows on both sides of where a region meets its inner one.
func (s *stepper) junction(r *region) (integral bigmath.Mag) {
	// The importance never grows with the row, so that of the first row near the junction serves for all.
	importance := s.importance(min(r.ghost(-s.half), r.ghost(s.half-1)))
	length := s.length().Abs()
	for k := -s.half; k < s.half; k++ {
		weight := s.largestAcross(r, k).Mul(length).Mul(importance)
		errors := s.difference(s.sweep[0], r, r.ghost(k))
		integral = integral.Add(s.integral(s.sweep[0], errors, weight))
	}
	return integral
}

// largestAcross bounds the entries by which rows on the other side of a junction read the row r.ghost(k).
func (s *stepper) largestAcross(r *region, k int) (entry bigmath.Mag) {
	for from := -s.half; from < s.half; from++ {
		across := (from < 0) != (k < 0)
		offset := r.ghost(k) - r.ghost(from)
		if across && max(offset, -offset) <= s.half {
			entries := s.row(r.ghost(from))
			entry = entry.Max(bigmath.Prec(64).BigInt(&entries[s.half+offset]).Abs())
		}
	}
	return entry
}

// integral bounds weight·∫|Σφ_j·r_j| dθ, for r_j that are within errors of the given values.
func (s *stepper) integral(values bundle, errors, weight bigmath.Mag) bigmath.Mag {
	// Bounding pole by pole is cheap, and is enough if it comes out far below the budget.
	const negligibleBits = 12
	bound := s.size(values).Mul(s.scheme.SolveGain)
	if bound.Mul(weight).Log2() > s.budget-negligibleBits && s.isSmall(values) {
		bound = s.sumOfSizes(s.legendre, values)
	}
	return bound.Add(errors.Mul(s.scheme.SolveGain)).Mul(weight)
}

// store makes the midpoints of some unknowns the vector, and returns how far it is from anything they enclose.
func (s *stepper) store(unknowns [][]bigmath.Ball) (distance bigmath.Mag) {
	for i, r := range s.regions {
		radii := make([]bigmath.Mag, len(r.x))
		first, end := r.own()
		for n := first; n < end; n++ {
			x := unknowns[i][n]
			if s.breaksMirror(r, n) {
				r.x[n] = bigmath.Ball{}
				radii[n] = x.Abs()
			} else {
				r.x[n] = bigmath.Exact(x.Mid())
				radii[n] = x.Rad()
			}
		}
		distance = distance.Max(r.height(func(n int) bigmath.Mag { return radii[n] }))
	}
	return distance
}
