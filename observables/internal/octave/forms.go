package octave

import (
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/kernels/fixed"
)

// band is a vector that is zero outside a few places from first on.
type band struct {
	first   int
	entries []bigmath.Ball
}

// emptyBand has room for the places from first up to end.
func emptyBand(first, end int) band { return band{first, make([]bigmath.Ball, 0, end-first)} }

func (b band) end() int { return b.first + len(b.entries) }

func (b band) at(i int) bigmath.Ball {
	if i < b.first || i >= b.end() {
		return bigmath.Ball{}
	}
	return b.entries[i-b.first]
}

// add adds x at a place, and ignores a negative place.
func (b *band) add(prec bigmath.Prec, i int, x bigmath.Ball) {
	switch {
	case i < 0 || isZero(x):
		return
	case len(b.entries) == 0:
		b.first = i
	case i < b.first:
		b.entries = append(make([]bigmath.Ball, b.first-i), b.entries...)
		b.first = i
	}
	for i >= b.end() {
		b.entries = append(b.entries, bigmath.Ball{})
	}

	entry := &b.entries[i-b.first]
	if *entry == (bigmath.Ball{}) {
		*entry = x
	} else {
		*entry = prec.Add(*entry, x)
	}
}

// addMultiple adds factor·v.
func (b *band) addMultiple(prec bigmath.Prec, factor bigmath.Ball, v band) {
	for i, x := range v.entries {
		if x != (bigmath.Ball{}) {
			b.add(prec, v.first+i, prec.Mul(factor, x))
		}
	}
}

// single is the vector with a 1 at one place.
func single(i int) band { return band{i, []bigmath.Ball{bigmath.Int(1)}} }

// form is a band as the machine takes it: a linear form on a vector of bundles. Applied to small bundles, its result is
// at most size, and off by at most error.
type form struct {
	first       int
	entries     []number
	size, error bigmath.Mag
}

// formBits keeps a form's result a quarter of the machine's range, so that a few of them can be added.
const formBits = rangeBits - 2

func (f form) at(column int) number {
	if column < f.first || column >= f.first+len(f.entries) {
		return number{}
	}
	return f.entries[column-f.first]
}

// newForm converts factor·b.
func (m *machine) newForm(factor bigmath.Ball, b band) form {
	f := form{first: b.first, entries: make([]number, 0, len(b.entries))}
	for _, x := range b.entries {
		x = bigmath.Prec(m.floatBits()).Mul(factor, x)
		entry, distance := m.number(x)
		f.entries = append(f.entries, entry)
		f.size = f.size.Add(x.Abs().Mul(bigmath.MagOf(largest)))
		f.error = f.error.Add(distance.Mul(bigmath.MagOf(largest))).Add(m.productError)
	}
	if !f.size.Add(f.error).Less(bigmath.Pow2(formBits)) {
		f.error = unbounded
	}
	return f
}

// addForm adds the form of a vector to the running sum.
func (m *machine) addForm(f form, vector []bundle) {
	for i, entry := range f.entries {
		m.addScaled(entry, vector[f.first+i])
	}
}

// apply sets dst to the form of a vector.
func (m *machine) apply(dst bundle, f form, vector []bundle) {
	m.addForm(f, vector)
	m.takeSum(dst)
}

// weights holds a weight for each pole, over 2^exponent.
type weights struct {
	bundle
	exponent int64
	error    bigmath.Mag // of the sum with a small bundle, also over 2^exponent
}

func (m *machine) newWeights(values []bigmath.Complex) weights {
	var w weights
	for _, z := range values {
		bits := min(max(0, z.Abs().Log2()), 1<<30) // the cap keeps an unbounded weight within a big.Float
		w.exponent = max(w.exponent, int64(math.Ceil(bits)))
	}
	scaled := make([]bigmath.Complex, len(values))
	for j, z := range values {
		scaled[j] = bigmath.Complex{Re: z.Re.Scale(-w.exponent), Im: z.Im.Scale(-w.exponent)}
	}

	// Each pole adds the distance of its weight times a small value, and the error of that product.
	var distance bigmath.Mag
	w.bundle, distance = m.pack(scaled)
	w.error = distance.Mul(bigmath.MagOf(largest)).Add(m.productError).Mul(bigmath.MagOf(float64(m.width)))
	return w
}

// combine encloses Σ Re(weight·value), for a small bundle.
func (m *machine) combine(w weights, values bundle) bigmath.Ball {
	m.multiply(m.spare, w.bundle, values)
	return m.realSum(m.spare, w.exponent).Widen(w.error.Scale(w.exponent))
}

// sumOfSizes bounds the sum of the sizes of what combine encloses, over several weights.
func (m *machine) sumOfSizes(all []weights, values bundle) (sum bigmath.Mag) {
	for _, w := range all {
		m.multiply(m.spare, w.bundle, values)
		sum = sum.Add(m.realSumSize(m.spare).Add(w.error).Scale(w.exponent))
	}
	return sum
}

// roughSumOfSizes bounds the same, from products that keep only about so many bits after the point. Each pole adds the
// error of one such product.
func (m *machine) roughSumOfSizes(all []weights, values bundle, bits float64) bigmath.Mag {
	skipped := max(0, m.digits-digitsFor(bits))
	m.skipDigits(skipped)
	defer m.skipDigits(0)

	sum := m.sumOfSizes(all, values)
	lost := m.productError.Scale(int64(skipped) * fixed.DigitBits).Mul(bigmath.MagOf(float64(m.width)))
	for _, w := range all {
		sum = sum.Add(lost.Scale(w.exponent))
	}
	return sum
}
