package observables

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
)

// sector is one block of the walk: the permutation sector k, on the sizes first, first+stride, …
type sector struct {
	Model
	k, first, rows int
	// mirror is ±1 if the block acts on vectors with v[N−s] = mirror·v[s] and keeps only s ≤ N/2, and otherwise 0.
	mirror int
}

// stride is the spacing of the sizes in one block. A move changes the size by q − 2i, with i odd. At q = 2 that is
// 0, so one diagonal block can hold every size.
func (m Model) stride() int {
	switch {
	case m.Q == 2:
		return 1
	case m.Q%4 == 2:
		return 4
	}
	return 2
}

// sector returns the block with those of the given sizes that equal residue, modulo the stride. It may be empty.
func (m Model) sector(k, residue int, sizes sizeRange) sector {
	stride, low, high := m.stride(), max(k, sizes.low), min(m.N-k, sizes.high)
	first := low + modulo(residue-low, stride)
	return sector{Model: m, k: k, first: first, rows: max(0, (high-first+stride)/stride)}
}

// folded keeps only the sizes up to N/2, for vectors with v[N−s] = mirror·v[s], if the block holds N − s with each s.
// The matrix is the same for s and N − s. Folding adds entries within a row, which keeps it diagonally dominant.
func (b sector) folded(mirror int) sector {
	if b.rows > 1 && b.first+b.size(b.rows-1) == b.N {
		b.mirror, b.rows = mirror, (b.rows+1)/2
	}
	return b
}

// pick returns the vector u with uᵀv = weight·v[size].
func (b sector) pick(size int, weight bigmath.Ball) sparse.Vector {
	if b.mirror != 0 && size > b.N/2 {
		if size = b.N - size; b.mirror < 0 {
			weight = weight.Neg()
		}
	}
	return sparse.Vector{{Index: b.row(size), Value: weight}}
}

func modulo(x, n int) int { return (x%n + n) % n }

func (b sector) size(row int) int { return b.first + row*b.stride() }

func (b sector) row(size int) int { return (size - b.first) / b.stride() }

// halfWidth is the number of diagonals on either side of the main one.
func (b sector) halfWidth() int { return min((b.Q-2)/b.stride(), b.rows-1) }

func (b sector) matrix() *sparse.IntBand {
	counter, half := newMoveCounter(b.Model, b.k), b.halfWidth()
	offsets := make([]int, 2*half+1)
	for d := range offsets {
		offsets[d] = d - half
	}
	return &sparse.IntBand{Size: b.rows, Offsets: offsets, Row: func(dst []big.Int, i int) {
		for d := range dst {
			dst[d].SetInt64(0)
		}
		dst[half].Neg(counter.leaving(b.size(i)))
		counter.eachMove(b.size(i), func(target int, count *big.Int, negative bool) {
			if b.mirror != 0 && target > b.N/2 {
				target, negative = b.N-target, negative != (b.mirror < 0)
			}
			if entry := &dst[half+b.row(target)-i]; negative {
				entry.Sub(entry, count)
			} else {
				entry.Add(entry, count)
			}
		})
	}}
}

// hypergeometric returns the vector that is `lead` at the size k and is multiplied by num/den = ratio(r) from the
// size k+r to the next. It ends at the first zero.
func (b sector) hypergeometric(prec bigmath.Prec, lead bigmath.Ball, ratio func(r int) (num, den int)) sparse.Vector {
	var v sparse.Vector
	for s, value := b.k, lead; s <= b.size(b.rows-1); s++ {
		if s >= b.first && (s-b.first)%b.stride() == 0 {
			v = append(v, sparse.Entry{Index: b.row(s), Value: value})
		}
		num, den := ratio(s - b.k)
		if num == 0 {
			break
		}
		value = prec.QuoInt(prec.MulInt(value, int64(num)), int64(den))
	}
	return v
}

// lastSector is the highest sector that regions or strings of the sizes a and c both reach.
func (m Model) lastSector(a, c int) int { return min(a, c, m.N-a, m.N-c) }

// sectorWeight is Z_k(a, c, p), the weight of sector k for sets of sizes a and c that share p sites:
//
//	(N−2k+1) / ((N−k+1)·C(N−k,k)) · Σ_j (−1)^j C(a−p,j)·C(N+1−k,j)·C(a−j,k−j)·C(N−c−j,k−j) / C(k,j).
//
// The sum cancels, so it is taken exactly, by Horner's rule on the ratios of its terms.
func (m Model) sectorWeight(k, a, c, p int) bigmath.Fraction {
	n := m.N
	sum := ratioSeries(min(k, a-p), func(j int) (num, den *big.Int) {
		return product(-(a - p - j), n+1-k-j, k-j), product(j+1, a-j, n-c-j)
	})
	num, den := binomial(a, k), binomial(n-k, k)
	num.Mul(num, binomial(n-c, k)).Mul(num, product(n-2*k+1))
	return sum.Mul(bigmath.Fraction{Num: num, Den: den.Mul(den, product(n-k+1))})
}

func product(factors ...int) *big.Int {
	result := big.NewInt(1)
	for _, factor := range factors {
		result.Mul(result, big.NewInt(int64(factor)))
	}
	return result
}

// ratioSeries returns t_0 + … + t_last, where t_0 = 1 and t_(j+1)/t_j = ratio(j) has a positive denominator.
// It splits the range in halves, so that long numbers meet only a few times.
func ratioSeries(last int, ratio func(j int) (num, den *big.Int)) bigmath.Fraction {
	// Over the ratios from `from` to `to`, p/q is their product and sum/q the sum of their partial products.
	var split func(from, to int) (p, q, sum *big.Int)
	split = func(from, to int) (p, q, sum *big.Int) {
		if to-from == 1 {
			p, q = ratio(from)
			return p, q, new(big.Int).Set(p)
		}
		p, q, sum = split(from, (from+to)/2)
		p2, q2, sum2 := split((from+to)/2, to)
		sum.Mul(sum, q2).Add(sum, sum2.Mul(sum2, p))
		return p.Mul(p, p2), q.Mul(q, q2), sum
	}
	if last == 0 {
		return whole(big.NewInt(1))
	}
	_, q, sum := split(0, last)
	return bigmath.Fraction{Num: sum.Add(sum, q), Den: q}
}

func whole(n *big.Int) bigmath.Fraction { return bigmath.Fraction{Num: n, Den: big.NewInt(1)} }
