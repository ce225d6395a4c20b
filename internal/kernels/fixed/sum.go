package fixed

import "github.com/bsyk-exact/bsyk/internal/kernels/simd"

// Sum adds up products of bundles by columns, and carries only once, when it is taken. It serves one goroutine.
//
// The columns that are kept are exact. So, as the package's bound shows, each part of the result is off by less than
// L/2 units for each product, and half a unit for the rounding. The result is the same on every instruction set.
type Sum struct {
	Shape
	// Skipped is how many of the lowest digits are left at zero, which makes the unit so much larger. It is at most
	// Digits − 4, and changes only while the sum is zero.
	Skipped int

	// columns starts with the guard column. Each is a row of real parts and then one of imaginary parts.
	columns []int64
	used    int // the columns from this one on are zero
	load    int // the most products of two digits that a column holds
	rows    []uint64
	one     Scalar
	groups  []laneGroup // none for the portable twin
	shelf   shelf
}

// laneGroup is the lanes from first on that one call of some routines serves.
type laneGroup struct {
	first int
	sumRoutines
}

// sumRoutines are in assembly, where asmgen describes them. A stride is the bytes in a row.
type sumRoutines struct {
	addProduct func(sum *int64, a, aLow, aTop, b, bTop *uint64, stride, columns int)
	addScaled  func(sum *int64, a, aLow, aTop *int32, b, bTop *uint64, stride, columns int)
	round      func(sum *int64, dst *uint64, stride, rows int)
}

const (
	// mostLoad is as much as one product of the longest numbers puts in a column. Beside it there is room for a carry.
	mostLoad = 2 * MaxDigits
	// carriedDigits is how far up a carry out of a full column reaches.
	carriedDigits = 2
	wordBytes     = 8
)

// NewSum returns zero. The shape has from 4 to MaxDigits digits.
func NewSum(shape Shape, set simd.Set) *Sum {
	s := &Sum{
		Shape:   shape,
		columns: simd.Aligned[int64](2 * shape.Width * (shape.Digits + 1)),
		rows:    simd.Aligned[uint64](shape.Width * shape.Digits),
		one:     Scalar{digits: []int32{1}, low: shape.Digits - 1},
		shelf:   shelf{outgrown: map[int][][]uint64{}},
	}
	if set.ForIntegers() == simd.Portable {
		return s
	}
	lanes, routines := vectorRoutines(set)
	for first := 0; first < s.Width; first += lanes * len(routines) {
		vectors := min(len(routines), (s.Width-first)/lanes)
		s.groups = append(s.groups, laneGroup{first, routines[vectors-1]})
	}
	return s
}

// span is where the product of two numbers falls.
type span struct {
	first, columns int
	a, b           int // the first column pairs the stored digits of one from a down with those of the other from b up
}

// reserve finds the span of a product of some digits with a bundle, and makes room for it. It may have no columns.
func (s *Sum) reserve(aLow, aCount int, b *Bundle) span {
	bCount := b.end - b.low
	lowest := aLow + b.low - (s.Digits - 2) - s.Skipped // the column of the two lowest digits
	below := max(0, -lowest)
	p := span{first: lowest + below, columns: aCount + bCount - 1 - below, a: min(below, aCount-1)}
	p.b = below - p.a
	if aCount == 0 || bCount == 0 || p.columns <= 0 {
		return span{}
	}

	load := 2 * min(aCount, bCount)
	if s.load+load > mostLoad {
		s.relieve()
	}
	s.load += load
	s.used = max(s.used, p.first+p.columns)
	return p
}

// relieve passes the carries up, which leaves the sum as it is.
func (s *Sum) relieve() {
	s.used = min(s.used+carriedDigits, s.Digits-s.Skipped+1)
	size := 2 * s.Width
	for i := range (s.used - 1) * size {
		c := carry(s.columns[i])
		s.columns[i] -= c << DigitBits
		s.columns[i+size] += c
	}
	s.load = 0
}

// Add adds b, exactly if no digits are skipped.
func (s *Sum) Add(b *Bundle) { s.AddScaled(s.one, b) }

