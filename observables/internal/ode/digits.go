package ode

import (
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// A number in fixed point is a row of signed digits, highest first, each at most 2^26 in size. So up to 2047 products
// of two digits add up in an int64, with no carry between them.
const (
	digitBits = 27
	halfDigit = 1 << (digitBits - 1)
	// mostOrder keeps a sum over the coefficients of a series within that count.
	mostOrder = 2000
)

// format says how many digits a number has before the point, and in all.
type format struct{ whole, digits int }

func newFormat(wholeBits, fractionBits int) format {
	whole := wholeBits/digitBits + 1
	return format{whole, whole + (fractionBits+digitBits-1)/digitBits}
}

// exponentOf is that of the power of two that a digit counts.
func (f format) exponentOf(digit int) int64 { return int64(f.whole-1-digit) * digitBits }

// unit is what the last digit counts.
func (f format) unit() bigmath.Mag { return bigmath.Pow2(f.exponentOf(f.digits - 1)) }

// series is a polynomial, stored digit by digit:
//
//	           order 0   1   2   3   4
//	digit 0        d     d   0   0   0        ends[0] = 2
//	digit 1        d     d   d   d   0        ends[1] = 4
//
// Its coefficients shrink, so most products of two digits are known to be zero.
type series struct {
	rows [][]int64
	ends []int // past the last entry of each row that is not zero
}

func (f format) newSeries(order int) series {
	s := series{ends: make([]int, f.digits)}
	for range f.digits {
		s.rows = append(s.rows, make([]int64, order+1))
	}
	return s
}

// accumulator is a number whose digits may be large. It has a guard digit at the end, and at the front as many spare
// digits as the format has whole ones, which must come out zero.
type accumulator struct {
	format
	places     []int64
	overflowed bool // ever
}

func (f format) newAccumulator() *accumulator {
	return &accumulator{format: f, places: make([]int64, f.whole+f.digits+1)}
}

// addProduct adds a factor times the coefficient k of a product, whose factors are known up to that order.
//
// It leaves out the products of digits that fall beyond the guard digit. For each pair of coefficients, fewer than
// `digits` fall on any one place. On the first such place each is at most a quarter of a unit. So productLoss holds.
func (z *accumulator) addProduct(factor int, a, b *series, k int) {
	for p, endOfA := range a.ends {
		if endOfA == 0 {
			continue
		}
		high := min(endOfA, k+1)
		for q, endOfB := range b.ends[:min(z.digits, z.digits+z.whole-p)] {
			low := max(0, k+1-endOfB)
			if low >= high {
				continue
			}
			dot := int64(0)
			ofB := b.rows[q][k+1-high : k+1-low]
			for i, digit := range a.rows[p][low:high] {
				dot += digit * ofB[len(ofB)-1-i]
			}
			z.places[p+q+1] += int64(factor) * (dot & (1<<digitBits - 1))
			z.places[p+q] += int64(factor) * (dot >> digitBits)
		}
	}
}

// productLoss is, in units, more than addProduct leaves out for each pair of coefficients and a factor of 1.
func (f format) productLoss() float64 { return float64(f.digits) / 2 }

// addQuotient adds the coefficient k of a series over a divisor, within one unit.
func (z *accumulator) addQuotient(a *series, k int, divisor int64) {
	rest := int64(0)
	for p, row := range a.rows {
		rest = rest<<digitBits + row[k]
		z.places[z.whole+p] += rest / divisor
		rest %= divisor
	}
}

// addAll adds the coefficients of a series, exactly.
func (z *accumulator) addAll(a *series) {
	for p, row := range a.rows {
		for _, digit := range row[:a.ends[p]] {
			z.places[z.whole+p] += digit
		}
	}
}

// addBall adds a midpoint, within one unit.
func (z *accumulator) addBall(x bigmath.Ball) {
	if !x.Abs().Less(bigmath.Pow2(z.exponentOf(-1))) {
		z.overflowed = true
		return
	}
	units, _ := x.Scale(-z.exponentOf(z.digits - 1)).Mid().Int(nil)
	var digit big.Int
	mask := big.NewInt(1<<digitBits - 1)
	for p := z.digits - 1; p > 0; p-- {
		z.places[z.whole+p] += digit.And(units, mask).Int64()
		units.Rsh(units, digitBits)
	}
	z.places[z.whole] += units.Int64()
}

// store rounds the guard digit off, within one unit, and empties the accumulator into the coefficient k of a series.
// At k = 0 the series starts afresh.
func (z *accumulator) store(dst *series, k int) {
	if k == 0 {
		clear(dst.ends)
	}
	carry := int64(0)
	for place := len(z.places) - 1; place >= 0; place-- {
		sum := z.places[place] + carry
		z.places[place] = 0
		carry = (sum + halfDigit) >> digitBits
		digit := sum - carry<<digitBits
		switch p := place - z.whole; {
		case p < 0:
			z.overflowed = z.overflowed || sum != 0
		case p < z.digits:
			dst.rows[p][k] = digit
			if digit != 0 {
				dst.ends[p] = k + 1
			}
		}
	}
}

// size bounds the coefficient k of a series, by its two highest digits. All the rest add less than the second counts.
func (f format) size(s *series, k int) bigmath.Mag {
	for p, row := range s.rows {
		if k >= s.ends[p] || row[k] == 0 {
			continue
		}
		leading := row[k] << digitBits
		if p+1 < f.digits {
			leading += s.rows[p+1][k]
		}
		return bigmath.MagOf(math.Abs(float64(leading)) + 2).Scale(f.exponentOf(p + 1))
	}
	return bigmath.Mag{}
}

// first returns the coefficient 0 of a series, exactly.
func (f format) first(s *series) bigmath.Ball {
	var units, digit big.Int
	for _, row := range s.rows {
		units.Lsh(&units, digitBits)
		units.Add(&units, digit.SetInt64(row[0]))
	}
	return bigmath.Exact(new(big.Float).SetInt(&units)).Scale(f.exponentOf(f.digits - 1))
}
