// Package fixed multiplies complex fixed-point numbers, eight at a time.
//
// # Numbers
//
// A real number of L digits is Σ digit[k]·2^(28(k−L+1)). The top digit is the integer part. The others are balanced,
// in [−2^27, 2^27), so signs need no special care and a small number has zeros on top. One unit is 2^(−28(L−1)).
// A word holds one digit of a complex number, the real part in its low half. Eight numbers make a cell of L rows.
// A [Bundle] has wider rows, and a [Sum] adds up many products of bundles before it rounds.
//
// # The bound
//
// A product is summed exactly, by columns, down to one guard column below the last digit. The columns left out hold
// fewer than L products each, of two balanced digits, so for one real product they come to less than L/4 units.
// A part of a complex product has two of those, and rounding the guard column adds half a unit. So each part of a
// result is within L units of the truth, for L ≥ 2.
//
// # Headroom
//
// If no factor has an integer part beyond ±2^27, a column holds at most 2L products of at most 2^54, plus a carry
// below 2^36, which fits 63 bits for L ≤ MaxDigits. The integer part of a result is kept modulo 2^32: the caller must
// know that it fits.
package fixed

import "github.com/bsyk-exact/bsyk/internal/kernels/simd"

//go:generate go run -C ../asmgen . -kernel fixed -out ../fixed/multiply_amd64.s -stubs ../fixed/stubs_amd64.go -pkg fixed

// The format of a number.
const (
	Lanes     = 8
	DigitBits = 28
	MaxDigits = 250

	half = 1 << (DigitBits - 1)
)

// Cell is eight complex numbers: row k holds their digits k.
type Cell []uint64

// Real is a real number. It may lack low digits, which are then zero, but has at least two.
type Real []int32

// Machine multiplies with one instruction set.
type Machine struct{ Set simd.Set }

// MulAdd sets dst to add + a·b. Of the operands only add may be dst.
func (m Machine) MulAdd(dst, add, a, b Cell) {
	if m.Set.ForIntegers() != simd.Portable {
		m.mulAddVectors(dst, add, a, b)
		return
	}

	digits := len(b) / Lanes
	for lane := range Lanes {
		var re, im int64
		for k := -1; k < digits; k++ {
			// Column k pairs the digits of a, from the top down, with those of b from k up. The guard column is −1.
			i := (digits-1+min(k, 0))*Lanes + lane
			j := max(k, 0)*Lanes + lane
			for ; i >= 0 && j < len(b); i, j = i-Lanes, j+Lanes {
				aRe, aIm := split(a[i])
				bRe, bIm := split(b[j])
				re += aRe*bRe - aIm*bIm
				im += aRe*bIm + aIm*bRe
			}
			re, im = finishColumn(dst, add, k*Lanes+lane, re, im)
		}
	}
}

// ScaleAdd sets dst to add + a·b for a real a. Of the operands only add may be dst.
func (m Machine) ScaleAdd(dst, add Cell, a Real, b Cell) {
	if m.Set.ForIntegers() != simd.Portable {
		m.scaleAddVectors(dst, add, a, b)
		return
	}

	for lane := range Lanes {
		var re, im int64
		for k := -1; k < len(b)/Lanes; k++ {
			i := len(a) - 1 + min(k, 0)
			j := max(k, 0)*Lanes + lane
			for ; i >= 0 && j < len(b); i, j = i-1, j+Lanes {
				bRe, bIm := split(b[j])
				re += int64(a[i]) * bRe
				im += int64(a[i]) * bIm
			}
			re, im = finishColumn(dst, add, k*Lanes+lane, re, im)
		}
	}
}

// finishColumn stores the digit at an index, which is negative for the guard column, and returns the carries.
func finishColumn(dst, add Cell, index int, re, im int64) (carryRe, carryIm int64) {
	if index < 0 {
		return carry(re), carry(im)
	}
	addRe, addIm := split(add[index])
	re += addRe
	im += addIm

	// The integer part carries nothing.
	if index < len(dst)-Lanes {
		carryRe, carryIm = carry(re), carry(im)
	}
	dst[index] = join(re-carryRe<<DigitBits, im-carryIm<<DigitBits)
	return carryRe, carryIm
}

// carry is what a column passes up in order to leave a balanced digit.
func carry(column int64) int64 { return (column + half) >> DigitBits }

func split(word uint64) (re, im int64) { return int64(int32(word)), int64(word) >> 32 }

func join(re, im int64) uint64 { return uint64(uint32(re)) | uint64(im)<<32 }