// AddProduct adds a·b.
func (s *Sum) AddProduct(a, b *Bundle) {
	p := s.reserve(a.low, a.end-a.low, b)
	if p.columns == 0 {
		return
	}
	if s.groups == nil {
		s.eachPair(p, a.end-a.low, b, func(re, im []int64, i int, bRow []uint64) {
			for lane, word := range s.row(a, a.low+i) {
				aRe, aIm := split(word)
				bRe, bIm := split(bRow[lane])
				re[lane] += aRe*bRe - aIm*bIm
				im[lane] += aRe*bIm + aIm*bRe
			}
		})
	}
	for _, g := range s.groups {
		x, y := a.words[g.first:], b.words[g.first:]
		aTop, bTop := &x[len(a.words)-s.Width], &y[len(b.words)-s.Width]
		sum := &s.columns[2*s.Width*p.first+g.first]
		g.addProduct(sum, &x[p.a*s.Width], &x[0], aTop, &y[p.b*s.Width], bTop, wordBytes*s.Width, p.columns)
	}
}

// AddScaled adds a·b for a real a.
func (s *Sum) AddScaled(a Scalar, b *Bundle) {
	p := s.reserve(a.low, len(a.digits), b)
	if p.columns == 0 {
		return
	}
	if s.groups == nil {
		s.eachPair(p, len(a.digits), b, func(re, im []int64, i int, bRow []uint64) {
			digit := int64(a.digits[i])
			for lane, word := range bRow {
				bRe, bIm := split(word)
				re[lane] += digit * bRe
				im[lane] += digit * bIm
			}
		})
	}
	for _, g := range s.groups {
		x, y := a.digits, b.words[g.first:]
		aTop, bTop := &x[len(x)-1], &y[len(b.words)-s.Width]
		sum := &s.columns[2*s.Width*p.first+g.first]
		g.addScaled(sum, &x[p.a], &x[0], aTop, &y[p.b*s.Width], bTop, wordBytes*s.Width, p.columns)
	}
}

// eachPair visits the pairs of digits in a span: the stored digit i of one factor, and a row of the other.
func (s *Sum) eachPair(p span, aCount int, b *Bundle, visit func(re, im []int64, i int, bRow []uint64)) {
	for n := range p.columns {
		column := s.columns[2*s.Width*(p.first+n):]
		total := p.a + p.b + n
		for i := max(0, total-(b.end-b.low-1)); i <= min(total, aCount-1); i++ {
			visit(column[:s.Width], column[s.Width:2*s.Width], i, s.row(b, b.low+total-i))
		}
	}
}

// Take rounds the sum into dst, and starts again from zero.
func (s *Sum) Take(dst *Bundle) {
	rows := min(max(s.used-1, 0)+carriedDigits, s.Digits-s.Skipped)
	if s.groups == nil {
		s.round(rows)
	}
	for _, g := range s.groups {
		g.round(&s.columns[g.first], &s.rows[g.first], wordBytes*s.Width, rows)
	}
	s.used = 0
	s.load = 0
	result := s.trimmed(s.rows[:rows*s.Width])
	result.low += s.Skipped
	result.end += s.Skipped
	s.Copy(dst, &result)
}

// round is the portable twin of the routine.
func (s *Sum) round(rows int) {
	s.relieve()
	for k := range rows {
		column := s.columns[2*s.Width*(k+1):]
		for lane := range s.Width {
			s.rows[k*s.Width+lane] = join(column[lane], column[s.Width+lane])
		}
	}
	clear(s.columns[:2*s.Width*s.used])
}

// Copy sets one bundle to another. It leaves the sum as it is.
func (s *Sum) Copy(dst, from *Bundle) {
	words := len(from.words)
	if words > cap(dst.words) {
		s.shelf.giveBack(dst.words)
		dst.words = s.shelf.take(words)
	}
	dst.words = dst.words[:words]
	copy(dst.words, from.words)
	dst.low = from.low
	dst.end = from.end
}

// GuessNegatedInverse is that of a Cell, for bundles. It leaves the sum as it is.
func (s *Sum) GuessNegatedInverse(dst, x *Bundle) {
	const guessDigits = 4
	var given, guess [guessDigits * Lanes]uint64
	low := s.Digits - guessDigits
	clear(s.rows)
	for lane := 0; lane < s.Width; lane += Lanes {
		for k := max(low, x.low); k < x.end; k++ {
			copy(given[(k-low)*Lanes:][:Lanes], s.row(x, k)[lane:])
		}
		Cell(guess[:]).GuessNegatedInverse(given[:])
		for k := range guessDigits {
			copy(s.rows[(low+k)*s.Width+lane:], guess[k*Lanes:][:Lanes])
		}
	}
	result := s.trimmed(s.rows)
	s.Copy(dst, &result)
}
