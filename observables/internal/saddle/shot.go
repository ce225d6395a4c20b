package saddle

import "math/big"

// # The ends
//
// A site is outside a region, with the vector (1, 0), or inside, with (1, 1)/√2. Let f be the share of each class of
// sites, and g the matrix of the whole path. A saddle starts at m = F, where
//
//	F  = Σ f·⟨out| g·(X, Z, W) |in⟩/⟨out|g|in⟩
//	s  = −Σ f·ln⟨out|g|in⟩ + ∫ m·∇H − age·H
//	s0 = ½·ln det(1 − ∂F/∂m) + ½·∫ (H_xx + H_zz − H_ww) − age·Σ ω·(q − 1)/4 − ln(number of equal saddles)
//
// For the Page curve |in⟩ is gᵀ|out⟩, and the logarithm counts half.
//
// Along the path, m − F is carried on by conjugation with g. That squeezes one of its directions exponentially, so
// either end alone is a poor equation. The residual is therefore the sum at both: (1 + Ad g) times that at the start.
// Ad g has the eigenvalues 1 and λ^±2 if g has λ^±1, so that factor has the determinant 2·(tr g)². The flow of m keeps
// volumes. So at a root, the determinant in s0 is that of the residual by the middle, over 2·(tr g)².

// shot is a path, with what its ends say of its middle.
type shot[T number] struct {
	middle [3]T
	age    T
	// input and output are the unknowns at the two ends.
	input, output []T

	residual [3]T
	jacobian matrix[T] // if the ends have tangents
	trace    T         // of g
	// amplitudes has ⟨out|g|in⟩², for the sites outside the output region and for those inside.
	amplitudes [2]T
}

func shares[T number](a arithmetic[T], p *Problem) [2]T {
	return [2]T{a.Rat(new(big.Rat).Sub(big.NewRat(1, 1), p.share)), a.Rat(p.share)}
}

// newShot takes the unknowns at the end of each of directionsOf.
func newShot[T number](a arithmetic[T], p *Problem, middle [3]T, age T, ends [][]T) shot[T] {
	if len(ends) == 1 {
		ends = append(ends, mirrored(a, ends[0]))
	}
	s := shot[T]{middle: middle, age: age, output: ends[0], input: ends[1]}
	j := jets[T]{a, derivativesIn(s.output)}
	rows, columns := wholeMatrix(j, s.input, s.output)
	s.trace = a.Add(rows[0][0][0], rows[1][1][0])

	var residual [3]jet[T]
	for axis := range residual {
		residual[axis] = j.add(jetOf(j, s.input, axis), jetOf(j, s.output, axis))
	}
	for class, share := range shares(a, p) {
		out, outNorm := siteVector(j, class == 1)
		in, inNorm := siteVector(j, (class == 1) == (p.kind == AC))
		outAtStart := j.apply(columns, out)
		if p.kind == Page {
			in = outAtStart
			inNorm = outNorm
		}
		amplitude := j.dot(outAtStart, in)
		s.amplitudes[class] = a.Quo(a.Mul(amplitude[0], amplitude[0]), a.whole(outNorm*inNorm))

		weight := j.over(share, amplitude)
		atStart, atEnd := sandwiches(j, outAtStart, in), sandwiches(j, out, j.apply(rows, in))
		for axis := range residual {
			residual[axis] = j.sub(residual[axis], j.mul(weight, j.add(atStart[axis], atEnd[axis])))
		}
	}

	for i, r := range residual {
		s.residual[i] = r[0]
		for axis := range j.derivatives {
			s.jacobian[axis][i] = r[1+axis]
		}
	}
	return s
}

// jetOf picks an unknown with its tangents.
func jetOf[T number](j jets[T], unknowns []T, place int) jet[T] {
	value := jet[T]{unknowns[place]}
	for axis := range j.derivatives {
		value[1+axis] = unknowns[firstTangent+axis*differentiated+place]
	}
	return value
}

