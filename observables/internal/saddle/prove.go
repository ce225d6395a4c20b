package saddle

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/ode"
)

// # An interval Newton step
//
// Let R be the residual, c a centre, and C any matrix. If |C·R(c)| ≤ δ, and |1 − C·R′| ≤ ½ throughout the box of
// radius 2δ around c, both in the maximum norm, then m − C·R(m) maps that box into itself and contracts it. So the box
// holds exactly one root. If the age is a ball, that is so at each age in it, and the root moves continuously.

// errUnproved says that more bits may help.
var errUnproved = errors.New("the saddle is not enclosed")

// proof encloses a saddle.
type proof struct {
	shot[bigmath.Ball] // of the whole box
	balls
	// saddles counts it and its distinct images.
	saddles int
}

// prover works on one root at one age.
type prover struct {
	*Problem
	root
	age    bigmath.Ball
	centre [3]bigmath.Ball // exact, and kept by the root's symmetries
}

// lostBits guesses by how much the errors of the steps grow on their way into a value.
func (p *Problem) lostBits(age float64) int {
	const fixed, perAge, perHalvedShare, mostPerAge = 10, 1.8, 14, 24
	lost := fixed + perAge*math.Sqrt(p.pace())*age
	// The smaller a region, the longer the path of S_AD stays beside m = (1, 1, −1), where the bounds grow fastest.
	if p.kind == AD && p.scrambles() {
		halvings := max(0, -math.Log2(2*toFloat(p.share)))
		lost += min(perHalvedShare*halvings, mostPerAge*p.pace()*age)
	}
	return int(lost)
}

// softBits guesses what Newton's method loses to a Jacobian that is nearly singular.
func (v *prover) softBits() int {
	const most = 64
	m := v.middle
	size := 0.0
	for i, row := range v.roughInverse() {
		size = max(size, largest(row).Log2()-math.Log2([3]float64{m[0], m[1], min(m[0], m[1])}[i]))
	}
	return int(min(size, most))
}

// prove encloses a root with errors of about 2^−bits in its values.
func (p *Problem) prove(ctx context.Context, r root, age bigmath.Ball, bits int) (proof, error) {
	const lossesToSoftness = 2 // in the root, and in the logarithm of the determinant
	v := prover{Problem: p, root: r, age: age}
	bits += p.lostBits(age.Float64())
	bits += lossesToSoftness * v.softBits()
	for i, x := range r.middle {
		v.centre[i] = bigmath.Exact(big.NewFloat(x))
	}
	if err := v.refine(ctx, bits); err != nil {
		return proof{}, err
	}
	return v.enclose(ctx, bits)
}

// integrate returns the halves of the path from the centre.
func (v *prover) integrate(ctx context.Context, e *equations, bits int) ([]*ode.Path, error) {
	const bitsPerAge = 1.2 // by which the tangents of g grow
	age := v.age.Float64()
	a := v.arithmetic(bits)
	effort := ode.Effort{WholeBits: 8 + int(bitsPerAge*age), Bits: bits}
	steps := v.steps(age)
	var halves []*ode.Path
	for _, direction := range directionsOf(v.keptBy) {
		start := startOf(a, e, v.centre)
		constants := constantsOf(a, v.couplings, v.age, direction, steps)
		half, err := e.Integrate(ctx, start, constants, steps, effort)
		if errors.Is(err, ode.ErrEffort) {
			effort.WholeBits += bits
			half, err = e.Integrate(ctx, start, constants, steps, effort)
		}
		if errors.Is(err, ode.ErrEffort) {
			return nil, errUnproved
		}
		if err != nil {
			return nil, err
		}
		halves = append(halves, half)
	}
	return halves, nil
}

// arithmetic has enough bits for its own rounding not to count.
func (v *prover) arithmetic(bits int) arithmetic[bigmath.Ball] { return v.balls(bits) }

func (v *prover) balls(bits int) balls {
	return balls{bigmath.Prec(bits + 32 + 2*int(v.age.Float64()))}
}

// shotOver encloses the shots from all the middles within a radius of the centre that its symmetries keep.
func (v *prover) shotOver(halves []*ode.Path, radius bigmath.Mag, bits int) shot[bigmath.Ball] {
	box := v.centre
	for i := range box {
		box[i] = box[i].Widen(radius)
	}
	var ends [][]bigmath.Ball
	for _, half := range halves {
		ends = append(ends, half.End(radius, len(box)))
	}
	return newShot(v.arithmetic(bits), v.Problem, box, v.age, ends)
}

// roughShot takes the computed ends for exact, and proves nothing.
func (v *prover) roughShot(ctx context.Context, e *equations, bits int) (shot[bigmath.Ball], error) {
	halves, err := v.integrate(ctx, e, bits)
	if err != nil {
		return shot[bigmath.Ball]{}, err
	}
	var ends [][]bigmath.Ball
	for _, half := range halves {
		ends = append(ends, half.Computed())
	}
	return newShot(v.arithmetic(bits), v.Problem, v.centre, v.age, ends), nil
}

