package walk

import (
	"fmt"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/octave"
)

// This file holds the starts that are no polynomials of low degree. In sector k they are functions of r = s − k, which
// runs from 0 to n = N − 2k.

// boundPrec is enough for a number of which only an upper bound is used.
const boundPrec = bigmath.Prec(64)

// curveRows places the rows of a block of a sector among the values of r.
type curveRows struct{ n, first, stride int }

func (b Sector) curveRows() curveRows {
	return curveRows{n: b.model.N - 2*b.k, first: b.first - b.k, stride: b.model.Stride()}
}

func (c curveRows) r(row int) int { return c.first + row*c.stride }

// within is the ball around zero with this radius.
func within(radius bigmath.Mag) bigmath.Ball { return bigmath.Ball{}.Widen(radius) }

// avoiding is the octave.Curve f(r) = C(n − r, m)/C(n, m): the chance that r of n sites avoid m given ones. It falls
// from 1, and is zero past n − m. By Pascal's rule its forward differences are
//
//	Δʲf(r) = (−1)ʲ·C(n − r − j, m − j)/C(n, m),
//
// which never grow in size while r + j ≤ n. For r ≤ n − m and j < m, Δʲ⁺¹f(r) is −(m − j)/(n − r − j) times Δʲf(r).
// Past j = m they are zero.
type avoiding struct {
	curveRows
	m int
}

func (f avoiding) String() string { return fmt.Sprint("avoiding ", f.n, f.first, f.stride, f.m) }

// exponent is x = r·m/n.
func (f avoiding) exponent(r int) bigmath.Ball {
	return boundPrec.QuoInt(boundPrec.MulInt(bigmath.Int(int64(r)), int64(f.m)), int64(max(1, f.n)))
}

// ceiling bounds f from r on. Each of the r sites avoids the m with a chance of at most 1 − m/n, so f(r) ≤ e^−x.
func (f avoiding) ceiling(r int) bigmath.Mag {
	const largest = 1 << 24 // Lowering a larger exponent to this keeps the bound true.
	if r > f.n-f.m {
		return bigmath.Mag{}
	}
	x := f.exponent(r)
	if x.Float64() > 2*largest {
		x = bigmath.Int(largest)
	}
	return boundPrec.Exp(x.Neg()).Abs()
}

// at encloses f(r) for r ≤ n − m, within about 2^−prec of its ceiling. It sums Newton's series about 0, so the error is
// at most the first term left out, as Polynomial shows. The terms are below xʲ/j!, and so cancel from e^x to e^−x.
func (f avoiding) at(prec bigmath.Prec, r int) (sum bigmath.Ball) {
	ceilingBits := 1.5 * f.exponent(r).Float64()
	negligible := -float64(prec) - ceilingBits
	p := prec + bigmath.Prec(2*ceilingBits) + 16

	term := bigmath.Int(1)
	for j := 0; term.Abs().Log2() > negligible; j++ {
		sum = p.Add(sum, term)
		term = p.QuoInt(p.MulInt(term, int64(j-r)), int64(j+1))
		term = p.QuoInt(p.MulInt(term, int64(f.m-j)), int64(max(1, f.n-j)))
	}
	return sum.Widen(term.Abs())
}

func (f avoiding) Values(prec bigmath.Prec, low, high int, tolerance float64) []bigmath.Ball {
	value := within(f.ceiling(f.r(low)))
	if value.Abs().Log2() > tolerance {
		value = f.at(prec, f.r(low))
	}

	values := make([]bigmath.Ball, high-low)
	for i := range values {
		if value.Abs().Log2() <= tolerance {
			value = within(value.Abs()) // This also holds every later value.
			values[i] = value
			continue
		}
		values[i] = value
		for r := f.r(low + i); r < f.r(low+i+1); r++ {
			value = prec.QuoInt(prec.MulInt(value, int64(f.n-f.m-r)), int64(max(1, f.n-r)))
		}
	}
	return values
}

