package limbs

import (
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/internal/simd"
)

// MultiplyLoss is the most that a product falls short, relatively, in units of 2^(−52L). Each limb of one factor loses
// a low half and its product with the limbs below that: less than two units of the lowest column.
func (f Format) MultiplyLoss() float64 { return float64(4*2*f.Limbs + 2) }

// MaxLimbs keeps a column of a product, which is two halves for each limb and is then doubled, below 2^64.
const MaxLimbs = 1000

// Multiply sets n numbers to the products of those of a and b. Either may be dst.
func (m *Machine) Multiply(dst, a, b []uint64, n int) {
	switch {
	case m.set != simd.Portable:
		m.multiplyVectors(dst, a, b, n)
	case m.Limbs == shortLimbs:
		m.multiplyShort(dst, a, b, n)
	default:
		m.multiplyPlainly(dst, a, b, n)
	}
}

func (m *Machine) multiplyPlainly(dst, a, b []uint64, n int) {
	for i := range n {
		clear(m.columns)
		for place := range m.Limbs {
			m.addTerm(m.columns, b[i:], a[(m.Limbs-place)*m.Stride+i], -int64(place*Bits))
		}
		m.normalize(dst[i:], m.columns, int64(a[i]+b[i])-Bias)
	}
}

// Total sets sum to Σ ⌊x/2^(top−Bias−52L)⌋ over n numbers, none of which has an exponent above top.
func (m *Machine) Total(sum *big.Int, x []uint64, n int, top int64) {
	const longest = 1 << (64 - Bits) // a number adds less than 2^52 to a column
	sum.SetInt64(0)
	for first := 0; first < n; first += longest {
		if clear(m.columns); m.set != simd.Portable {
			m.totalVectors(x[first:], min(longest, n-first), top)
		} else {
			m.totalPlainly(x[first:], min(longest, n-first), top)
		}
		for k, column := range m.columns {
			sum.Add(sum, m.word.Lsh(m.word.SetUint64(column), uint(k*Bits)))
		}
	}
}

func (m *Machine) totalPlainly(x []uint64, n int, top int64) {
	for i, exponent := range x[:n] {
		down := uint64(top) - exponent
		if down >= uint64(m.Limbs*Bits) {
			continue
		}
		skipped, above := int(down/Bits), uint64(0)
		down %= Bits
		for k := m.Limbs - 1; k >= skipped; k-- {
			limb := x[(k+1)*m.Stride+i]
			m.columns[k-skipped] += (limb>>down | above<<(Bits-down)) & mask
			above = limb
		}
	}
}

// Factors are the runs of the two products A·B·C·D and A·B·C·E.
type Factors struct{ A, B, C, D, E []uint64 }

// Span bounds n pairs of products by their exponents alone. Those outside the cells from first up to end are below
// 2^cutoff, and all are below 2^top. If all are zero, top is below −Bias/2.
func (m *Machine) Span(f Factors, n int, cutoff int64) (first, end int, top int64) {
	if m.set != simd.Portable {
		first, end, top = m.spanVectors(f, n, cutoff+4*Bias)
	} else {
		first, end, top = spanPlainly(f, n, cutoff+4*Bias)
	}
	return min(first, end) &^ (Cell - 1), (end + Cell - 1) &^ (Cell - 1), top - 4*Bias
}

func spanPlainly(f Factors, n int, cutoff int64) (first, end int, top int64) {
	first = math.MaxInt
	a, b, c, d, e := f.A[:n], f.B[:n], f.C[:n], f.D[:n], f.E[:n]
	for i := range a {
		key := int64(a[i] + b[i] + c[i] + max(d[i], e[i]))
		if top = max(top, key); key > cutoff {
			first, end = min(first, i), i+1
		}
	}
	return first, end, top
}
