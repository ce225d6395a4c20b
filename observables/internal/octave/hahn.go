package octave

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// hahn is the polynomials of a block of L rows, in the variable u that runs from nearly −2 to nearly 2 and grows by
// κ = 4/L from row to row. The family α is the monic symmetric Hahn polynomials, with
//
//	u·p_n = p_(n+1) + b_n·p_(n−1),   b_n = 4n(n+2α)·(1 − (n+α)²/L²) / ((2n+2α−1)(2n+2α+1)).
//
// The family 0 is orthogonal on the rows. Half a row's shift leads from each family to the next in three terms:
//
//	p_n(u ± κ/2) = q_n ± (κn/2)·q_(n−1) + g_n·q_(n−2),
//
// because the difference of the two is a Hahn polynomial, and their mean is orthogonal to all degrees below n − 2.
// Comparing the powers n − 2 gives g_n = κ²n(n−1)/8 − Σ_(k<n) (b_k of p − b_k of q). So any band matrix with polynomial
// diagonals is again a band matrix, from the family 0 to the family 2H.
type hahn struct {
	prec bigmath.Prec
	rows int
	b, g [][]bigmath.Ball // [α][n]
	// halfDifferences holds κn/2, and backwardDifferences −κn/2.
	halfDifferences, backwardDifferences []bigmath.Ball
	dot                                  *dot
}

// newHahn serves the families up to the last one, and the degrees below count.
func newHahn(prec bigmath.Prec, rows, lastFamily, count int) *hahn {
	h := &hahn{prec: prec, rows: rows, dot: newDot(prec)}
	length := bigmath.Int(int64(rows))
	for n := range int64(count) {
		h.halfDifferences = append(h.halfDifferences, prec.Quo(bigmath.Int(2*n), length))
		h.backwardDifferences = append(h.backwardDifferences, h.halfDifferences[n].Neg())
	}

	for alpha := range lastFamily + 1 {
		h.b = append(h.b, h.recurrence(int64(alpha), count))
	}
	for family := range lastFamily {
		h.g = append(h.g, h.shiftTerms(h.b[family], h.b[family+1]))
	}
	return h
}

// recurrence returns the b_n of one family.
func (h *hahn) recurrence(alpha int64, count int) []bigmath.Ball {
	p := h.prec
	length := bigmath.Int(int64(h.rows))
	b := make([]bigmath.Ball, count)
	for n := int64(1); n < int64(count); n++ {
		share := p.Quo(bigmath.Int(n+alpha), length)
		b[n] = p.MulInt(p.Sub(bigmath.Int(1), p.Mul(share, share)), 4*n*(n+2*alpha))
		b[n] = p.QuoInt(b[n], (2*n+2*alpha-1)*(2*n+2*alpha+1))
	}
	return b
}

// shiftTerms returns the g_n that lead from one family to the next, given the b_n of both.
func (h *hahn) shiftTerms(from, to []bigmath.Ball) []bigmath.Ball {
	p := h.prec
	g := make([]bigmath.Ball, len(from))
	var sum bigmath.Ball
	for n := 2; n < len(g); n++ {
		sum = p.Add(sum, p.Sub(to[n-1], from[n-1]))
		g[n] = p.Add(sum, p.Mul(h.halfDifferences[n], h.halfDifferences[n-1]).Scale(-1))
	}
	return g
}

// addTerm adds entry n of a band, times the n-th of some factors, to the dot. The band need not reach that far.
func (h *hahn) addTerm(v band, factors []bigmath.Ball, n int) {
	if n >= v.first && n < v.end() {
		h.dot.addProduct(v.at(n), factors[n])
	}
}

// halfShift moves a polynomial by half a row, and into the next family. The differences are those of either direction.
// Here and below, a band holds a polynomial's coefficients in some family.
func (h *hahn) halfShift(family int, v band, differences []bigmath.Ball) band {
	moved := emptyBand(max(0, v.first-2), v.end())
	for n := moved.first; n < v.end(); n++ {
		h.dot.add(v.at(n))
		h.addTerm(v, differences, n+1)
		h.addTerm(v, h.g[family], n+2)
		moved.add(h.prec, n, h.dot.take())
	}
	return moved
}

