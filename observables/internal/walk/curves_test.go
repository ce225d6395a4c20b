package walk

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/octave"
)

const curvePrec = bigmath.Prec(200)

func (f avoiding) exactly(row int) *big.Rat {
	return new(big.Rat).SetFrac(binomial(f.n-f.r(row), f.m), binomial(f.n, f.m))
}

func (g pairShare) exactly(row int) *big.Rat {
	r := g.r(row)
	if r%2 == 1 {
		return new(big.Rat)
	}
	return new(big.Rat).SetFrac(binomial(g.n/2, r/2), binomial(g.n, r))
}

func newtonAt(polynomial octave.Newton, x int) (sum bigmath.Ball) {
	for j := len(polynomial.Nodes) - 1; j >= 0; j-- {
		factor := curvePrec.Sub(bigmath.Int(int64(x)), polynomial.Nodes[j])
		sum = curvePrec.Add(curvePrec.Mul(sum, factor), polynomial.Coefficients[j])
	}
	return sum.Widen(polynomial.Rest)
}

// checkCurve compares both forms of a curve with its exact values, on some random rows and at a random tolerance.
func checkCurve(t *testing.T, random *rand.Rand, curve octave.Curve, rows curveRows, exactly func(int) *big.Rat) {
	t.Helper()
	count := (rows.n-rows.first)/rows.stride + 1
	low := random.IntN(1 + random.IntN(count))
	high := low + 1 + random.IntN(count-low)
	tolerance := -float64(1 + random.IntN(1+random.IntN(60)))
	values := curve.Values(curvePrec, low, high, tolerance)
	polynomial := curve.Polynomial(curvePrec, low, high, tolerance)
	for row := low; row < high; row++ {
		truth := exactly(row)
		value := values[row-low]
		if !value.Contains(truth) || value.Rad().Log2() > tolerance+0.01 {
			t.Fatalf("%v within 2^%g, row %d: the value %v against %v", curve, tolerance, row, value, truth)
		}
		fitted := newtonAt(polynomial, row-low)
		if !fitted.Contains(truth) {
			t.Fatalf("%v on %d to %d, row %d: the polynomial %v misses %v", curve, low, high, row, fitted, truth)
		}
	}
}

func randomCurveRows(random *rand.Rand) curveRows {
	stride := 1 << random.IntN(3)
	return curveRows{n: 4 + 2*random.IntN(60), first: random.IntN(stride), stride: stride}
}

func TestTheChanceOfAvoidingIsEnclosedAtAnyTolerance(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 500 {
		rows := randomCurveRows(random)
		f := avoiding{rows, random.IntN(1 + random.IntN(rows.n+1))}
		checkCurve(t, random, f, rows, f.exactly)
	}
}

func TestTheShareOfPairsIsEnclosedAtAnyTolerance(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for range 200 {
		g := pairShare{randomCurveRows(random)}
		checkCurve(t, random, g, g.curveRows, g.exactly)
	}
}

func TestOneChanceOfAvoidingIsEnclosedAtAnyPrecision(t *testing.T) {
	f := avoiding{curveRows{n: 1_000_000, stride: 1}, 40}
	for _, r := range []int{0, 1, 900, 30_000, 800_000} {
		for _, prec := range []bigmath.Prec{2, 9, 100} {
			got := f.at(prec, r)
			if !got.Contains(f.exactly(r)) || got.Rad().Log2() > f.ceiling(r).Log2()-float64(prec)+1 {
				t.Errorf("at %d with %d bits: %v", r, prec, got)
			}
		}
	}
}

func TestAnOctaveNeedsAboutOneTermForEachBit(t *testing.T) {
	const bits = 100
	f := avoiding{curveRows{n: 1_000_000_000, stride: 2}, 300}
	for low := 1000; low < 200_000_000; low *= 2 {
		polynomial := f.Polynomial(curvePrec, low, 2*low, -bits)
		got := newtonAt(polynomial, 0)
		if !got.Contains(f.exactly(low)) || got.Rad().Log2() > 0.01-bits || len(polynomial.Nodes) > 1.1*bits {
			t.Errorf("from the row %d, %d terms give %v", low, len(polynomial.Nodes), got)
		}
	}
}
