package bigmath

import (
	"math"
	"math/big"
	"sync"

	"github.com/ALTree/bigfloat"
)

// Package bigfloat promises no error bound, so its results are only candidates
// that proved series then confirm or correct. This file alone calls it, and
// stays clear of its faults:
//
//   - Log hangs or goes wrong at some precisions just under 53·2^n bits. Exp
//     calls it too. Log is called at candidateBits only, and Exp only at the
//     knots and precisions of knots.go, all of which a test visits.
//   - Exp is wrong near -745·2^k and silently overflows. The knots have |x| < 1/2.
//   - Log panics below zero and loses bits near 1. It gets 1/2 <= x <= 2 only,
//     and nothing within nearOne of 1.
//   - Its cache of π is not synchronised. Calls hold bigfloatLock.
const (
	candidateBits = 53
	nearOneBits   = 40
	nearOne       = 1.0 / (1 << nearOneBits)
)

var bigfloatLock sync.Mutex

// A proposer guesses a function's value. Nothing it returns is trusted, and NaN
// means that it has no guess.
type proposer func(float64) float64

func proposeLog(x float64) float64 {
	if x >= 0.5 && x <= 2 && math.Abs(x-1) >= nearOne {
		y, _ := callBigfloat(bigfloat.Log, x, candidateBits).Float64()
		return y
	}
	return math.NaN()
}

func proposeExp(x float64, bits Prec) *big.Float { return callBigfloat(bigfloat.Exp, x, bits) }

func callBigfloat(f func(*big.Float) *big.Float, x float64, bits Prec) *big.Float {
	bigfloatLock.Lock()
	defer bigfloatLock.Unlock()
	return f(bits.newFloat().SetFloat64(x))
}