// shifts returns p_n of the family 0 at the offsets −half to half, in the family 2·half.
func (h *hahn) shifts(n, half int) []band {
	moved := []band{single(n)}
	for family := range 2 * half {
		next := []band{h.halfShift(family, moved[0], h.backwardDifferences)}
		for _, v := range moved {
			next = append(next, h.halfShift(family, v, h.halfDifferences))
		}
		moved = next
	}
	return moved
}

// multiply returns Σ_j factors[j](u)·vectors[j], by Horner's rule. The factors are equally long lists of powers.
func (h *hahn) multiply(family int, factors [][]bigmath.Ball, vectors []band) (sum band) {
	first, end := vectors[0].first, vectors[0].end()
	for _, v := range vectors {
		first = min(first, v.first)
		end = max(end, v.end())
	}

	for power := len(factors[0]) - 1; power >= 0; power-- {
		next := emptyBand(first, end)
		for n := first; n < end; n++ {
			// The first two terms multiply the sum by u.
			h.dot.add(sum.at(n - 1))
			h.addTerm(sum, h.b[family], n+1)
			for j, v := range vectors {
				h.dot.addProduct(factors[j][power], v.at(n))
			}
			next.add(h.prec, n, h.dot.take())
		}
		sum = next
		first = max(0, first-1)
		end++
	}
	return sum
}

// interpolate returns the powers of u in the polynomial that takes these values on the first rows. It spoils them.
func (h *hahn) interpolate(values []*big.Rat) []bigmath.Ball {
	// Each value becomes the forward difference of its order at the first row.
	for order := 1; order < len(values); order++ {
		for i := len(values) - 1; i >= order; i-- {
			values[i].Sub(values[i], values[i-1])
		}
	}

	// Horner's rule on Newton's form multiplies by (row − k)/(k + 1), and the row is (L/4)·u + (L−1)/2.
	p := h.prec
	powers := make([]bigmath.Ball, len(values))
	slope := bigmath.Int(int64(h.rows)).Scale(-2)
	for k := len(values) - 1; k >= 0; k-- {
		constant := bigmath.Int(int64(h.rows - 1 - 2*k)).Scale(-1)
		for i := len(values) - 1 - k; i >= 0; i-- {
			powers[i] = p.Mul(powers[i], constant)
			if i > 0 {
				powers[i] = p.Add(powers[i], p.Mul(powers[i-1], slope))
			}
			powers[i] = p.QuoInt(powers[i], int64(k+1))
		}
		powers[0] = p.Add(powers[0], p.Rat(values[k]))
	}
	return powers
}

// values returns the first polynomials of the family 0 at a row, which counts from the block's first and may lie
// outside it.
func (h *hahn) values(row, count int) band {
	p := h.prec
	u := p.QuoInt(bigmath.Int(int64(2*row-h.rows+1)).Scale(1), int64(h.rows))

	return band{0, h.valuesAt(0, u, count)}
}

// valuesAt returns the first polynomials of a family at a point.
func (h *hahn) valuesAt(family int, u bigmath.Ball, count int) []bigmath.Ball {
	p := h.prec
	values := append(make([]bigmath.Ball, 0, count), bigmath.Int(1))
	var before bigmath.Ball
	for n := range count - 1 {
		values = append(values, p.Sub(p.Mul(u, values[n]), p.Mul(h.b[family][n], before)))
		before = values[n]
	}
	return values
}

// heights bounds each polynomial of a family on the block, by its value at u = 2.
//
// That holds for the monic Legendre polynomials in u/2, whose recurrence has l_k = 4k²/(4k² − 1). It also holds for
// p_n, because its coefficients c(k, n) in those are not negative. For let E(k, n) = c(k, n) − c(k−1, n−1). The two
// recurrences give
//
//	E(k, n+1) = l_(k+1)·E(k+1, n) + (l_(k+1) − b_n)·c(k, n−1),
//
// and in every family b_n ≤ l_n ≤ l_(k+1) for k < n. So by induction on n, neither E nor c is negative.
func (h *hahn) heights(family int) (heights []bigmath.Mag) {
	for _, value := range h.valuesAt(family, bigmath.Int(2), len(h.b[family])) {
		heights = append(heights, value.Abs())
	}
	return heights
}

// recurrencePrec allows for radii that grow by 1 + √2 from one degree to the next.
func recurrencePrec(degrees int) bigmath.Prec { return bigmath.Prec(13*degrees/10 + 40) }
