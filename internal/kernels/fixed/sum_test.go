package fixed

import (
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/bsyk-exact/bsyk/internal/kernels/simd"
)

func exact() *big.Float { return new(big.Float).SetPrec(20_000) }

// randomStretch returns a function that makes numbers whose digits are zero outside one stretch, which may be empty.
func randomStretch(random *rand.Rand, digits int) func() Real {
	low := random.IntN(digits) * random.IntN(2)
	end := digits - random.IntN(digits-low+1)*random.IntN(2)
	return func() Real {
		r := randomReal(random, digits, 100)
		clear(r[:low])
		clear(r[end:])
		return r
	}
}

func (s Shape) randomBundle(random *rand.Rand) *Bundle {
	next := randomStretch(random, s.Digits)
	b := new(Bundle)
	for lane := range s.Width {
		s.SetLane(b, lane, next(), next())
	}
	return b
}

func TestSumsMatchTheirTwinsAndTheirBound(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	worst := 0.0
	for trial := range 240 {
		shape := Shape{Width: Lanes * (1 + trial%5), Digits: [...]int{4, 5, 11, 15}[trial%4]}
		if trial%40 == 0 {
			shape.Digits = MaxDigits
		}
		var sums []*Sum
		for _, set := range simd.All() {
			sums = append(sums, NewSum(shape, set))
		}

		// A sum is used twice, and a term repeats until a column that did not carry would overflow.
		for _, repeats := range []int{[...]int{1, 1, 1, 1, 1, 1, 300}[trial%7], 1} {
			a, b, add := shape.randomBundle(random), shape.randomBundle(random), shape.randomBundle(random)
			scale := randomStretch(random, shape.Digits)()
			repeats = min(repeats, 3000/shape.Digits)
			skipped := random.IntN(shape.Digits-3) * random.IntN(2)
			results := make([]Bundle, len(sums))
			for i, sum := range sums {
				sum.Skipped = skipped
				sum.Add(add)
				for range repeats {
					sum.AddProduct(a, b)
					sum.AddScaled(scale.Scalar(), b)
				}
				sum.Take(&results[i])
				if !reflect.DeepEqual(results[i], results[0]) {
					t.Fatalf("%v differs from its twin for %+v", simd.All()[i], shape)
				}
			}

			lane := random.IntN(shape.Width)
			aRe, aIm := shape.Lane(a, lane)
			aRe = exact().Add(aRe, scale.Float())
			bRe, bIm := shape.Lane(b, lane)
			addRe, addIm := shape.Lane(add, lane)
			gotRe, gotIm := shape.Lane(&results[0], lane)
			shareOfBound := func(got, add, product *big.Float) float64 {
				miss := exact().Mul(product, big.NewFloat(float64(repeats)))
				miss.Add(miss, add).Sub(miss, got)
				units, _ := miss.SetMantExp(miss, (shape.Digits-1-skipped)*DigitBits).Float64()
				return math.Abs(units) / (float64(repeats*shape.Digits) + 0.5)
			}
			worst = max(worst, shareOfBound(gotRe, addRe, exact().Sub(exact().Mul(aRe, bRe), exact().Mul(aIm, bIm))))
			worst = max(worst, shareOfBound(gotIm, addIm, exact().Add(exact().Mul(aRe, bIm), exact().Mul(aIm, bRe))))
		}
	}
	if worst > 1 || worst < 0.2 {
		t.Errorf("the worst error is %g of the bound", worst)
	}
}

func TestFloatsAreExactAndBoundedClosely(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	var scratch big.Int
	for trial := range 1000 {
		r := randomStretch(random, 2+random.IntN(20))()
		if trial%10 == 0 {
			r[len(r)-1] = int32(random.Uint32())
		}
		want := exact()
		for k, digit := range r {
			want.Add(want, new(big.Float).SetMantExp(big.NewFloat(float64(digit)), (k+1-len(r))*DigitBits))
		}
		if got := r.FloatVia(&scratch); got.Cmp(want) != 0 {
			t.Fatalf("%v became %v", r, got)
		}

		factor, place := r.Above()
		size := want.SetMantExp(want.Abs(want), (len(r)-1-place)*DigitBits)
		if size.Cmp(big.NewFloat(factor)) > 0 || size.Cmp(big.NewFloat(factor*(1-0x1p-24))) < 0 {
			t.Fatalf("%v has the size %.10g, and the bound %g", r, size, factor)
		}
	}
}
