package saddle

import (
	"math"
	"math/big"
	"testing"
)

func logFactorial(n int) float64 {
	logarithm, _ := math.Lgamma(float64(n + 1))
	return logarithm
}

func logBinomial(n, k int) float64 {
	if k > n {
		return math.Inf(-1)
	}
	return logFactorial(n) - logFactorial(k) - logFactorial(n-k)
}

func addLogs(a, b float64) float64 { return max(a, b) + math.Log1p(math.Exp(-math.Abs(a-b))) }

// finitePlateau is the entropy of a region of c sites among n. The input has some strings of each size, and each is
// spread evenly over its class: its size at q = 2, and otherwise all strings of its parity.
func finitePlateau(kind Kind, q, n, c int) float64 {
	logSum := 0.0 // The empty string stays.
	for k := 1; k < n; k++ {
		strings := logBinomial(c, k)
		switch {
		case kind == AD:
			strings = logBinomial(n-c, k)
		case kind == Page && k%2 == 1:
			continue
		case kind == Page:
			strings = logBinomial(n/2, k/2)
		}
		inRegion := float64(c-n) * math.Ln2
		if q == 2 {
			inRegion = logBinomial(c, k) - logBinomial(n, k)
		}
		logSum = addLogs(logSum, strings+inRegion)
	}
	bits := map[Kind]int{AC: c, AD: n / 2, Page: c / 2}[kind]
	return float64(bits)*math.Ln2 - logSum
}

func TestThePlateauIsTheLimitOfFiniteSums(t *testing.T) {
	const n = 24_000
	for _, q := range []int{2, 4} {
		for _, kind := range []Kind{AC, AD, Page} {
			for _, c := range []int{n / 2, n / 3, n / 10} {
				v := New(kind, big.NewRat(int64(c), n), oneCoupling(q)).Plateau(precise)
				got := n*v.Density.Float64() + v.Constant.Float64()
				if want := finitePlateau(kind, q, n, c); !(math.Abs(got-want) < 2.0/n) {
					t.Errorf("kind %d at q = %d, of %d sites: got %v, want %v", kind, q, c, got, want)
				}
			}
		}
	}
}

func TestFreeFermionsSettleOnTheirPlateau(t *testing.T) {
	for _, kind := range []Kind{AC, AD, Page} {
		p := New(kind, big.NewRat(1, 3), oneCoupling(2))
		late, err := p.At(t.Context(), big.NewRat(20, 1), 40)
		if err != nil {
			t.Fatal(err)
		}
		plateau := p.Plateau(precise)
		densityGap := precise.Sub(late.Density, plateau.Density).Abs()
		constantGap := precise.Sub(late.Constant, plateau.Constant).Abs()
		if densityGap.Max(constantGap).Log2() > -16 {
			t.Errorf("kind %d: it reaches %v, and the plateau is %v", kind, late, plateau)
		}
	}
}
