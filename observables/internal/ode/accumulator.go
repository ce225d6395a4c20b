package ode

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// accumulator is a number whose digits may be large:
//
//	places:   spare … spare   whole … whole . fraction … fraction   guard
//
// It has as many spare places as whole ones, and they must come out zero. So the digit p has the place whole + p, and
// the product of the digits p and q has the place p + q + 1.
type accumulator struct {
	format
	places []int64
	// overflowed says that some number has not fitted the format. Nothing computed since then has any meaning.
	overflowed bool
}

func (f format) newAccumulator() *accumulator {
	return &accumulator{format: f, places: make([]int64, f.whole+f.digits+1)}
}

// mostFactors bounds the sum of the sizes of the factors in one accumulation. For a factor of 1, each digit of a series
// adds less than 2^36 + 2^27 to a place, so a place stays well within an int64.
func (f format) mostFactors() int { return 1 << 26 / f.digits }

// addProduct adds a factor times the coefficient k of the product of two series, which are known up to that order.
// It leaves out the products of digits that fall beyond the guard place.
func (z *accumulator) addProduct(factor int, a, b *series, k int) {
	for p, endOfA := range a.ends {
		if endOfA == 0 {
			continue
		}
		high := min(endOfA, k+1)
		kept := min(z.digits, z.digits+z.whole-p)
		for q, endOfB := range b.ends[:kept] {
			low := max(0, k+1-endOfB)
			if low >= high {
				continue
			}
			sum := convolve(a.rows[p][low:high], b.rows[q][k+1-high:k+1-low])
			z.places[p+q+1] += int64(factor) * (sum & digitMask)
			z.places[p+q] += int64(factor) * (sum >> digitBits)
		}
	}
}

// productLoss bounds, in units, what addProduct leaves out for one pair of coefficients and a factor of 1.
//
// Fewer than `digits` products fall on any one place. On the first place beyond the guard, each is at most a quarter
// of a unit. All later places together add less than as much again.
func (f format) productLoss() float64 { return float64(f.digits) / 2 }

// convolve returns the last coefficient of the product of two polynomials of one length.
func convolve[T int64 | float64](a, b []T) T {
	var sum T
	for i, j := 0, len(b)-1; i < len(a) && j >= 0; i, j = i+1, j-1 {
		sum += a[i] * b[j]
	}
	return sum
}

// addQuotient adds the coefficient k of a series over a divisor, within one unit.
func (z *accumulator) addQuotient(a *series, k int, divisor int64) {
	rest := int64(0)
	for p, row := range a.rows {
		rest = rest<<digitBits + row[k]
		z.places[z.whole+p] += rest / divisor
		rest %= divisor
	}
}

// addAll adds the coefficients of a series, exactly. Their sum is its value at 1.
func (z *accumulator) addAll(a *series) {
	for p, row := range a.rows {
		for _, digit := range row[:a.ends[p]] {
			z.places[z.whole+p] += digit
		}
	}
}

// addMidpoint adds that of a ball, within one unit. A ball that reaches past the whole digits overflows.
func (z *accumulator) addMidpoint(x bigmath.Ball) {
	if !x.Abs().Less(bigmath.Pow2(z.exponentOf(-1))) {
		z.overflowed = true
		return
	}
	units, _ := x.Scale(-z.exponentOf(z.digits - 1)).Mid().Int(nil)
	var digit big.Int
	mask := big.NewInt(digitMask)
	for p := z.digits - 1; p > 0; p-- {
		z.places[z.whole+p] += digit.And(units, mask).Int64()
		units.Rsh(units, digitBits)
	}
	z.places[z.whole] += units.Int64()
}

// store empties the accumulator into the coefficient k of a series, which must have all lower ones. At k = 0 the series
// starts afresh. Rounding the guard place off loses at most half a unit.
func (z *accumulator) store(dst *series, k int) {
	if k == 0 {
		clear(dst.ends)
	}
	carry := (z.places[z.whole+z.digits] + halfDigit) >> digitBits
	for p := z.digits - 1; p >= 0; p-- {
		sum := z.places[z.whole+p] + carry
		carry = (sum + halfDigit) >> digitBits
		digit := sum - carry<<digitBits
		dst.rows[p] = append(dst.rows[p][:k], digit)
		if digit != 0 {
			dst.ends[p] = k + 1
		}
	}

	for place := z.whole - 1; place >= 0; place-- {
		sum := z.places[place] + carry
		carry = sum >> digitBits
		z.overflowed = z.overflowed || sum&digitMask != 0
	}
	z.overflowed = z.overflowed || carry != 0
	clear(z.places)
}
