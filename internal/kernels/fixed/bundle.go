package fixed

import "math/big"

// Shape is that of some bundles: how many complex numbers each has, a multiple of Lanes, and how many digits they have.
type Shape struct{ Width, Digits int }

// Bundle is some complex numbers, stored as one row of words for each digit. Rows of zeros at either end are left out,
// so a small number takes less room and less time. The zero value is zeros, of any shape.
type Bundle struct {
	words    []uint64
	low, end int // the digits that are stored
}

// Scalar is a real number, stored without the zeros at either end. The zero value is 0.
type Scalar struct {
	digits []int32
	low    int
}

// Scalar returns r, which has all its digits, and shares its storage.
func (r Real) Scalar() Scalar {
	for low, digit := range r {
		if digit != 0 {
			return Scalar{r[low : r.leadingPlace()+1], low}
		}
	}
	return Scalar{}
}

// IsZero reports whether a is 0.
func (a Scalar) IsZero() bool { return len(a.digits) == 0 }

// trimmed is the bundle that shares the rows of the digits from 0 up, less the zeros at either end.
func (s Shape) trimmed(words []uint64) (b Bundle) {
	end := len(words)
	for end > 0 && areZeros(words[end-Lanes:]) {
		end -= Lanes
	}
	first := 0
	for first < end && areZeros(words[first:]) {
		first += Lanes
	}
	b.low = first / s.Width
	b.end = (end + s.Width - 1) / s.Width
	b.words = words[b.low*s.Width : b.end*s.Width]
	return b
}

// areZeros looks at the first Lanes words.
func areZeros(words []uint64) bool {
	r := Cell(words).row(0)
	return r[0]|r[1]|r[2]|r[3]|r[4]|r[5]|r[6]|r[7] == 0
}

// row holds the digits k, which must be stored.
func (s Shape) row(b *Bundle, k int) []uint64 { return b.words[(k-b.low)*s.Width:][:s.Width] }

// SetLane sets one number of a bundle to re + i·im, which have all their digits.
func (s Shape) SetLane(b *Bundle, lane int, re, im Real) {
	words := make([]uint64, s.Digits*s.Width)
	copy(words[b.low*s.Width:], b.words)
	for k := range re {
		words[k*s.Width+lane] = join(int64(re[k]), int64(im[k]))
	}
	*b = s.trimmed(words)
}

// Lane returns one number of a bundle exactly.
func (s Shape) Lane(b *Bundle, lane int) (re, im *big.Float) {
	reDigits := make(Real, s.Digits)
	imDigits := make(Real, s.Digits)
	for k := b.low; k < b.end; k++ {
		x, y := split(s.row(b, k)[lane])
		reDigits[k] = int32(x)
		imDigits[k] = int32(y)
	}
	return reDigits.Float(), imDigits.Float()
}

// AddRealParts adds the real parts of all numbers of a bundle to the columns.
func (s Shape) AddRealParts(columns []int64, b *Bundle) {
	for k := b.low; k < b.end; k++ {
		row := s.row(b, k)
		for lane := 0; lane < s.Width; lane += Lanes {
			columns[k] += realParts(Cell(row[lane:]).row(0))
		}
	}
}

// Note makes a size cover the real and imaginary parts of all numbers of a bundle.
func (s Shape) Note(size *Size, b *Bundle) {
	if len(b.words) > 0 && b.end > size.Place {
		size.note(b.end-1, largestDigit(s.row(b, b.end-1)))
	}
}
