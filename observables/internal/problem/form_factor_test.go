package problem

import (
	"math/big"
	"math/bits"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

func TestFormFactorEnclosesTheSumOverAllStrings(t *testing.T) {
	const n, fine = 8, bigmath.Prec(300)
	for q := 2; q <= n; q += 2 {
		for _, halfTime := range []*big.Rat{big.NewRat(1, 1000), big.NewRat(1, 9), big.NewRat(3, 1)} {
			var truth bigmath.Ball
			for s := range uint(1 << n) {
				var moves int64
				for move := range uint(1 << n) {
					if bits.OnesCount(move) == q && bits.OnesCount(move&s)%2 == 1 {
						moves++
					}
				}
				truth = fine.Add(truth, fine.Exp(fine.MulInt(fine.Rat(halfTime), -moves)))
			}
			for _, depth := range []int{0, 3, 20, 90} {
				got, err := newPeakSum(walk.Model{N: n, Q: q}, halfTime, depth).total(t.Context())
				if err != nil || !got.Overlaps(truth) || got.Rad().Log2() > truth.Abs().Log2()+4-float64(depth) {
					t.Errorf("q = %d, t/2 = %v, %d bits deep: %v against %v", q, halfTime, depth, got, truth)
				}
			}
		}
	}
}

// plainTerms encloses the terms of the form factor one by one, for the sizes up to N/2 with their mirror images.
func plainTerms(p bigmath.Prec, m walk.Model, halfTime *big.Rat) (terms []bigmath.Ball) {
	strings := bigmath.Int(1)
	for s := 0; s <= m.N/2; s++ {
		term := p.Mul(strings, p.Exp(p.Mul(p.Rat(halfTime), p.BigInt(m.Leaving(s))).Neg()))
		if 2*s < m.N {
			term = term.Scale(1)
		}
		terms = append(terms, term)
		strings = p.QuoInt(p.MulInt(strings, int64(m.N-s)), int64(s+1))
	}
	return terms
}

func sumOfBalls(p bigmath.Prec, terms []bigmath.Ball) (sum bigmath.Ball) {
	for _, term := range terms {
		sum = p.Add(sum, term)
	}
	return sum
}

// eachPeakShape visits times at which a single site has moved so often, on both sides of where the peaks compete.
func eachPeakShape(n int, visit func(m walk.Model, halfTime *big.Rat, terms []bigmath.Ball)) {
	for _, q := range []int{2, 4, 10} {
		m := walk.Model{N: n, Q: q}
		for _, moves := range []int64{0, 1, 2, 5, 14, 40} {
			halfTime := new(big.Rat).SetFrac(big.NewInt(moves), m.Leaving(1))
			visit(m, halfTime, plainTerms(200, m, halfTime))
		}
	}
}

func TestPeaksEncloseTheSumOfEveryTerm(t *testing.T) {
	eachPeakShape(1500, func(m walk.Model, halfTime *big.Rat, terms []bigmath.Ball) {
		truth := sumOfBalls(200, terms)
		for _, depth := range []int{0, 4, 100} {
			got, err := newPeakSum(m, halfTime, depth).total(t.Context())
			if err != nil || !got.Overlaps(truth) || got.Rad().Log2() > truth.Abs().Log2()+4-float64(depth) {
				t.Errorf("q = %d, t/2 = %v, %d bits deep: %v against %v (%v)", m.Q, halfTime, depth, got, truth, err)
			}
		}
	})
}

func TestStretchesBoundTheirTerms(t *testing.T) {
	const n, p = 120, bigmath.Prec(200)
	eachPeakShape(n, func(m walk.Model, halfTime *big.Rat, terms []bigmath.Ball) {
		sum := newPeakSum(m, halfTime, 0)
		for _, width := range []int{0, 1, 2, 9, 40} {
			for low := 0; low+width <= n/2; low += 5 {
				bound := sum.stretch(t.Context(), walk.Sizes{Low: low, High: low + width}).bound
				slack := p.Sub(bound, p.Log(sumOfBalls(p, terms[low:][:width+1])))
				if slack.Sign() < 0 || width <= 1 && slack.Float64() > 1.5 {
					t.Errorf("q = %d, t/2 = %v, %d sizes from %d: the slack is %v", m.Q, halfTime, width+1, low, slack)
				}
			}
		}
	})
}

func TestLogBinomialsEncloseTheExactOnes(t *testing.T) {
	const p = bigmath.Prec(900)
	for _, bits := range []int{1, 6, 16, 64, 400} {
		logs := logBinomials{bits: bits}
		for _, n := range []int{4, 50, 1000, 2_000_000_000} {
			for _, k := range []int{0, 1, 2, 7, 25, 65, 401, 500} {
				if 2*k > n {
					continue
				}
				truth := p.Log(p.BigInt(new(big.Int).Binomial(int64(n), int64(k))))
				got := logs.of(n, k)
				if !got.Overlaps(truth) || got.Rad().Log2() > float64(2-bits) {
					t.Errorf("ln C(%d, %d) to %d bits: %v against %v", n, k, bits, got, truth)
				}
			}
		}
	}
}
