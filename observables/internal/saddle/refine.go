package saddle

import (
	"context"
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// This file moves the centre of a proof towards its root. No bound rests on it.

// refine takes Newton steps, until the centre is as good as steps of some bits can tell. The tangents are most of the
// work, and need only as many bits as a round is to gain.
func (v *prover) refine(ctx context.Context, bits int) error {
	const (
		roughBits    = 42 // of a root of the search
		jacobianBits = 26 // of its Jacobian
		leastGain    = 16
		mostRounds   = 30
	)
	a := v.arithmetic(bits)
	soft := v.softBits()
	lost := v.lostBits(v.age.Float64())/2 + soft
	inverse := v.roughInverse()
	known := max(0, roughBits-soft) // the good bits of the centre
	gain := jacobianBits - soft     // and those of the inverse

	for range mostRounds {
		isWorthRenewing := 3*gain < bits-known && 2*gain < known
		if gain < leastGain || isWorthRenewing {
			s, err := v.unprovedShot(ctx, v.varied, max(known, roughBits)+lost)
			if err != nil {
				return err
			}
			_, jacobian := s.within(a, v.keptBy)
			inverse = nearInverse(a, jacobian)
			gain = max(known-soft, leastGain/2)
		}

		used := min(bits, known+gain+lost)
		s, err := v.unprovedShot(ctx, v.plain, used)
		if err != nil {
			return err
		}
		step := applyRows(a, inverse, project(a, v.keptBy, s.residual))
		v.move(a, step)
		if v.hasStrayed() {
			return ErrNoSaddle
		}

		had := int(min(max(-largest(step).Log2(), 0), float64(used)))
		gain = min(gain, max(0, had-soft))
		known = min(had+gain, used-lost)
		if had+gain >= bits-soft && used == bits {
			break
		}
	}
	return nil
}

// unprovedShot takes the computed ends for exact.
func (v *prover) unprovedShot(ctx context.Context, e *equations, bits int) (shot[bigmath.Ball], error) {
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

// move keeps the centre exactly symmetric, since equal sums round equally and x − x is zero.
func (v *prover) move(a balls, step [3]bigmath.Ball) {
	for i := range v.centre {
		v.centre[i] = a.Sub(v.centre[i], step[i])
	}
	v.centre = midpoints(project(a, v.keptBy, v.centre))
}

// hasStrayed reports whether the centre has left the root that the search chose. It might otherwise reach another
// saddle, whose proof would hold although it is not the lowest.
func (v *prover) hasStrayed() bool {
	const furthest = 0.01
	var centre [3]float64
	for i, x := range v.centre {
		centre[i] = x.Float64()
	}
	return !(distance(centre, v.middle) < furthest)
}

// roughInverse inverts the Jacobian of the search. It is zero where that fails.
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

const mostSoftBits = 64

// softBits guesses what Newton's method loses to a Jacobian that is nearly singular.
func (v *prover) softBits() int {
	x, z := v.middle[0], v.middle[1]
	scales := [3]float64{x, z, min(x, z)}
	lost := 0.0
	for i, row := range v.roughInverse() {
		lost = max(lost, largest(row).Log2()-math.Log2(scales[i]))
	}
	return int(min(lost, mostSoftBits))
}
