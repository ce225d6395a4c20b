package fixed

import (
	"math"
	"math/big"
	"math/bits"
	"slices"
)

// SetInt sets r to n units of its last digit. It reports whether the integer part is within ±2^27.
func (r Real) SetInt(n *big.Int) bool {
	words := n.Bits()
	sign := int64(n.Sign())
	var column int64
	for k := range r {
		i, offset := k*DigitBits/bits.UintSize, k*DigitBits%bits.UintSize
		var digit uint64
		if i < len(words) {
			digit = uint64(words[i]) >> offset
		}
		if i+1 < len(words) {
			digit |= uint64(words[i+1]) << (bits.UintSize - offset)
		}

		column += sign * int64(digit&(1<<DigitBits-1))
		if k == len(r)-1 {
			r[k] = int32(column)
		} else {
			r[k] = int32(column - carry(column)<<DigitBits)
			column = carry(column)
		}
	}
	return n.BitLen() < len(r)*DigitBits
}

// SetFloat sets r to x, cut toward zero by less than one unit. It reports whether the integer part is within ±2^27.
func (r Real) SetFloat(x *big.Float) bool {
	if x.MantExp(nil) >= DigitBits {
		return false
	}
	n, _ := new(big.Float).SetMantExp(x, (len(r)-1)*DigitBits).Int(nil)
	return r.SetInt(n)
}

// Float returns r exactly.
func (r Real) Float() *big.Float {
	return r.FloatVia(new(big.Int))
}

// FloatVia is Float, with some scratch that saves an allocation.
func (r Real) FloatVia(scratch *big.Int) *big.Float {
	top := r.leadingPlace()
	sign := int64(1)
	if r[top] < 0 {
		sign = -1
	}

	// Borrowing makes the digits of |r| positive. The leading one may have 32 bits.
	count := (top*DigitBits+32)/bits.UintSize + 2
	words := slices.Grow(scratch.Bits()[:0], count)[:count]
	clear(words)
	var column int64
	for k, digit := range r[:top+1] {
		column += sign * int64(digit)
		positive := big.Word(column)
		if k < top {
			positive &= 1<<DigitBits - 1
		}
		column >>= DigitBits
		i, offset := k*DigitBits/bits.UintSize, k*DigitBits%bits.UintSize
		words[i] |= positive << offset
		words[i+1] |= positive >> (bits.UintSize - offset)
	}

	scratch.SetBits(words)
	if sign < 0 {
		scratch.Neg(scratch)
	}
	x := new(big.Float).SetInt(scratch)
	return x.SetMantExp(x, -(len(r)-1)*DigitBits)
}

// leadingPlace is that of the highest digit that is not zero, or else 0.
func (r Real) leadingPlace() int {
	top := len(r) - 1
	for top > 0 && r[top] == 0 {
		top--
	}
	return top
}

// Above bounds |r| by factor·2^(28·place) units, to some 25 bits. It needs all the digits.
func (r Real) Above() (factor float64, place int) {
	top := r.leadingPlace()
	if top == 0 {
		return math.Abs(float64(r[0])), 0
	}

	// Two leading digits make at least 2^27. The others add less than 1, and each rounding a share of 2^−53.
	leading := int64(r[top])<<DigitBits + int64(r[top-1])
	return math.Abs(float64(leading)) * (1 + 0x1p-26), top - 1
}

// SetSum sets r to the sum of unbalanced columns, moved up by whole digits. It reports whether the integer part is
// within ±2^27, and spoils the columns.
func (r Real) SetSum(columns []int64, up int) bool {
	for k := range len(columns) - 1 {
		c := carry(columns[k])
		columns[k] -= c << DigitBits
		columns[k+1] += c
	}

	clear(r[:up])
	fits := true
	for k, column := range columns {
		if k+up < len(r) {
			r[k+up] = int32(column)
			fits = fits && column >= -half && column < half
		} else {
			fits = fits && column == 0
		}
	}
	return fits
}

// Size bounds the absolute values of some real numbers by Digit·2^(28·Place) units.
// The zero value is the size of zero.
type Size struct {
	Place int
	Digit int64
}