// refine moves the centre by Newton's method, until it is as good as steps of some bits can tell. The tangents are
// most of the work, and need only as many bits as a round is to gain.
func (v *prover) refine(ctx context.Context, bits int) error {
	const roughBits, jacobianBits, leastGain, mostRounds = 42, 26, 16, 30
	a := v.arithmetic(bits)
	soft := v.softBits()
	lost := v.lostBits(v.age.Float64())/2 + soft
	inverse := v.roughInverse()
	known := max(0, roughBits-soft) // the good bits of the centre
	gain := jacobianBits - soft     // and those of the inverse

	for range mostRounds {
		if gain < leastGain || 3*gain < bits-known && 2*gain < known {
			s, err := v.roughShot(ctx, v.varied, max(known, roughBits)+lost)
			if err != nil {
				return err
			}
			_, jacobian := s.within(a, v.keptBy)
			inverse = midpoints(jacobian.inverseRows(a))
			gain = max(known-soft, leastGain/2)
		}

		used := min(bits, known+gain+lost)
		s, err := v.roughShot(ctx, v.plain, used)
		if err != nil {
			return err
		}
		step := applyRows(a, inverse, project(a, v.keptBy, s.residual))
		v.move(a, step)
		had := int(min(max(-largest(step).Log2(), 0), float64(used)))
		gain = min(gain, max(0, had-soft))
		known = min(had+gain, used-lost)
		if had+gain >= bits-soft && used == bits {
			break
		}
	}
	return nil
}

// roughInverse takes the Jacobian from float64. It is zero where that has no inverse.
func (v *prover) roughInverse() (rows [3][3]bigmath.Ball) {
	_, jacobian := shot[float64]{jacobian: v.jacobian}.within(rough, v.keptBy)
	for i, row := range jacobian.inverseRows(rough) {
		for j, x := range row {
			if math.Abs(x) < math.MaxFloat64 {
				rows[i][j] = bigmath.Exact(big.NewFloat(x))
			}
		}
	}
	return rows
}

// move keeps the centre exactly symmetric, since equal sums round equally and x − x is zero.
func (v *prover) move(a arithmetic[bigmath.Ball], step [3]bigmath.Ball) {
	for i := range v.centre {
		v.centre[i] = a.Sub(v.centre[i], step[i])
	}
	for i, x := range project(a, v.keptBy, v.centre) {
		v.centre[i] = bigmath.Exact(x.Mid())
	}
}

func midpoints(rows [3][3]bigmath.Ball) [3][3]bigmath.Ball {
	for i := range rows {
		for j, x := range rows[i] {
			rows[i][j] = bigmath.Exact(x.Mid())
		}
	}
	return rows
}

func largest(v [3]bigmath.Ball) bigmath.Mag { return v[0].Abs().Max(v[1].Abs()).Max(v[2].Abs()) }

// enclose takes the interval Newton step, among the points that the root's symmetries keep.
func (v *prover) enclose(ctx context.Context, bits int) (proof, error) {
	a := v.arithmetic(bits)
	halves, err := v.integrate(ctx, v.varied, bits)
	if err != nil {
		return proof{}, err
	}
	residual, jacobian := v.shotOver(halves, bigmath.Mag{}, bits).within(a, v.keptBy)
	inverse := midpoints(jacobian.inverseRows(a))
	radius := largest(applyRows(a, inverse, residual)).Scale(1)

	box := v.shotOver(halves, radius, bits)
	_, jacobian = box.within(a, v.keptBy)
	if !contracts(a, inverse, jacobian) || !v.hasOnlyItsSymmetries(a, box.middle) {
		return proof{}, errUnproved
	}
	return proof{box, v.balls(bits), (len(v.symmetries) + 1) / (len(v.keptBy) + 1)}, nil
}

// contracts reports whether 1 − C·R′ has a maximum norm below ½.
func contracts(a arithmetic[bigmath.Ball], inverse [3][3]bigmath.Ball, jacobian matrix[bigmath.Ball]) bool {
	for i, row := range inverse {
		var norm bigmath.Mag
		for j, column := range jacobian {
			norm = norm.Add(a.Sub(unitVector(a, i)[j], dot(a, row, column)).Abs())
		}
		if !norm.Less(bigmath.Pow2(-1)) {
			return false
		}
	}
	return true
}

// hasOnlyItsSymmetries reports whether the root's symmetries keep the centre exactly, and the others move all the box.
func (v *prover) hasOnlyItsSymmetries(a arithmetic[bigmath.Ball], box [3]bigmath.Ball) bool {
	for _, s := range v.symmetries {
		if slices.Contains(v.keptBy, s) {
			isKept := v.centre[2].Abs().IsZero() || !s.negatesW
			if !isKept || s.swapsXZ && v.centre[0].Mid().Cmp(v.centre[1].Mid()) != 0 {
				return false
			}
			continue
		}
		other := image(a, s, box)
		if box[0].Overlaps(other[0]) && box[2].Overlaps(other[2]) {
			return false
		}
	}
	return true
}
