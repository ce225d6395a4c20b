package saddle

import "math/big"

// # The ends
//
// A site is outside a region, with the vector (1, 0), or inside, with (1, 1)/√2. Let f be the share of each class of
// sites, and g the matrix of the whole path. A saddle starts at m = F, where
//
//	F = Σ f·⟨out| g·(X, Z, W) |in⟩/⟨out|g|in⟩
//
// For the Page curve |in⟩ is gᵀ|out⟩.
//
// Along the path, m − F is carried on by conjugation with g. That squeezes one of its directions exponentially, so
// either end alone is a poor equation. The residual is therefore the sum at both: (1 + Ad g) times that at the start.
// Ad g has the eigenvalues 1 and λ^±2 if g has λ^±1, so that factor has the determinant 2·(tr g)². Where the trace is
// not zero, the roots of the residual are thus the saddles.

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

// shares has f, for the sites outside the output region and for those inside.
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
	g := newEvolution(j, s.input, s.output)
	s.trace = j.add(g.rows[0][0], g.rows[1][1])[0]

	var residual [3]jet[T]
	for axis := range residual {
		residual[axis] = j.add(jetOf(j, s.input, axis), jetOf(j, s.output, axis))
	}
	for class, share := range shares(a, p) {
		site := g.site(j, p.kind, class == 1)
		s.amplitudes[class] = site.squaredAmplitude(a)
		weight := j.over(share, site.amplitude)
		for axis, sandwich := range site.sandwiches {
			residual[axis] = j.sub(residual[axis], j.mul(weight, sandwich))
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

// evolution is the g of a whole path.
type evolution[T number] struct{ rows, columns [2]pair[T] }

// newEvolution multiplies g on the way on by the inverse of g on the way back, whose determinant is 1.
func newEvolution[T number](j jets[T], input, output []T) (g evolution[T]) {
	var back, onward [4]jet[T]
	for entry := range 4 {
		back[entry] = jetOf(j, input, firstOfG+entry)
		onward[entry] = jetOf(j, output, firstOfG+entry)
	}
	var zero jet[T]
	inverseColumns := [2]pair[T]{{back[3], j.sub(zero, back[2])}, {j.sub(zero, back[1]), back[0]}}
	for i := range 2 {
		g.rows[i] = j.apply(inverseColumns, pair[T](onward[2*i:]))
		g.columns[0][i] = g.rows[i][0]
		g.columns[1][i] = g.rows[i][1]
	}
	return g
}

// site describes one class of sites, by vectors that are not normalised.
type site[T number] struct {
	amplitude jet[T] // ⟨out|g|in⟩
	// sandwiches is ⟨out| g·(X, Z, W) + (X, Z, W)·g |in⟩.
	sandwiches [3]jet[T]
	// norms is the product of the squared norms of the two vectors, before any g.
	norms int
}

// site describes those inside the output region, or those outside.
func (g evolution[T]) site(j jets[T], kind Kind, isInside bool) site[T] {
	out, outNorm := siteVector(j, isInside)
	outAtStart := j.apply(g.columns, out)
	in, inNorm := outAtStart, outNorm
	switch kind {
	case AC:
		in, inNorm = siteVector(j, isInside)
	case AD:
		in, inNorm = siteVector(j, !isInside)
	}

	s := site[T]{amplitude: j.dot(outAtStart, in), norms: outNorm * inNorm}
	atStart := sandwiches(j, outAtStart, in)
	atEnd := sandwiches(j, out, j.apply(g.rows, in))
	for axis := range s.sandwiches {
		s.sandwiches[axis] = j.add(atStart[axis], atEnd[axis])
	}
	return s
}

// squaredAmplitude is that of the normalised vectors.
func (s site[T]) squaredAmplitude(a arithmetic[T]) T {
	return a.Quo(a.Mul(s.amplitude[0], s.amplitude[0]), a.whole(s.norms))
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
	raising := j.mul(l[1], r[0])
	lowering := j.mul(l[0], r[1])
	diagonal := j.sub(j.mul(l[0], r[0]), j.mul(l[1], r[1]))
	return [3]jet[T]{j.add(raising, lowering), diagonal, j.sub(raising, lowering)}
}
