package problem

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// logBinomials encloses logarithms of binomials of any size, to about so many bits after the point.
type logBinomials struct {
	bits         int
	coefficients []bigmath.Ball // of Stirling's series, as far as it has been needed
}

// prec has room for the part of ln n! before the point, for any n.
func (l *logBinomials) prec() bigmath.Prec { return bigmath.Prec(l.bits + 80) }

// of encloses ln C(n, k), for k ≤ n/2.
func (l *logBinomials) of(n, k int) bigmath.Ball {
	p := l.prec()
	if k <= l.bits {
		ordered := new(big.Int).MulRange(int64(n-k+1), int64(n))
		orders := new(big.Int).MulRange(1, int64(k))
		return p.Log(p.Quo(p.BigInt(ordered), p.BigInt(orders)))
	}
	return p.Sub(l.factorial(n), p.Add(l.factorial(k), l.factorial(n-k)))
}

// factorial encloses ln n! = (n + ½)·ln n − n + ½·ln 2π + Σ_k c_k/n^(2k−1). For a positive n, the error of stopping
// is at most the first term left out. The terms fall to about e^(−2πn), so an n above the bits gets there.
func (l *logBinomials) factorial(n int) bigmath.Ball {
	p := l.prec()
	x := bigmath.Int(int64(n))
	sum := p.Mul(bigmath.Int(2*int64(n)+1).Scale(-1), p.Log(x))
	sum = p.Sub(sum, x)
	sum = p.Add(sum, p.Log(p.Pi().Scale(1)).Scale(-1))

	square := p.Mul(x, x)
	power := x
	for k := 0; ; k++ {
		if k == len(l.coefficients) {
			l.coefficients = stirlingCoefficients(p, 2*k+8)
		}
		term := p.Quo(l.coefficients[k], power)
		if term.Abs().Less(bigmath.Pow2(-int64(l.bits))) {
			return sum.Widen(term.Abs())
		}
		sum = p.Add(sum, term)
		power = p.Mul(power, square)
	}
}

// stirlingCoefficients encloses c_k = B_2k/(2k·(2k−1)) = (−1)^(k−1)·T_k/((2k−1)·4^k·(4^k−1)) from k = 1 on.
func stirlingCoefficients(p bigmath.Prec, count int) []bigmath.Ball {
	coefficients := make([]bigmath.Ball, count)
	for i, tangent := range tangentNumbers(count) {
		k := int64(i + 1)
		power := bigmath.Int(1).Scale(2 * k)
		divisor := p.MulInt(p.Mul(power, p.Sub(power, bigmath.Int(1))), 2*k-1)
		coefficients[i] = p.Quo(p.BigInt(tangent), divisor)
		if k%2 == 0 {
			coefficients[i] = coefficients[i].Neg()
		}
	}
	return coefficients
}

// tangentNumbers returns T_k = 1, 2, 16, 272, …, the odd derivatives of tan at 0, by Brent and Harvey's recurrence.
func tangentNumbers(count int) []*big.Int {
	numbers := []*big.Int{big.NewInt(1)}
	for k := 1; k < count; k++ {
		numbers = append(numbers, new(big.Int).Mul(numbers[k-1], big.NewInt(int64(k))))
	}
	var carried big.Int
	for k := 1; k < count; k++ {
		for j := k; j < count; j++ {
			carried.Mul(numbers[j-1], big.NewInt(int64(j-k)))
			numbers[j].Mul(numbers[j], big.NewInt(int64(j-k+2)))
			numbers[j].Add(numbers[j], &carried)
		}
	}
	return numbers
}
