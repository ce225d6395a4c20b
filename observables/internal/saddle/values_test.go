package saddle

import (
	"errors"
	"math/big"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// The references come from a separate program, which shoots from the start and has no bounds. S_AC of equal halves has
// two equal saddles at the age 4, and so has S_AD at 4 and 10/3.
func TestValuesMatchReferences(t *testing.T) {
	const bits = 90
	cases := []struct {
		problem           *Problem
		age               *big.Rat
		density, constant string
	}{
		{halvesAC, big.NewRat(2, 3), "0.071955901108358124654928095317", "-0.372951375683451055422362689708"},
		{halvesAD, big.NewRat(2, 3), "0.314253432148090824491962923587", "-0.126787429972690318816654822915"},
		{halvesAC, big.NewRat(4, 1), "0.334231655552153387623346862538", "-1.071752831206713522598511105232"},
		{halvesAD, big.NewRat(4, 1), "0.345017299293070499999902755864", "-0.748183149007833714744999024821"},
		{quarterAC, big.NewRat(10, 3), "0.163474075613830691842741151174", "-0.212842518165015190985369989013"},
		{quarterAD, big.NewRat(10, 3), "0.342633378164490752179510375183", "-0.847009649532661177889574958533"},
	}
	for _, c := range cases {
		v, err := c.problem.At(t.Context(), c.age, bits)
		if err != nil {
			t.Fatal(err)
		}
		for text, got := range map[string]bigmath.Ball{c.density: v.Density, c.constant: v.Constant} {
			want, _ := new(big.Rat).SetString(text)
			if !got.Widen(bigmath.MagOf(1e-30)).Contains(want) || got.Rad().Log2() > 8-bits {
				t.Errorf("at the age %v: got %v, want %s", c.age, got, text)
			}
		}
	}
}

func TestTinyAgesKeepTheirBits(t *testing.T) {
	const bits = 40
	age, _ := new(big.Rat).SetString("1e-400")
	for _, q := range []int{2, 4} {
		for _, kind := range []Kind{AC, AD, Page} {
			v, err := New(kind, big.NewRat(1, 3), oneCoupling(q)).At(t.Context(), age, bits)
			if err != nil {
				t.Fatal(err)
			}
			for _, x := range []bigmath.Ball{v.Density, v.Constant} {
				if !x.Rad().Less(x.Abs().Scale(-bits)) {
					t.Errorf("kind %d at q = %d: %v is wide", kind, q, x)
				}
			}
		}
	}
}

func TestOnlyASurelyLowestStableSaddleIsTaken(t *testing.T) {
	const age = 3.1 // just past the kink
	roots := rootsOf(t, halvesAC, age)
	if len(roots) < 2 {
		t.Fatal("the saddle has no rival")
	}
	low := proofOf(t, halvesAC, roots[0], exact(age), 30)
	high := proofOf(t, halvesAC, roots[1], exact(age), 30)
	for _, rivals := range [][]proof{{low, high}, {high, low}} {
		v, err := halvesAC.lowestOf(rivals)
		if err != nil || !v.Density.Overlaps(low.density(low.balls, halvesAC)) {
			t.Errorf("got %v, with the error %v", v, err)
		}
	}

	blurred := high
	blurred.amplitudes[0] = high.amplitudes[0].Widen(high.amplitudes[0].Abs().Scale(-1))
	unstable := low
	unstable.jacobian[0], unstable.jacobian[1] = low.jacobian[1], low.jacobian[0]
	for i, rivals := range [][]proof{nil, {low, low}, {low, blurred}, {unstable, high}} {
		if _, err := halvesAC.lowestOf(rivals); !errors.Is(err, ErrNoSaddle) {
			t.Errorf("case %d has the error %v", i, err)
		}
	}
}
