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
	digitMask = 1<<digitBits - 1
	halfDigit = 1 << (digitBits - 1)
	// highestOrder keeps a sum over the coefficients of a series within that count.
	highestOrder = 2000
)

// format says how many digits a number has before the point, and in all.
type format struct{ whole, digits int }

func newFormat(wholeBits, fractionBits int) format {
	whole := wholeBits/digitBits + 1
	fraction := (fractionBits + digitBits - 1) / digitBits
	return format{whole, whole + fraction}
}

// exponentOf returns e, where a digit counts 2^e.
func (f format) exponentOf(digit int) int64 { return int64(f.whole-1-digit) * digitBits }

// units returns a multiple of what the last digit counts.
func (f format) units(count float64) bigmath.Mag {
	return bigmath.MagOf(count).Scale(f.exponentOf(f.digits - 1))
}

// series is a polynomial, stored digit by digit:
//
//	           order 0   1   2   3   4
//	digit 0        d     d   0   0   0        ends[0] = 2
//	digit 1        d     d   d   d   0        ends[1] = 4
//
// Its coefficients shrink, so most products of two digits are known to be zero.
type series struct {
	rows [][]int64 // all of one length, which grows with each coefficient
	ends []int     // past the last entry of each row that is not zero
}

func (f format) newSeries() series {
	const usualLength = 32
	s := series{rows: make([][]int64, f.digits), ends: make([]int, f.digits)}
	room := make([]int64, f.digits*usualLength)
	for p := range s.rows {
		s.rows[p] = room[:0:usualLength]
		room = room[usualLength:]
	}
	return s
}

// size bounds the coefficient k of a series, by its two highest digits.
func (f format) size(s *series, k int) bigmath.Mag {
	// In units of the second digit, all later ones add less than 1. Rounding to float64 loses at most 1.
	const rest = 2
	for p, row := range s.rows {
		if k >= s.ends[p] || row[k] == 0 {
			continue
		}
		leading := row[k] << digitBits
		if p+1 < f.digits {
			leading += s.rows[p+1][k]
		}
		return bigmath.MagOf(math.Abs(float64(leading)) + rest).Scale(f.exponentOf(p + 1))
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
