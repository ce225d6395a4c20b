package octave

import (
	"fmt"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// Curve is a start within ±1 that is no polynomial of low degree. Its methods serve the rows from low up to high. They
// may leave errors of about 2^tolerance, which they must bound. What is that small should come as a ball around zero,
// so that its region stays idle.
type Curve interface {
	// String tells it from any other curve, in a checkpoint.
	fmt.Stringer
	Values(prec bigmath.Prec, low, high int, tolerance float64) []bigmath.Ball
	// Polynomial may have any degree. Its variable is the row less low.
	Polynomial(prec bigmath.Prec, low, high int, tolerance float64) Newton
}

// Newton stands for a function that is within Rest of Σ_j Coefficients[j]·Π_(i<j) (x − Nodes[i]). There are as many
// nodes as coefficients.
type Newton struct {
	Coefficients, Nodes []bigmath.Ball
	Rest                bigmath.Mag
}

// curveStart encloses a region's unknowns for the system's Curve.
//
// A block keeps the lowest Hahn coefficients of the curve's polynomial, which is nearly the best that its degree can
// do. The others, times their heights, join the Rest. That bounds a function on the block, and only the largest value
// of an error is ever used. So it is carried as a radius of the coefficient of p_0 = 1.
func (s *stepper) curveStart(r *region) []bigmath.Ball {
	// What is left out makes a jump at a junction, which the polynomials beside it magnify.
	const spareBits = 16
	tolerance := s.budget - spareBits

	x := make([]bigmath.Ball, len(r.x))
	if !r.isBlock() {
		copy(x[r.column(r.low):], s.Curve.Values(s.prec, r.low, r.high, tolerance))
		return x
	}

	polynomial := s.Curve.Polynomial(s.prec, r.low, r.high, tolerance)
	count := len(polynomial.Coefficients)
	basis := newHahn(s.prec, r.high-r.low, 0, count)
	coefficients := basis.fromNewton(polynomial)
	for n := range x {
		x[n] = coefficients.at(n)
	}

	missed := polynomial.Rest
	if count > len(x) {
		heights := basis.heights(0)
		for n := len(x); n < count; n++ {
			missed = missed.Add(coefficients.at(n).Abs().Mul(heights[n]))
		}
	}
	x[0] = x[0].Widen(missed)
	return x
}

// fromNewton converts a polynomial to the family 0, by Horner's rule. The row is (L/4)·u + (L−1)/2, so each factor is
// L/4 times u + shift, and the powers of L/4 go into the coefficients.
func (h *hahn) fromNewton(polynomial Newton) (sum band) {
	p := h.prec
	slope := bigmath.Int(int64(h.rows)).Scale(-2)
	centre := bigmath.Int(int64(h.rows - 1)).Scale(-1)
	for j := len(polynomial.Coefficients) - 1; j >= 0; j-- {
		shift := p.Quo(p.Sub(centre, polynomial.Nodes[j]), slope)
		next := emptyBand(0, sum.end()+1)
		h.dot.addProduct(polynomial.Coefficients[j], p.Pow(slope, uint64(j))) // This goes to the degree 0 alone.
		for n := range sum.end() + 1 {
			// The first two terms multiply the sum by u.
			h.dot.add(sum.at(n - 1))
			h.addTerm(sum, h.b[0], n+1)
			h.dot.addProduct(shift, sum.at(n))
			next.add(p, n, h.dot.take())
		}
		sum = next
	}
	return sum
}