// note takes the leading digit of a number. The digits below it add less than 1 to it.
func (s *Size) note(place int, digit int64) {
	digit = max(digit, -digit) + 1
	if place > s.Place || place == s.Place && digit > s.Digit {
		*s = Size{place, digit}
	}
}

// NoteReal makes s cover r, which has all its digits.
func (s *Size) NoteReal(r Real) {
	for k := len(r) - 1; k >= s.Place; k-- {
		if r[k] != 0 {
			s.note(k, int64(r[k]))
			return
		}
	}
}

// NoteCell makes s cover the real and imaginary parts of every lane.
func (s *Size) NoteCell(c Cell) {
	for k := len(c)/Lanes - 1; k >= s.Place; k-- {
		r := c.row(k)
		if !areZeros(r[:]) {
			s.note(k, largestDigit(r[:]))
			return
		}
	}
}

func largestDigit(words []uint64) (largest int64) {
	for _, word := range words {
		re, im := split(word)
		largest = max(largest, re, -re, im, -im)
	}
	return largest
}

func (c Cell) row(k int) *[Lanes]uint64 { return (*[Lanes]uint64)(c[k*Lanes:]) }

// BelowTwo reports whether every integer part is −1, 0 or 1, so that every real and imaginary part is within ±2.
func (c Cell) BelowTwo() bool {
	for _, word := range c.row(len(c)/Lanes - 1) {
		re, im := split(word)
		if uint64(re+1) > 2 || uint64(im+1) > 2 {
			return false
		}
	}
	return true
}

// Broadcast sets every lane to r, which has all its digits.
func (c Cell) Broadcast(r Real) {
	for k, digit := range r {
		row := c.row(k)
		word := uint64(uint32(digit))
		// A loop over the lanes would be slower.
		row[0], row[1], row[2], row[3] = word, word, word, word
		row[4], row[5], row[6], row[7] = word, word, word, word
	}
}

// AddRealParts adds the real parts of all lanes to the columns.
func (c Cell) AddRealParts(columns []int64) {
	for k := range columns {
		columns[k] += realParts(c.row(k))
	}
}

// realParts adds those of a row. Eight digits within ±2^27 add up within 32 bits.
func realParts(r *[Lanes]uint64) int64 {
	return int64(int32(r[0] + r[1] + r[2] + r[3] + r[4] + r[5] + r[6] + r[7]))
}

// SetLane sets one lane to re + i·im, which have all their digits.
func (c Cell) SetLane(lane int, re, im Real) {
	for k := range re {
		c[k*Lanes+lane] = join(int64(re[k]), int64(im[k]))
	}
}

// Lane returns one lane exactly.
func (c Cell) Lane(lane int) (re, im *big.Float) {
	parts := [2]Real{make(Real, len(c)/Lanes), make(Real, len(c)/Lanes)}
	for k := range parts[0] {
		x, y := split(c[k*Lanes+lane])
		parts[0][k], parts[1][k] = int32(x), int32(y)
	}
	return parts[0].Float(), parts[1].Float()
}

// GuessBits is the relative accuracy of GuessNegatedInverse.
const GuessBits = 48

// GuessNegatedInverse sets c to about −1/x, for 1 ≤ |x| ≤ 2^28 in every lane. Cells need four digits or more.
func (c Cell) GuessNegatedInverse(x Cell) {
	const base = 1 << DigitBits
	top := len(x)/Lanes - 1
	clear(c)
	for lane := range Lanes {
		var re, im float64
		for k := top - 2; k <= top; k++ {
			a, b := split(x[k*Lanes+lane])
			re, im = re/base+float64(a), im/base+float64(b)
		}

		scale := 1 / (re*re + im*im)
		re, im = -re*scale, im*scale

		for k := top; k >= top-3; k-- {
			a, b := math.Floor(re+0.5), math.Floor(im+0.5)
			c[k*Lanes+lane] = join(int64(a), int64(b))
			re, im = (re-a)*base, (im-b)*base
		}
	}
}
