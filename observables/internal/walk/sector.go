package walk

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
)

// Sector is one block of the walk: the permutation sector k, on the sizes first, first+stride, …
type Sector struct {
	model    Model
	k, first int
	Rows     int
	// mirror is ±1 if the block acts on vectors with v[N−s] = mirror·v[s] and keeps only s ≤ N/2, and otherwise 0.
	mirror int
}

// Number is the k of the sector.
func (b Sector) Number() int { return b.k }

// Sector returns the block with those of the given sizes that equal residue, modulo the stride. It may be empty.
func (m Model) Sector(k, residue int, sizes Sizes) Sector {
	stride := m.Stride()
	low, high := max(k, sizes.Low), min(m.N-k, sizes.High)
	first := low + modulo(residue-low, stride)
	return Sector{model: m, k: k, first: first, Rows: max(0, (high-first+stride)/stride)}
}

// Folded keeps only the sizes up to N/2, for vectors with v[N−s] = mirror·v[s], if the block holds N − s with each s.
// Without noise the matrix is the same for s and N − s.
// Folding adds entries within a row, which keeps it diagonally dominant.
func (b Sector) Folded(mirror int) Sector {
	if b.Rows > 1 && !b.model.IsNoisy() && b.first+b.Size(b.Rows-1) == b.model.N {
		b.mirror = mirror
		b.Rows = (b.Rows + 1) / 2
	}
	return b
}

// Size is the size of the strings in a row.
func (b Sector) Size(row int) int { return b.first + row*b.model.Stride() }

func (b Sector) row(size int) int { return (size - b.first) / b.model.Stride() }

// HalfWidth is the number of diagonals on either side of the main one.
func (b Sector) HalfWidth() int { return min((b.model.Q-2)/b.model.Stride(), b.Rows-1) }

// Matrix is the generator of the block, in moves.
func (b Sector) Matrix() *sparse.IntBand {
	counter := newMoveCounter(b.model, b.k)
	half := b.HalfWidth()
	offsets := make([]int, 2*half+1)
	for d := range offsets {
		offsets[d] = d - half
	}
	return &sparse.IntBand{Size: b.Rows, Offsets: offsets, Row: func(dst []big.Int, i int) {
		for d := range dst {
			dst[d].SetInt64(0)
		}
		dst[half].Neg(counter.leaving(b.Size(i)))
		counter.eachMove(b.Size(i), func(target int, count *big.Int, negative bool) {
			if b.mirror != 0 && target > b.model.N/2 {
				target = b.model.N - target
				negative = negative != (b.mirror < 0)
			}
			entry := &dst[half+b.row(target)-i]
			if negative {
				entry.Sub(entry, count)
			} else {
				entry.Add(entry, count)
			}
		})
	}}
}

// Weight is Z_k(a, c, p), the weight of sector k for sets of sizes a and c that share p sites:
//
//	(N−2k+1) / ((N−k+1)·C(N−k,k)) · Σ_j (−1)^j C(a−p,j)·C(N+1−k,j)·C(a−j,k−j)·C(N−c−j,k−j) / C(k,j).
//
// The sum cancels, so it is taken exactly, by Horner's rule on the ratios of its terms.
func (b Sector) Weight(a, c, p int) bigmath.Fraction {
	n, k := b.model.N, b.k
	sum := ratioSeries(min(k, a-p), func(j int) (num, den *big.Int) {
		return product(-(a - p - j), n+1-k-j, k-j), product(j+1, a-j, n-c-j)
	})

	// The series started from 1, so the term j = 0 joins the factor in front.
	num := new(big.Int).Mul(binomial(a, k), binomial(n-c, k))
	num.Mul(num, product(n-2*k+1))
	den := new(big.Int).Mul(binomial(n-k, k), product(n-k+1))
	return sum.Mul(bigmath.Fraction{Num: num, Den: den})
}

// Transposed is the transpose of Matrix, which moves probabilities instead of means.
func (b Sector) Transposed() *sparse.IntBand {
	m := b.Matrix()
	other := make([]big.Int, len(m.Offsets))
	return &sparse.IntBand{Size: m.Size, Offsets: m.Offsets, Row: func(dst []big.Int, i int) {
		for d, offset := range m.Offsets {
			dst[d].SetInt64(0)
			if i+offset >= 0 && i+offset < m.Size {
				m.Row(other, i+offset)
				dst[d].Set(&other[len(other)-1-d])
			}
		}
	}}
}

// ParityBlocks returns the matrices of sector k that hold the sizes of one parity: two at q = 6, 10, …, where the
// size mod 4 is conserved.
func (m Model) ParityBlocks(k, parity int) (blocks []*sparse.IntBand) {
	if m.Q == 2 { // one diagonal block holds both parities
		both := m.Sector(k, 0, m.AllSizes()).Matrix()
		skipped := (k + parity) % 2
		row := func(dst []big.Int, i int) { both.Row(dst, skipped+2*i) }
		return []*sparse.IntBand{{Size: (both.Size + 1 - skipped) / 2, Offsets: both.Offsets, Row: row}}
	}
	for residue := parity; residue < m.Stride(); residue += 2 {
		block := m.Sector(k, residue, m.AllSizes())
		if block.Rows > 0 {
			blocks = append(blocks, block.Matrix())
		}
	}
	return blocks
}
