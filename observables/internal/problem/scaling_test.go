package problem

import (
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
)

func TestScalingSeriesEncloseEachOther(t *testing.T) {
	ctx := t.Context()
	for _, z := range []bigmath.Ball{bigmath.Int(1).Scale(-40), bigmath.Int(1), bigmath.Int(7), bigmath.Int(40), bigmath.Int(150)} {
		truth := scalingConvergent(ctx, 900, z)
		for _, prec := range []bigmath.Prec{2, 5, 12, 24, 53, 200} {
			chosen := Scaling(ctx, prec, func(bigmath.Prec) bigmath.Ball { return z })
			for _, ball := range []bigmath.Ball{chosen, scalingAsymptotic(ctx, prec, z), scalingConvergent(ctx, prec+8, z)} {
				if !ball.Overlaps(truth) {
					t.Errorf("z = %v, %d bits: %v misses %v", z, prec, ball, truth)
				}
			}
			if !chosen.Rad().Less(truth.Abs().Scale(4 - int64(prec))) {
				t.Errorf("z = %v, %d bits: %v is too wide", z, prec, chosen)
			}
		}
	}
}

// At y = 2^−prec the sums stop after one term, and its rounding uses up all of its own radius.
func TestBesselSumsEncloseTheirTails(t *testing.T) {
	for prec := bigmath.Prec(3); prec < 30; prec++ {
		y := bigmath.Int(1).Scale(-int64(prec))
		plain, harmonic := besselSums(t.Context(), prec, y)
		truePlain, trueHarmonic := besselSums(t.Context(), 400, y)
		if !plain.Overlaps(truePlain) || !harmonic.Overlaps(trueHarmonic) {
			t.Errorf("%d bits: %v and %v miss %v and %v", prec, plain, harmonic, truePlain, trueHarmonic)
		}
	}
}

func TestEulersConstantIsEnclosedFromAnyPoint(t *testing.T) {
	euler, _ := bigmath.ParseDecimal("0.57721566490153286060651209008240243104215933593992")
	for h := int64(1); h < 12; h++ {
		if got := eulerConstant(t.Context(), 150, h); !got.Contains(euler.Rat()) || got.Rad().Log2() > 5-5.7*float64(h) {
			t.Errorf("h = %d: got %v", h, got)
		}
	}
}