// wholeMatrix is g on the way on, times the inverse of g on the way back, whose determinant is 1.
func wholeMatrix[T number](j jets[T], input, output []T) (rows, columns [2]pair[T]) {
	var back, onward [4]jet[T]
	for entry := range 4 {
		back[entry] = jetOf(j, input, firstOfG+entry)
		onward[entry] = jetOf(j, output, firstOfG+entry)
	}
	var zero jet[T]
	inverseColumns := [2]pair[T]{{back[3], j.sub(zero, back[2])}, {j.sub(zero, back[1]), back[0]}}
	for i := range 2 {
		rows[i] = j.apply(inverseColumns, pair[T](onward[2*i:]))
		columns[0][i] = rows[i][0]
		columns[1][i] = rows[i][1]
	}
	return rows, columns
}

// siteVector leaves out the factor 1/√2, and returns the square of its norm.
func siteVector[T number](j jets[T], isInside bool) (pair[T], int) {
	one := jet[T]{j.whole(1)}
	if isInside {
		return pair[T]{one, one}, 2
	}
	return pair[T]{one}, 1
}

// sandwiches is ⟨l| (X, Z, W) |r⟩.
func sandwiches[T number](j jets[T], l, r pair[T]) [3]jet[T] {
	raising, lowering := j.mul(l[1], r[0]), j.mul(l[0], r[1])
	return [3]jet[T]{j.add(raising, lowering), j.sub(j.mul(l[0], r[0]), j.mul(l[1], r[1])), j.sub(raising, lowering)}
}

// determinant is that of 1 − ∂F/∂m, if the shot is a saddle.
func (s shot[T]) determinant(a arithmetic[T]) T {
	return a.Quo(s.jacobian.determinant(a), a.Mul(a.whole(2), a.Mul(s.trace, s.trace)))
}

// integral is that of one of the two rates, over the whole path.
func (s shot[T]) integral(a arithmetic[T], place int) T {
	return a.Sub(s.output[place], s.input[place])
}

// density is s.
func (s shot[T]) density(a arithmetic[T], p *Problem) T {
	root := 2
	if p.kind == Page {
		root = 4
	}
	density := s.integral(a, workIntegral)
	for class, share := range shares(a, p) {
		density = a.Sub(density, a.Quo(a.Mul(share, a.Log(s.amplitudes[class])), a.whole(root)))
	}
	for _, c := range p.couplings {
		x, z, w := power(a, s.middle[0], c.Q), power(a, s.middle[1], c.Q), power(a, s.middle[2], c.Q)
		energy := a.Quo(a.Sub(a.Add(x, z), a.Add(w, a.whole(1))), a.whole(2*c.Q))
		density = a.Sub(density, a.Mul(a.Mul(s.age, a.Rat(c.Weight)), energy))
	}
	return density
}

// constant is s0, if so many saddles have this action.
func (s shot[T]) constant(a arithmetic[T], p *Problem, saddles int) T {
	fluctuations := a.Quo(s.determinant(a), a.whole(saddles*saddles))
	constant := a.Quo(a.Add(a.Log(fluctuations), s.integral(a, orderIntegral)), a.whole(2))
	for _, c := range p.couplings {
		rate := a.Mul(a.Rat(c.Weight), a.Rat(big.NewRat(int64(c.Q-1), 4)))
		constant = a.Sub(constant, a.Mul(s.age, rate))
	}
	return constant
}

// within restricts the equations to the points that some symmetries keep. With the projection Π on those, the residual
// R becomes Π·R(Πm) + (1 − Π)·m. Its roots are the symmetric saddles, and stay simple where others split off.
// The middle must be such a point.
func (s shot[T]) within(a arithmetic[T], symmetries []symmetry) (residual [3]T, jacobian matrix[T]) {
	for axis := range jacobian {
		unit := unitVector(a, axis)
		kept := project(a, symmetries, unit)
		var column [3]T
		for i := range column {
			column[i] = dot(a, [3]T{s.jacobian[0][i], s.jacobian[1][i], s.jacobian[2][i]}, kept)
		}
		for i, entry := range project(a, symmetries, column) {
			jacobian[axis][i] = a.Add(entry, a.Sub(unit[i], kept[i]))
		}
	}
	return project(a, symmetries, s.residual), jacobian
}
