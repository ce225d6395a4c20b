package octave

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
)

// plain is the arithmetic in big.Floats. It is the twin of tuned, and serves any precision.
type plain struct {
	format
	running          bundle    // the sum
	left, right, sum big.Float // scratch
}

func newPlain(f format) *plain {
	p := &plain{format: f}
	p.left.SetPrec(f.floatBits())
	p.right.SetPrec(f.floatBits())
	p.sum.SetPrec(f.floatBits())
	p.running = p.newBundles(1)[0]
	return p
}

func (p *plain) kernel() sparse.Kernel { return sparse.BigFloat }

func (p *plain) newBundles(count int) []bundle {
	bundles := make([]bundle, count)
	for i := range bundles {
		floats := make([]complexFloat, p.width)
		for j := range floats {
			floats[j].re.SetPrec(p.floatBits())
			floats[j].im.SetPrec(p.floatBits())
		}
		bundles[i].floats = floats
	}
	return bundles
}

func (p *plain) convert(x bigmath.Ball) (number, bigmath.Mag) {
	return number{float: x.Mid()}, x.Rad()
}

func (p *plain) setAt(b bundle, pole int, re, im *big.Float) {
	b.floats[pole].re.Set(re)
	b.floats[pole].im.Set(im)
}

func (p *plain) at(b bundle, pole int) bigmath.Complex {
	re := new(big.Float).Copy(&b.floats[pole].re)
	im := new(big.Float).Copy(&b.floats[pole].im)
	return bigmath.Complex{Re: bigmath.Exact(re), Im: bigmath.Exact(im)}
}

func (p *plain) set(dst, src bundle) {
	for j := range dst.floats {
		p.setAt(dst, j, &src.floats[j].re, &src.floats[j].im)
	}
}

// increase adds x to dst. It copies dst first, because big.Float allocates when a sum overwrites one of its terms.
func (p *plain) increase(dst, x *big.Float) {
	p.left.Set(dst)
	dst.Add(&p.left, x)
}

func (p *plain) add(b bundle) {
	for j := range b.floats {
		z := &p.running.floats[j]
		p.increase(&z.re, &b.floats[j].re)
		p.increase(&z.im, &b.floats[j].im)
	}
}

func (p *plain) addProduct(a, b bundle) {
	for j := range b.floats {
		x, y, z := &a.floats[j], &b.floats[j], &p.running.floats[j]
		p.sum.Sub(p.left.Mul(&x.re, &y.re), p.right.Mul(&x.im, &y.im))
		p.increase(&z.re, &p.sum)
		p.sum.Add(p.left.Mul(&x.re, &y.im), p.right.Mul(&x.im, &y.re))
		p.increase(&z.im, &p.sum)
	}
}

func (p *plain) addScaled(a number, b bundle) {
	if a.isZero() {
		return
	}
	for j := range b.floats {
		z := &p.running.floats[j]
		p.increase(&z.re, p.sum.Mul(a.float, &b.floats[j].re))
		p.increase(&z.im, p.sum.Mul(a.float, &b.floats[j].im))
	}
}

func (p *plain) takeSum(dst bundle) {
	p.set(dst, p.running)
	for j := range p.running.floats {
		p.running.floats[j].re.SetInt64(0)
		p.running.floats[j].im.SetInt64(0)
	}
}

// skipDigits declines, as a few bits less would save little.
func (p *plain) skipDigits(int) {}

func (p *plain) negatedInverse(dst, x, _ bundle) {
	for j := range dst.floats {
		z := &x.floats[j]
		norm := p.sum.Add(p.left.Mul(&z.re, &z.re), p.right.Mul(&z.im, &z.im))
		if norm.Sign() > 0 {
			dst.floats[j].re.Quo(p.left.Neg(&z.re), norm)
			dst.floats[j].im.Quo(&z.im, norm)
		}
	}
}

func (p *plain) realSum(b bundle, exponent int64) (sum bigmath.Ball) {
	for j := range b.floats {
		sum = bigmath.Prec(p.floatBits()).Add(sum, bigmath.Exact(&b.floats[j].re))
	}
	return sum.Scale(exponent)
}

func (p *plain) realSumSize(b bundle) bigmath.Mag { return p.realSum(b, 0).Abs() }

func (p *plain) largestPart(bundles []bundle) (part bigmath.Mag) {
	for _, b := range bundles {
		for j := range b.floats {
			part = part.Max(bigmath.Exact(&b.floats[j].re).Abs())
			part = part.Max(bigmath.Exact(&b.floats[j].im).Abs())
		}
	}
	return part
}
