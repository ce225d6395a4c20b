package octave

import (
	"math/big"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// powerCurve is (1 − row/rows)^power, plus a bump on the odd rows that its polynomial leaves to the Rest.
type powerCurve struct {
	rows, power int
	bump        bigmath.Mag
}

func (c powerCurve) String() string { return "a power" }

func (c powerCurve) at(row int) bigmath.Ball {
	value := fine.Pow(fine.Rat(big.NewRat(int64(c.rows-row), int64(c.rows))), uint64(c.power))
	return fine.Sub(value, fine.MulInt(c.bump.Ball(), int64(row%2)))
}

func (c powerCurve) Values(_ bigmath.Prec, low, high int, _ float64) (values []bigmath.Ball) {
	for row := low; row < high; row++ {
		values = append(values, c.at(row))
	}
	return values
}

func (c powerCurve) Polynomial(_ bigmath.Prec, low, _ int, _ float64) Newton {
	polynomial := Newton{Coefficients: make([]bigmath.Ball, c.power+1), Rest: c.bump}
	polynomial.Coefficients[c.power] = fine.Pow(fine.Rat(big.NewRat(-1, int64(c.rows))), uint64(c.power))
	for range polynomial.Coefficients {
		polynomial.Nodes = append(polynomial.Nodes, bigmath.Int(int64(c.rows-low)))
	}
	return polynomial
}

func TestACurveIsFittedWithinItsBound(t *testing.T) {
	g := growth{800, 4, 0}
	for _, curve := range []powerCurve{{400, 3, bigmath.Mag{}}, {400, 30, bigmath.Mag{}}, {400, 3, bigmath.Pow2(-9)}} {
		system := g.system(false, 0)
		system.Curve = curve
		s := NewPlan(g.times(1), -30, coarse(g, 5)).newStepper(system, fastest.Kernel)

		var worst bigmath.Mag
		for row := range curve.rows {
			r, _, _ := s.locate(row)
			miss := curve.at(row)
			reading := r.valueAt(row)
			for n, entry := range reading.entries {
				miss = fine.Sub(miss, fine.Mul(entry, r.x[reading.first+n]))
			}
			worst = worst.Max(bigmath.Exact(miss.Mid()).Abs())
		}
		const roundingBits = -100 // of this test's own sums
		excess := max(roundingBits, s.error.Log2()) - max(roundingBits, worst.Log2())
		if excess < -1e-9 || excess > 1 {
			t.Errorf("%#v is off by 2^%g, with the bound 2^%g", curve, worst.Log2(), s.error.Log2())
		}
	}
}
