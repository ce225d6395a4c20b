package octave

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
)

func TestACoarseDotEnclosesItsSum(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	d := newDot(10)
	closest := math.Inf(-1)
	for range 3000 {
		// Each number is exact, or lies on the very edge of its ball.
		var truth bigmath.Ball
		number := func() (exact, given bigmath.Ball) {
			exact = bigmath.Int(random.Int64N(2001) - 1000).Scale(random.Int64N(6))
			miss := bigmath.Int((random.Int64N(3) - 1) * random.Int64N(2)).Scale(random.Int64N(16))
			return exact, fine.Add(exact, miss).Widen(miss.Abs())
		}
		for range 1 + random.IntN(2) {
			a, givenA := number()
			b, givenB := number()
			if random.IntN(2) == 0 {
				d.add(givenA)
				truth = fine.Add(truth, a)
			} else {
				d.addProduct(givenA, givenB)
				truth = fine.Add(truth, fine.Mul(a, b))
			}
		}
		got := d.take()
		if !got.Overlaps(truth) {
			t.Fatalf("%v misses %v", got, truth)
		}
		if !got.Rad().IsZero() {
			closest = max(closest, fine.Sub(bigmath.Exact(got.Mid()), truth).Abs().Log2()-got.Rad().Log2())
		}
	}
	if closest < -0.1 {
		t.Errorf("the sums use only 2^%g of their radius", closest)
	}
}
