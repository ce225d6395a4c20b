package octave

import (
	"errors"
	"math/big"
	"slices"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// Each system has a known growth that only one part of the bound sees.
func TestTheGainIsAboveTheTrueGrowth(t *testing.T) {
	const rows = 200
	slowMiddle := tabled(slices.Repeat([][3]int64{{0, -3, 0}}, rows))
	fast := slowMiddle.Matrix.Row
	slowMiddle.Matrix.Row = func(dst []big.Int, row int) {
		fast(dst, row)
		if row == rows/2-1 || row == rows/2 {
			dst[1].SetInt64(-1)
		}
	}
	slowMiddle.Mirror = -1

	// With U = (1, 2^21), an error of 2^20 in the second row brings a quarter of that to the first.
	fed := Fading{System: tabled([][3]int64{{0, -1, 1}, {0, -2, 0}})}
	fed.Importance = func(row int) bigmath.Mag { return bigmath.Pow2(-20 * int64(row)) }
	fed.Inflow = func(bigmath.Mag) bigmath.Mag { return bigmath.Pow2(21) }

	signed := Fading{System: tabled([][3]int64{{0, -1, -1}, {-1, -1, 0}})}
	grown := exp(big.NewRat(8, 1)).Abs()
	for _, test := range []struct {
		name      string
		system    Fading
		rate      int64
		peak      float64
		truth     bigmath.Mag
		isBounded bool
	}{
		{"negative entries", signed, 1, 12, grown, true},
		{"a slow middle, where the start is small", Fading{System: slowMiddle}, 2, 4, grown, true},
		{"an inflow", fed, 0, 0, bigmath.Pow2(18), true},
		{"a peak that is guessed far too low", signed, 8, -20, exp(big.NewRat(64, 1)).Abs(), false},
	} {
		l := runUntil(test.system, big.NewRat(8, 1))
		g, err := l.certify(t.Context(), survey{rate: bigmath.Int(test.rate), peak: test.peak}, 0)
		isTight := g.gain.Less(test.truth.Scale(10))
		if err != nil || g.gain.Less(test.truth) || test.isBounded && !isTight {
			t.Errorf("%s: 2^%g against 2^%g, with the error %v", test.name, g.gain.Log2(), test.truth.Log2(), err)
		}
	}
}

// The gain must be above the largest G with G ≤ 1 + κ·(Y + G·D).
func TestTheGainSolvesItsInequality(t *testing.T) {
	for _, largest := range []float64{0, 0.5, 100} {
		for _, errors := range []float64{0, 0.12, 0.2, 0.3} {
			const factor = 4
			gain := gainFrom(bigmath.MagOf(factor), bigmath.MagOf(largest), bigmath.MagOf(errors))
			worst := bigmath.MagOf(1 + factor*largest).QuoFloat(1 - factor*errors)
			if gain.Less(worst) {
				t.Errorf("Y = %g and D = %g give 2^%g, below 2^%g", largest, errors, gain.Log2(), worst.Log2())
			}
		}
	}
}

func TestAMirrorThatFoldsWithSignsHasNoGain(t *testing.T) {
	// In the second, the diagonal folds to −2 + 1, and that of the majorant to −2 − 1.
	negative := tabled([][3]int64{{0, -2, -1}, {-1, -2, 0}}, 1, -1)
	negative.Mirror = -1
	for i, s := range []System{growth{40, 8, 1}.system(true, 0), negative} {
		_, err := runUntil(Fading{System: s}, big.NewRat(1, 1)).boundGrowth(t.Context())
		if s.HasGain() || !errors.Is(err, errNoGain) {
			t.Errorf("system %d has a gain, or the error %v", i, err)
		}
	}
	if !(growth{42, 8, 1}).system(true, 0).HasGain() {
		t.Error("a mirror with a middle row has no gain")
	}
}
