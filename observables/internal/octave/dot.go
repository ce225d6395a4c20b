package octave

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// dot encloses a sum of products of balls. Its partial sums are reused, whereas each operation on balls allocates.
// The numbers of a block are far from the ends of the range of a big.Float, so none overflows or underflows.
type dot struct {
	sum, spare, product *big.Float
	radius              bigmath.Mag
}

func newDot(prec bigmath.Prec) *dot {
	newFloat := func() *big.Float { return new(big.Float).SetPrec(uint(prec)) }
	return &dot{sum: newFloat(), spare: newFloat(), product: newFloat()}
}

func isZero(x bigmath.Ball) bool { return x.Mid().Sign() == 0 && x.Rad().IsZero() }

// ceiling bounds |x| to within a factor of 2, at little cost.
func ceiling(x *big.Float) bigmath.Mag {
	if x.Sign() == 0 {
		return bigmath.Mag{}
	}
	return bigmath.Pow2(int64(x.MantExp(nil)))
}

// noteRounding allows for half a unit in the last place of the latest result, unless it was exact.
func (d *dot) noteRounding(result *big.Float) {
	if result.Acc() != big.Exact {
		d.radius = d.radius.Add(ceiling(result).Scale(-1 - int64(result.Prec())))
	}
}

func (d *dot) addMidpoint(x *big.Float) {
	d.spare.Add(d.sum, x)
	d.sum, d.spare = d.spare, d.sum
	d.noteRounding(d.sum)
}

func (d *dot) add(x bigmath.Ball) {
	d.radius = d.radius.Add(x.Rad())
	d.addMidpoint(x.Mid())
}

// addProduct uses that, with midpoints m, n and errors e, f, (m + e)(n + f) − mn = (m + e)·f + n·e.
func (d *dot) addProduct(a, b bigmath.Ball) {
	if isZero(a) || isZero(b) {
		return
	}
	d.radius = d.radius.Add(ceiling(a.Mid()).Add(a.Rad()).Mul(b.Rad()))
	d.radius = d.radius.Add(ceiling(b.Mid()).Mul(a.Rad()))
	d.product.Mul(a.Mid(), b.Mid())
	d.noteRounding(d.product)
	d.addMidpoint(d.product)
}

// take returns the sum, and starts again from zero.
func (d *dot) take() bigmath.Ball {
	sum := bigmath.Exact(new(big.Float).Set(d.sum)).Widen(d.radius)
	d.sum.SetInt64(0)
	d.radius = bigmath.Mag{}
	return sum
}