// Polynomial cuts off Newton's series about a centre c, f(c + d) = Σ_j C(d, j)·Δʲf(c).
//
// What J terms leave is zero at d = 0, and its difference in d is what J − 1 terms leave of Δf. By induction it is at
// most |C(d, J)| times the largest |Δᴶf(r)| over c ≤ r ≤ c + d − J, or over c + d ≤ r < c. The centre is at most
// n − m. So all those r have r + J ≤ n, unless J > m and the difference is zero, and the largest is at the first row.
// For |d| ≤ h, |C(d, J)| ≤ C(h + J − 1, J).
func (f avoiding) Polynomial(prec bigmath.Prec, low, high int, tolerance float64) octave.Newton {
	first, last := f.r(low), f.r(high-1)
	series := octave.Newton{Rest: f.ceiling(first)}
	if series.Rest.Log2() <= tolerance {
		return series
	}

	centre := min(first+(last-first)/2, f.n-f.m)
	reach := last - centre // h, since the centre is never nearer to the last row than to the first
	coefficient := f.at(prec, centre)
	rest := f.at(boundPrec, first)
	for j := 0; rest.Abs().Log2() > tolerance; j++ {
		// A row is worth so many units of r, which scales the nodes and the coefficients.
		node := prec.QuoInt(bigmath.Int(int64(centre-first+j)), int64(f.stride))
		series.Nodes = append(series.Nodes, node)
		series.Coefficients = append(series.Coefficients, coefficient)

		coefficient = prec.QuoInt(prec.MulInt(coefficient, int64(j-f.m)), int64(max(1, f.n-centre-j)))
		coefficient = prec.QuoInt(prec.MulInt(coefficient, int64(f.stride)), int64(j+1))
		rest = boundPrec.QuoInt(boundPrec.MulInt(rest, int64(f.m-j)), int64(max(1, f.n-first-j)))
		rest = boundPrec.QuoInt(boundPrec.MulInt(rest, int64(reach+j)), int64(j+1))
	}
	series.Rest = rest.Abs()
	return series
}

// pairShare is the octave.Curve g(r) = C(n/2, r/2)/C(n, r), or 0 for an odd r: the share of the strings that are whole
// pairs. It is the same at r and n − r. As g(r + 2)/g(r) = (r + 1)/(n − r − 1), it falls all the way to the middle.
type pairShare struct{ curveRows }

func (g pairShare) String() string { return fmt.Sprint("pairs ", g.n, g.first, g.stride) }

// depth is the distance in r from a row to the nearer end.
func (g pairShare) depth(row int) int { return min(g.r(row), g.n-g.r(row)) }

// shares lists g(0), g(2), … up to a depth. It ends early with a negligible one, as a ball that holds all deeper ones.
func (g pairShare) shares(prec bigmath.Prec, depth int, tolerance float64) []bigmath.Ball {
	share := bigmath.Int(1)
	shares := []bigmath.Ball{share}
	for r := 0; r+2 <= depth; r += 2 {
		share = prec.QuoInt(prec.MulInt(share, int64(r+1)), int64(g.n-r-1))
		if share.Abs().Log2() <= tolerance {
			return append(shares, within(share.Abs()))
		}
		shares = append(shares, share)
	}
	return shares
}

func (g pairShare) Values(prec bigmath.Prec, low, high int, tolerance float64) []bigmath.Ball {
	shares := g.shares(prec, g.n/2, tolerance)
	values := make([]bigmath.Ball, high-low)
	for i := range values {
		depth := g.depth(low + i)
		if depth%2 == 0 {
			values[i] = shares[min(depth/2, len(shares)-1)]
		}
	}
	return values
}

// Polynomial is zero, and misses at most the share at the block's shallower end. The exact rows reach so deep that this
// is negligible.
func (g pairShare) Polynomial(_ bigmath.Prec, low, high int, tolerance float64) octave.Newton {
	shares := g.shares(boundPrec, min(g.depth(low), g.depth(high-1)), tolerance)
	return octave.Newton{Rest: shares[len(shares)-1].Abs()}
}
