package saddle

import (
	"context"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/ode"
)

// # An interval Newton step
//
// Let R be the residual, c a centre, and C any matrix. Suppose that |C·R(c)| ≤ δ, and that |1 − C·R′| < ½ throughout
// the box of radius 2δ around c, both in the maximum norm. Then C has an inverse, and m − C·R(m) maps that box into
// itself and contracts it. So the box holds exactly one root. If the age is a ball, that is so at each age in it, and
// the root moves continuously.
//
// Here R is restricted to the points that the root's symmetries keep. They keep c and only permute and negate
// coordinates, so their projection maps the box into itself, as shot.within needs.

// proof encloses a saddle.
type proof struct {
	shot[bigmath.Ball] // of the whole box
	balls
	// radius is that of the box, around the midpoints of the middle.
	radius bigmath.Mag
	// saddles counts this one and its distinct images.
	saddles int
}

// enclose takes the interval Newton step from the centre.
func (v *prover) enclose(ctx context.Context, bits int) (proof, error) {
	a := v.arithmetic(bits)
	halves, err := v.integrate(ctx, v.varied, bits)
	if err != nil {
		return proof{}, err
	}
	residual, jacobian := v.shotOver(a, halves, bigmath.Mag{}).within(a, v.keptBy)
	inverse := nearInverse(a, jacobian)
	radius := largest(applyRows(a, inverse, residual)).Scale(1)

	box := v.shotOver(a, halves, radius)
	if !v.holdsOneSaddle(a, box, inverse) {
		return proof{}, ErrNoSaddle
	}
	// The images of a point number the symmetries over those that keep it, each with the identity.
	saddles := (len(v.symmetries) + 1) / (len(v.keptBy) + 1)
	return proof{box, a, radius, saddles}, nil
}

// shotOver encloses the shots from all the middles within a radius of the centre.
func (v *prover) shotOver(a balls, halves []*ode.Path, radius bigmath.Mag) shot[bigmath.Ball] {
	box := v.centre
	for i := range box {
		box[i] = box[i].Widen(radius)
	}
	var ends [][]bigmath.Ball
	for _, half := range halves {
		ends = append(ends, half.End(radius, len(box)))
	}
	return newShot(a, v.Problem, box, v.age, ends)
}

// holdsOneSaddle checks what the step needs beyond the radius. A root is a saddle only where the trace is not zero.
func (v *prover) holdsOneSaddle(a balls, box shot[bigmath.Ball], inverse [3][3]bigmath.Ball) bool {
	_, jacobian := box.within(a, v.keptBy)
	return contracts(a, inverse, jacobian) && box.trace.Sign() != 0 && v.hasOnlyItsSymmetries(a, box.middle)
}

// contracts reports whether 1 − C·R′ has a maximum norm below ½.
func contracts(a balls, inverse [3][3]bigmath.Ball, jacobian matrix[bigmath.Ball]) bool {
	for i, row := range inverse {
		identity := unitVector(a, i)
		var norm bigmath.Mag
		for j, column := range jacobian {
			entry := a.Sub(identity[j], dot(a, row, column))
			norm = norm.Add(entry.Abs())
		}
		if !norm.Less(bigmath.Pow2(-1)) {
			return false
		}
	}
	return true
}

// hasOnlyItsSymmetries reports whether the root's symmetries keep the centre exactly, and the others move all the box.
func (v *prover) hasOnlyItsSymmetries(a balls, box [3]bigmath.Ball) bool {
	for _, s := range v.symmetries {
		isClaimed := slices.Contains(v.keptBy, s)
		if isClaimed && !s.keeps(v.centre) {
			return false
		}
		if !isClaimed && overlap(box, image(a, s, box)) {
			return false
		}
	}
	return true
}

// keeps reports whether a symmetry leaves an exact point as it is.
func (s symmetry) keeps(m [3]bigmath.Ball) bool {
	movesXZ := s.swapsXZ && m[0].Mid().Cmp(m[1].Mid()) != 0
	movesW := s.negatesW && m[2].Mid().Sign() != 0
	return !movesXZ && !movesW
}

func overlap(m, n [3]bigmath.Ball) bool { return slices.EqualFunc(m[:], n[:], bigmath.Ball.Overlaps) }

// isStable reports whether the saddle's determinant is surely positive.
func (p proof) isStable() bool { return p.determinant(p.balls).Sign() > 0 }

// holds reports whether the box has all of another's. If that has the same symmetries and one of these ages, it
// encloses the same root.
func (p proof) holds(other proof) bool {
	offset := other.middle
	for i, x := range midpoints(p.middle) {
		offset[i] = p.Sub(offset[i], x)
	}
	return largest(offset).Less(p.radius)
}
