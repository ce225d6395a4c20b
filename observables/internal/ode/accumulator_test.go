package ode

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// polynomial is the plain twin of a series.
type polynomial []*big.Rat

func exactly(m bigmath.Mag) *big.Rat {
	x, _ := m.Ball().Mid().Rat(nil)
	return x
}

func (f format) twinOf(s *series) polynomial {
	var twin polynomial
	for k := range s.rows[0] {
		units := new(big.Int)
		for _, row := range s.rows {
			units.Lsh(units, digitBits)
			units.Add(units, big.NewInt(row[k]))
		}
		coefficient := new(big.Rat).SetInt(units)
		twin = append(twin, coefficient.Mul(coefficient, exactly(f.units(1))))
	}
	return twin
}

// plus adds a multiple of another polynomial, times the variable to a power.
func (p polynomial) plus(factor *big.Rat, q polynomial, power int) polynomial {
	for len(p) < len(q)+power {
		p = append(p, new(big.Rat))
	}
	for k, coefficient := range q {
		p[k+power].Add(p[k+power], new(big.Rat).Mul(factor, coefficient))
	}
	return p
}

func (p polynomial) times(q polynomial) (product polynomial) {
	for k, coefficient := range p {
		product = product.plus(coefficient, q, k)
	}
	return product
}

func (p polynomial) norm() *big.Rat {
	norm := new(big.Rat)
	for _, coefficient := range p {
		norm.Add(norm, new(big.Rat).Abs(coefficient))
	}
	return norm
}

func isWithin(x, y *big.Rat, bound bigmath.Mag) bool {
	difference := new(big.Rat).Sub(x, y)
	return difference.Abs(difference).Cmp(exactly(bound)) <= 0
}

// seriesOf takes each digit from a function of its row and order.
func (f format) seriesOf(length int, digit func(p, k int) int64) *series {
	s := f.newSeries()
	for p := range s.rows {
		for k := range length {
			s.rows[p] = append(s.rows[p], digit(p, k))
			if s.rows[p][k] != 0 {
				s.ends[p] = k + 1
			}
		}
	}
	return &s
}

// randomSeries has coefficients below 1 that shrink, with many digits that are zero or extreme.
func (f format) randomSeries(random *rand.Rand, length int) *series {
	return f.seriesOf(length, func(p, k int) int64 {
		if p < f.whole+k/3 {
			return 0
		}
		choices := []int64{0, -halfDigit, halfDigit - 1, random.Int64N(2*halfDigit) - halfDigit}
		return choices[random.IntN(len(choices))]
	})
}

// take empties the accumulator, and returns what it stores.
func (z *accumulator) take() *big.Rat {
	s := z.newSeries()
	z.store(&s, 0)
	return z.twinOf(&s)[0]
}

func TestProductsQuotientsAndSizesMatchTheirTwins(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 60 {
		f := newFormat(random.IntN(90), 1+random.IntN(200))
		z := f.newAccumulator()
		length := 1 + random.IntN(10)
		a, b := f.randomSeries(random, length), f.randomSeries(random, length)
		twin := f.twinOf(a)
		product := twin.times(f.twinOf(b))
		for k := range length {
			factor := random.IntN(200) - 100
			z.addProduct(factor, a, b, k)
			want := new(big.Rat).Mul(product[k], big.NewRat(int64(factor), 1))
			loss := math.Abs(float64(factor*(k+1))) * f.productLoss()
			if !isWithin(z.take(), want, f.units(loss+0.5)) {
				t.Errorf("%+v: the coefficient %d of a product is off", f, k)
			}

			divisor := 1 + random.Int64N(highestOrder)
			z.addQuotient(a, k, divisor)
			if !isWithin(z.take(), new(big.Rat).Quo(twin[k], big.NewRat(divisor, 1)), f.units(1)) {
				t.Errorf("%+v: a quotient is off", f)
			}

			size := f.size(a, k)
			if !isWithin(twin[k], new(big.Rat), size) || !isWithin(exactly(size), twin[k:k+1].norm(), size.Scale(-23)) {
				t.Errorf("%+v: %v has the size %v", f, twin[k], size.Ball())
			}
		}
		if z.overflowed {
			t.Errorf("%+v: small numbers overflow", f)
		}
	}
}

func TestTheLongestProductOfExtremeDigitsFits(t *testing.T) {
	f := format{whole: 2, digits: 5}
	extreme := func(p, _ int) int64 {
		if p < f.whole {
			return 0
		}
		return -halfDigit
	}
	a := f.seriesOf(highestOrder, extreme)
	z := f.newAccumulator()
	z.addProduct(f.mostFactors(), a, a, highestOrder-1)

	coefficient := f.twinOf(f.seriesOf(1, extreme))
	count := int64(f.mostFactors()) * highestOrder
	want := new(big.Rat).Mul(coefficient.times(coefficient)[0], big.NewRat(count, 1))
	if !isWithin(z.take(), want, f.units(float64(count)*f.productLoss())) || z.overflowed {
		t.Error("the product is off")
	}
}

func TestWholeDigitsAreExactOrOverflow(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 2000 {
		f := newFormat(random.IntN(80), 20)
		z := f.newAccumulator()
		var factors [2]series
		want := big.NewRat(1, 1)
		for i := range factors {
			x := bigmath.Int(random.Int64N(19) - 9).Scale(random.Int64N(z.exponentOf(-1) - 5))
			z.addMidpoint(x)
			factors[i] = f.newSeries()
			z.store(&factors[i], 0)
			value, _ := x.Mid().Rat(nil)
			want.Mul(want, value)
		}
		z.addProduct(64, &factors[0], &factors[1], 0)
		want.Mul(want, big.NewRat(64, 1))

		isExact := z.take().Cmp(want) == 0
		if isExact == z.overflowed {
			t.Fatalf("%+v: %v is exact: %t, and overflows: %t", f, want, isExact, z.overflowed)
		}
	}
}

func TestACarryPastTheSparePlacesOverflows(t *testing.T) {
	z := newFormat(0, 20).newAccumulator()
	z.places[0] = 1 << digitBits
	z.take()
	if !z.overflowed {
		t.Error("the carry is lost")
	}
}
